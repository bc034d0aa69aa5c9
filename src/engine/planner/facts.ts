/** What can be told about a plan from its shape alone. */
import type { Constant, Expression, Operand, Plan, Variable } from '../plan.ts';

export type VariableSet = ReadonlySet<Variable>;

export const NO_VARIABLES: VariableSet = new Set();

export function unite(...parts: Iterable<Variable>[]): VariableSet {
  const all = new Set<Variable>();
  for (const part of parts) for (const variable of part) all.add(variable);
  return all;
}

export function within(variables: Iterable<Variable>, set: VariableSet): Variable[] {
  return [...variables].filter((variable) => set.has(variable));
}

export function covers(set: VariableSet, variables: Iterable<Variable>): boolean {
  for (const variable of variables) if (!set.has(variable)) return false;
  return true;
}

function variablesAmong(operands: readonly (Operand | undefined)[]): Variable[] {
  return operands.filter((operand) => typeof operand === 'number');
}

interface Facts {
  /** Bound in every row. */
  readonly certain: VariableSet;
  /** Bound in some rows, perhaps. */
  readonly possible: VariableSet;
  /** Those that, if they come in bound, turn the plan's scans into probes. */
  readonly seekable: VariableSet;
  /** Every variable that occurs anywhere in it. */
  readonly mentioned: VariableSet;
  /** Whether it starts from an `argument`. */
  readonly correlated: boolean;
  /** Whether it sorts, limits or groups the rows of its `argument`, and so takes one at a time. */
  readonly rowByRow: boolean;
}

/** The plans whose rows a node works on. */
export function inputsOf(plan: Plan): readonly Plan[] {
  if ('inputs' in plan) return plan.inputs;
  if ('input' in plan) return [plan.input];
  if ('left' in plan) return [plan.left];
  return plan.kind === 'perGraph' ? [plan.graphs, plan.body] : [];
}

function expressionOf(plan: Plan): Expression | undefined {
  return 'condition' in plan ? plan.condition : 'expression' in plan ? plan.expression : undefined;
}

export function* partsOf(expression: Expression | undefined): Generator<Expression> {
  const pending = expression ? [expression] : [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    yield next;
    if (next.kind === 'call') for (const argument of next.args) pending.push(argument);
  }
}

/** All the plans directly below a node, those in its expression included. */
export function childrenOf(plan: Plan): Plan[] {
  const children = [...inputsOf(plan)];
  if ('right' in plan) children.push(plan.right);
  if ('step' in plan) children.push(plan.step);
  for (const part of partsOf(expressionOf(plan))) if (part.kind === 'exists') children.push(part.plan);
  return children;
}

export function variablesOf(expression: Expression | undefined): VariableSet {
  const variables = new Set<Variable>();
  for (const part of partsOf(expression)) {
    if (part.kind === 'variable') variables.add(part.variable);
    if (part.kind === 'exists') for (const variable of factsOf(part.plan).mentioned) variables.add(variable);
  }
  return variables;
}

/** The constants of a node that stand for ids. */
export function constantsOf(plan: Plan): Constant[] {
  if (plan.kind === 'values') return plan.rows.flat().filter((cell) => cell !== undefined);
  const graphs = 'graphs' in plan && 'among' in plan.graphs ? plan.graphs.among : [];
  const operands = plan.kind === 'pattern' ? [plan.subject, plan.predicate, plan.object] : [];
  return [
    ...operands.filter((operand) => typeof operand !== 'number'),
    ...(typeof graphs === 'string' ? [] : graphs),
  ];
}

type Binding = Pick<Facts, 'certain' | 'possible' | 'seekable'>;

function binds(variables: Iterable<Variable>, seekable = true): Binding {
  const all = new Set(variables);
  return { certain: all, possible: all, seekable: seekable ? all : NO_VARIABLES };
}

