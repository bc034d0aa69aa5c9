/** What is true of a node or an expression. Facts are a pure function of it, so they cannot go stale. */
import type { Expression, Plan, PlanOf } from './plan.ts';
import { has, NONE, only, setOf, type VariableSet } from './variable-set.ts';

export interface Facts {
  /** Bound in every row. */
  readonly certain: VariableSet;
  /** Bound in some rows, perhaps. */
  readonly possible: VariableSet;
  /** Bound in every row to an IRI or a blank node. */
  readonly resources: VariableSet;
  /** Those that, if they come in bound, turn the plan's scans into probes. */
  readonly seekable: VariableSet;
  /** Every variable that occurs anywhere in it. */
  readonly mentioned: VariableSet;
  /** Those with which an outer row changes its meaning. With any other, it only selects rows, as a join would. */
  readonly sensitive: VariableSet;
  /** Whether it may give other rows each time, so that it matters how often it runs. */
  readonly isVolatile: boolean;
  /** Whether its rows come in an order that the query asked for. */
  readonly isOrdered: boolean;
}

export interface ExpressionFacts {
  /** Every variable that it may read, those of its `exists` included. */
  readonly variables: VariableSet;
  readonly isVolatile: boolean;
  /** Whether it must be evaluated where it stands, as it is volatile or pinned. */
  readonly staysPut: boolean;
  /** The plans of its `exists`. */
  readonly plans: readonly Plan[];
}

const VOLATILE_FUNCTIONS = new Set(['rand', 'uuid', 'struuid', 'bnode']);

const NO_EXPRESSION: ExpressionFacts = { variables: NONE, isVolatile: false, staysPut: false, plans: [] };

const ofExpressions = new WeakMap<Expression, ExpressionFacts>();

export function expressionFactsOf(expression: Expression | undefined): ExpressionFacts {
  if (!expression) return NO_EXPRESSION;
  const known = ofExpressions.get(expression);
  if (known) return known;
  let [variables, isVolatile, isPinned] = [NONE, false, false];
  const plans: Plan[] = [];
  const pending = [expression];
  for (let part = pending.pop(); part; part = pending.pop()) {
    if (part.kind === 'variable') variables |= only(part.variable);
    if (part.kind === 'exists') {
      plans.push(part.plan);
      variables |= factsOf(part.plan).mentioned;
      isVolatile ||= factsOf(part.plan).isVolatile;
    }
    if (part.kind === 'call') {
      isVolatile ||= VOLATILE_FUNCTIONS.has(part.name);
      isPinned ||= part.isPinned === true;
      for (const argument of part.args) pending.push(argument);
    }
  }
  const facts = { variables, isVolatile, staysPut: isVolatile || isPinned, plans };
  ofExpressions.set(expression, facts);
  return facts;
}

/** Whether a condition means the same above and below a plan, as the plan binds all that it reads. */
export function isDecidedBy(plan: Plan, condition: Expression): boolean {
  const { variables, staysPut } = expressionFactsOf(condition);
  return !staysPut && (variables & ~factsOf(plan).certain) === NONE;
}

/** The facts of a leaf that binds these variables in every row. */
function binding(variables: VariableSet, resources = NONE): Facts {
  return {
    certain: variables,
    possible: variables,
    resources,
    seekable: variables,
    mentioned: variables,
    sensitive: NONE,
    isVolatile: false,
    isOrdered: false,
  };
}

const OF_UNIT = binding(NONE);

function ofJoin(a: Facts, b: Facts): Facts {
  return {
    certain: a.certain | b.certain,
    possible: a.possible | b.possible,
    resources: a.resources | b.resources,
    seekable: a.seekable | b.seekable,
    mentioned: a.mentioned | b.mentioned,
    sensitive: a.sensitive | b.sensitive,
    isVolatile: a.isVolatile || b.isVolatile,
    isOrdered: a.isOrdered || b.isOrdered,
  };
}

function ofUnion(a: Facts, b: Facts): Facts {
  return {
    ...ofJoin(a, b),
    certain: a.certain & b.certain,
    resources: a.resources & b.resources,
    seekable: a.seekable & b.seekable,
    isOrdered: false,
  };
}

/** The facts of the same rows, after some variables of each have been read. */
function reading(
  input: Facts,
  { variables, isVolatile }: Pick<ExpressionFacts, 'variables' | 'isVolatile'>,
): Facts {
  return {
    ...input,
    seekable: isVolatile ? NONE : input.seekable,
    mentioned: input.mentioned | variables,
    sensitive: input.sensitive | (variables & ~input.certain),
    isVolatile: input.isVolatile || isVolatile,
  };
}

/** The facts of the rows of `left`, each of which has been matched with those of `right`. */
function matching(left: Facts, right: Facts): Facts {
  const facts = reading(left, { variables: right.mentioned, isVolatile: false });
  return {
    ...facts,
    sensitive: facts.sensitive | right.sensitive,
    isVolatile: left.isVolatile || right.isVolatile,
  };
}

/** The facts of work on all the rows together, which is done apart for each combination of `keys`. */
function gathering(input: Facts, keys: VariableSet, read = NONE): Facts {
  const mentioned = input.mentioned | keys | read;
  const sensitive = input.sensitive | (mentioned & ~(keys & input.certain));
  return { ...input, seekable: input.seekable & input.certain & keys, mentioned, sensitive };
}