function common(sets: readonly VariableSet[]): VariableSet {
  return new Set([...(sets[0] ?? [])].filter((variable) => sets.every((set) => set.has(variable))));
}

function bindingOf(plan: Plan, inputs: readonly Facts[]): Binding {
  const [input] = inputs;
  const each = (field: keyof Binding): VariableSet[] => inputs.map((facts) => facts[field]);
  switch (plan.kind) {
    case 'values': {
      const certain = plan.variables.filter((_, at) => plan.rows.every((row) => row[at] !== undefined));
      return { ...binds(certain, false), possible: new Set(plan.variables) };
    }
    case 'pattern':
      return binds(variablesAmong([plan.subject, plan.predicate, plan.object, plan.graphs.variable]));
    case 'nodes':
      return binds([plan.variable]);
    case 'closure':
      return binds([plan.from, plan.to]);
    case 'argument':
      return binds(plan.variables);
    case 'join':
    case 'perGraph':
      return {
        certain: unite(...each('certain')),
        possible: unite(...each('possible')),
        seekable: unite(...each('seekable')),
      };
    case 'union':
      return {
        certain: common(each('certain')),
        possible: unite(...each('possible')),
        seekable: common(each('seekable')),
      };
    case 'optional':
      return { ...input, possible: unite(input.possible, factsOf(plan.right).possible) };
    case 'minus':
    case 'filter':
      return input;
    case 'extend': {
      const isCopy = plan.expression.kind === 'variable' && input.certain.has(plan.expression.variable);
      const certain =
        isCopy || plan.neverFails || plan.expression.kind === 'constant'
          ? unite(input.certain, [plan.variable])
          : input.certain;
      return { ...input, certain, possible: unite(input.possible, [plan.variable]) };
    }
    case 'project': {
      const shown = (set: VariableSet): VariableSet => new Set(within(plan.variables, set));
      return {
        certain: shown(input.certain),
        possible: shown(input.possible),
        seekable: shown(input.seekable),
      };
    }
    case 'distinct':
    case 'order':
    case 'slice':
      return { ...input, seekable: NO_VARIABLES };
    case 'group': {
      const counts = plan.aggregates.filter(({ name }) => name === 'count').map(({ into }) => into);
      const possible = unite(
        plan.keys,
        plan.aggregates.map(({ into }) => into),
      );
      return { ...binds(unite(within(plan.keys, input.certain), counts), false), possible };
    }
    case 'reach': {
      const step = factsOf(plan.step);
      const certain = unite(input.certain, [plan.to, plan.depth]);
      return { certain, possible: unite(certain, input.possible, step.possible), seekable: NO_VARIABLES };
    }
  }
}

/** Whether a node works on all the rows of its input together, so that no other rows may be mixed in. */
export function isBlocking({ kind }: Plan): boolean {
  return kind === 'distinct' || kind === 'order' || kind === 'slice' || kind === 'group' || kind === 'reach';
}

const known = new WeakMap<Plan, Facts>();

export function factsOf(plan: Plan): Facts {
  const cached = known.get(plan);
  if (cached) return cached;
  const inputs = inputsOf(plan).map(factsOf);
  const { certain, possible, seekable } = bindingOf(plan, inputs);
  const below = childrenOf(plan).map((child) => factsOf(child).mentioned);
  const correlated = plan.kind === 'argument' || inputs.some((input) => input.correlated);
  const rowByRow = (correlated && isBlocking(plan)) || inputs.some((input) => input.rowByRow);
  const mentioned = unite(possible, variablesOf(expressionOf(plan)), ...below);
  const facts = { certain, possible, seekable, mentioned, correlated, rowByRow };
  known.set(plan, facts);
  return facts;
}

/** Whether the rows of a plan come in an order that the query asked for. */
export function isOrdered(plan: Plan): boolean {
  return (
    plan.kind === 'order' ||
    (plan.kind !== 'group' && plan.kind !== 'union' && inputsOf(plan).some(isOrdered))
  );
}