function showing(input: Facts, shown: VariableSet): Facts {
  return {
    ...input,
    certain: input.certain & shown,
    possible: input.possible & shown,
    resources: input.resources & shown,
    seekable: input.seekable & shown,
  };
}

function adding(input: Facts, possible: VariableSet, certain: VariableSet): Facts {
  return {
    ...input,
    certain: input.certain | certain,
    possible: input.possible | possible,
    mentioned: input.mentioned | possible,
  };
}

function ofExtend({ variable, expression, neverFails }: PlanOf<'extend'>, input: Facts): Facts {
  const isCopy = expression.kind === 'variable' && has(input.certain, expression.variable);
  const isCertain = isCopy || neverFails || expression.kind === 'constant';
  return adding(
    reading(input, expressionFactsOf(expression)),
    only(variable),
    isCertain ? only(variable) : NONE,
  );
}

function ofGroup({ keys, aggregates }: PlanOf<'group'>, input: Facts): Facts {
  const read = setOf(aggregates.flatMap(({ of, distinctOn = [] }) => [of, ...distinctOn]));
  const groups = showing(gathering(input, setOf(keys), read), setOf(keys));
  const counts = aggregates.filter(({ name }) => name === 'count');
  const [results, certain] = [aggregates, counts].map((some) => setOf(some.map(({ into }) => into)));
  return { ...adding(groups, results | setOf(keys), certain), isOrdered: false };
}

function ofSearch({
  search,
  sought,
  subject,
  predicate,
  object,
  graph,
  score,
  graphs,
}: PlanOf<'search'>): Facts {
  const isLimited = search.limit < Infinity;
  const resources = setOf([subject, predicate]);
  const facts = adding(
    binding(resources | setOf([object, score, graphs.variable]), resources),
    setOf([graph]),
    NONE,
  );
  const sensitive = setOf([sought, isLimited ? graphs.variable : undefined]);
  return {
    ...facts,
    seekable: isLimited ? NONE : only(subject),
    mentioned: facts.mentioned | sensitive,
    sensitive,
  };
}

/** The right side of a difference. An outer row binds its variables there too, which can make the sides overlap. */
export function subtrahendOf({ right, on }: PlanOf<'minus'>): Facts {
  return reading(factsOf(right), { variables: setOf(on), isVolatile: false });
}

function derive(plan: Plan): Facts {
  switch (plan.kind) {
    case 'values': {
      const certain = plan.variables.filter((_, at) => plan.rows.every((row) => row[at] !== undefined));
      return adding(OF_UNIT, setOf(plan.variables), setOf(certain));
    }
    case 'pattern': {
      const resources = setOf([plan.subject, plan.predicate]);
      return binding(resources | setOf([plan.object, plan.graphs.variable]), resources);
    }
    case 'nodes':
      return binding(setOf([plan.variable, plan.graphs.variable]));
    case 'search':
      return ofSearch(plan);
    case 'closure':
      return binding(setOf([plan.from, plan.to, plan.graphs.variable]));
    case 'join':
      return plan.inputs.map(factsOf).reduce(ofJoin, OF_UNIT);
    case 'union':
      return plan.inputs.map(factsOf).reduce(ofUnion);
    case 'optional': {
      const [left, right] = [factsOf(plan.left), factsOf(plan.right)];
      return adding(reading(matching(left, right), expressionFactsOf(plan.condition)), right.possible, NONE);
    }
    case 'minus':
      return matching(factsOf(plan.left), subtrahendOf(plan));
    case 'lateral': {
      const [left, right] = [factsOf(plan.left), factsOf(plan.right)];
      const sensitive = left.sensitive | (right.sensitive & ~left.certain);
      return { ...ofJoin(left, right), seekable: left.seekable, sensitive, isOrdered: left.isOrdered };
    }
    case 'filter':
      return reading(factsOf(plan.input), expressionFactsOf(plan.condition));
    case 'extend':
      return ofExtend(plan, factsOf(plan.input));
    case 'project':
      return showing(factsOf(plan.input), setOf(plan.variables));
    case 'distinct':
      return gathering(factsOf(plan.input), setOf(plan.variables));
    case 'order': {
      const variables = setOf(plan.keys.map(({ variable }) => variable));
      return {
        ...reading(factsOf(plan.input), { variables, isVolatile: false }),
        seekable: NONE,
        isOrdered: true,
      };
    }
    case 'slice':
      return gathering(factsOf(plan.input), NONE);
    case 'group':
      return ofGroup(plan, factsOf(plan.input));
    case 'reach': {
      const [input, step, found] = [factsOf(plan.input), factsOf(plan.step), setOf([plan.to, plan.depth])];
      return gathering(adding(input, found | step.possible, found), NONE, step.mentioned);
    }
  }
}

const ofPlans = new WeakMap<Plan, Facts>();

export function factsOf(plan: Plan): Facts {
  let facts = ofPlans.get(plan);
  if (!facts) {
    facts = derive(plan);
    ofPlans.set(plan, facts);
  }
  return facts;
}
