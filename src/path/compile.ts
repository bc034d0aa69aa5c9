/** Turns steps into a plan. */
import {
  type Constant,
  call,
  constant,
  type Expression,
  join,
  type Plan,
  type Query,
  reference,
  UNIT,
  type Variable,
  Variables,
  valuesOf,
} from '../engine/plan.ts';
import type { Spelling } from '../format/cayley/spelling.ts';
import { string } from '../value/construct.ts';
import { formatTerm } from '../value/term-syntax.ts';
import { conditionOn } from './condition.ts';
import { Extent } from './extent.ts';
import {
  ALL_GRAPHS,
  backTo,
  bind,
  type GraphContext,
  mergeTags,
  type Position,
  tagNamed,
  unionOf,
  withTags,
} from './position.ts';
import { QuadSteps } from './quad-steps.ts';
import type { Choice, Found, Step, StepOf } from './step.ts';

const MOVES: ReadonlySet<Step['kind']> = new Set([
  'from',
  'move',
  'back',
  'predicates',
  'graphs',
  'follow',
  'repeat',
  'union',
]);

function withoutRepeats(values: readonly Constant[]): Constant[] {
  return [
    ...new Map(values.map((value) => [value.kind === 'default' ? '' : formatTerm(value), value])).values(),
  ];
}

function storedNodes(variable: Variable, { values }: StepOf<'from'>): Plan {
  const stored: Plan = { kind: 'nodes', variable, role: 'any', graphs: { among: 'all' } };
  return values ? join(valuesOf(variable, values), stored) : stored;
}

/** One slice for skip and limit together tells a sort below how few rows are wanted. */
function sliced(plan: Plan, step: StepOf<'slice'>): Plan {
  const inner = plan.kind === 'slice' ? plan : { input: plan, offset: 0, limit: Infinity };
  const limit = step.offset === Infinity ? 0 : Math.max(Math.min(inner.limit - step.offset, step.limit), 0);
  return { kind: 'slice', input: inner.input, offset: limit === 0 ? 0 : inner.offset + step.offset, limit };
}

export class StepCompiler {
  readonly variables = new Variables();
  readonly #quads = new QuadSteps(
    this.variables,
    (variable, choice) => this.#among(variable, choice),
    (node) => this.#view(node),
  );
  readonly #extent = new Extent();
  readonly #spelling: Spelling | undefined;

  /** With a spelling, nodes are tested and sorted as the terms that they were in Cayley. */
  constructor(spelling?: Spelling) {
    this.#spelling = spelling;
  }

  /** Compiles a whole traversal, which starts with `from`. It ends in `end`, if that is given. */
  traversal(steps: readonly Step[], end?: Variable): Position {
    const at = this.#apply({ plan: join(), node: -1, tags: new Map(), context: ALL_GRAPHS }, steps, end);
    return end === undefined ? at : { ...at, plan: bind(at.plan, end, at.node), node: end };
  }

  /** Goes on from a position, without its tags. */
  untagged(at: Position, steps: readonly Step[]): Position {
    return this.#apply({ ...at, tags: new Map() }, steps);
  }

  /** The last step that moves is asked to move to `end`, which lets the planner join on that variable. */
  #apply(start: Position, steps: readonly Step[], end?: Variable): Position {
    const lastMove = steps.findLastIndex(({ kind }) => MOVES.has(kind));
    return steps.reduce(
      (at, step, index) => this.#step(at, step, index === lastMove ? end : undefined),
      start,
    );
  }

  #step(at: Position, step: Step, end: Variable | undefined): Position {
    this.#extent.add(step, at.context.graphs);
    const { plan, node, context } = at;
    const next = (): Variable => end ?? this.variables.fresh();
    switch (step.kind) {
      case 'from': {
        if (step.found) return this.#found(at, step.found);
        const variable = next();
        return { ...at, node: variable, plan: storedNodes(variable, step) };
      }
      case 'move':
        return this.#quads.move(at, step, next());
      case 'save':
        return this.#quads.save(at, step);
      case 'has':
        return this.#quads.has(at, step);
      case 'predicates':
        return this.#quads.predicates(at, step.direction, next());
      case 'graphs':
        return this.#quads.graphs(at, next());
      case 'is':
        return { ...at, plan: join(plan, this.#among(node, step)) };
      case 'filter': {
        const condition = conditionOn(node, step.tests, (seen) => this.#view(seen));
        return { ...at, plan: { kind: 'filter', input: plan, condition } };
      }
      case 'tag':
        return withTags(at, [step.name], { variable: node, context });
      case 'back':
        return backTo(at, step.name);
      case 'inGraph':
        return { ...at, context: step };
      case 'follow':
        return { ...this.#apply(at, step.steps, end), context };
      case 'hasPath':
        return { ...this.#apply({ ...at, context: ALL_GRAPHS }, step.steps), node, context };
      case 'optional':
        return this.#optional(at, step);
      case 'repeat':
        return this.#repeat(at, step, next());
      case 'intersect': {
        const other = this.traversal(step.steps, node);
        return mergeTags({ ...at, plan: join(plan, other.plan) }, other.tags, this.variables);
      }
      case 'union':
        return unionOf(at, this.traversal(step.steps), next(), this.variables);
      case 'except':
        return {
          ...at,
          plan: { kind: 'minus', left: plan, right: this.traversal(step.steps, node).plan, on: [node] },
        };
      case 'unique':
        return { ...at, plan: { kind: 'distinct', input: plan, variables: [node] } };
      case 'order':
        return { ...at, plan: this.#sorted(at, step) };
      case 'slice':
        return { ...at, plan: sliced(plan, step) };
    }
  }

  /** The hits, best first. Their subject is a new variable, so that no join can narrow them before the limit. */
  #found(at: Position, { search, input, graph, among, scoreTags, objectTags }: Found): Position {
    const [subject, score, object] = ['subject', 'score', 'object'].map((name) => this.variables.fresh(name));
    const graphs = { among: graph ? [graph] : ('all' as const) };
    const own = among ? { ...search, limit: Infinity } : search;
    const hits = join(
      { kind: 'search', search: own, sought: input, subject, score, object, graphs },
      this.#among(subject, among),
    );
    const sorted: Plan = { kind: 'order', input: hits, keys: [{ variable: score, descending: true }] };
    const plan: Plan = among ? { kind: 'slice', input: sorted, offset: 0, limit: search.limit } : sorted;
    const scored = withTags({ ...at, plan, node: subject }, scoreTags, {
      variable: score,
      context: at.context,
    });
    return withTags(scored, objectTags, { variable: object, context: at.context });
  }

  #view(node: Expression): Expression {
    if (!this.#spelling) return node;
    const { base = '', labelPrefix, prefixes } = this.#spelling;
    return call(
      'cayley-term',
      node,
      ...[base, labelPrefix, prefixes.join(' ')].map((part) => constant(string(part))),
    );
  }

  #sorted(at: Position, { by, descending }: StepOf<'order'>): Plan {
    const key = by === undefined ? at.node : tagNamed(at, by).variable;
    const variable = this.#spelling ? this.variables.fresh() : key;
    const input: Plan = this.#spelling
      ? { kind: 'extend', input: at.plan, variable, expression: this.#view(reference(key)) }
      : at.plan;
    return { kind: 'order', input, keys: [{ variable, descending }] };
  }

  /** The nodes of a path as predicates or graphs. In Cayley a string may be one. */
  #namesFrom(steps: readonly Step[], variable: Variable): Plan {
    if (!this.#spelling) return this.traversal(steps, variable).plan;
    const { plan, node } = this.traversal(steps);
    return { kind: 'extend', input: plan, variable, expression: call('cayley-stand-in', reference(node)) };
  }

  /** One row for each distinct value of a choice. */
  #among(variable: Variable, choice: Choice): Plan {
    if (!choice) return join();
    if ('values' in choice) return valuesOf(variable, withoutRepeats(choice.values));
    return { kind: 'distinct', input: this.#namesFrom(choice.steps, variable), variables: [variable] };
  }

  /** Steps that start from a node of the outer row. They take a copy of it, so that they mention it only there. */
  #nested(outer: Variable, context: GraphContext, steps: readonly Step[], end?: Variable): Position {
    const node = this.variables.fresh();
    const plan: Plan = {
      kind: 'extend',
      input: UNIT,
      variable: node,
      expression: reference(outer),
      neverFails: true,
    };
    return this.#apply({ plan, node, tags: new Map(), context }, steps, end);
  }

  #optional(at: Position, { steps, inheritsGraphs }: StepOf<'optional'>): Position {
    const inner = this.#nested(at.node, inheritsGraphs ? at.context : ALL_GRAPHS, steps);
    const right: Plan = { kind: 'optional', left: UNIT, right: inner.plan };
    const found = new Map(Array.from(inner.tags, ([name, { variable }]) => [name, { variable }]));
    return mergeTags({ ...at, plan: { kind: 'lateral', left: at.plan, right } }, found, this.variables);
  }

  #repeat(at: Position, { steps, maxDepth, depthTags }: StepOf<'repeat'>, to: Variable): Position {
    const [from, depth] = [this.variables.fresh(), this.variables.fresh('depth')];
    const hop = this.#nested(from, at.context, steps, to);
    const step = bind(hop.plan, to, hop.node);
    const plan: Plan = { kind: 'reach', input: at.plan, start: at.node, step, from, to, maxDepth, depth };
    const reached = mergeTags({ ...at, plan, node: to }, hop.tags, this.variables);
    return withTags(reached, depthTags, { variable: depth, context: at.context });
  }
}

/** What a traversal gives: the node of each row, the node and its tags, or the number of rows. */
export type Wanted = 'nodes' | 'rows' | 'count';

/** A query with the name of each output. The first is `id`. */
export interface NamedQuery extends Query {
  readonly names: readonly string[];
}

export function queryOf(steps: readonly Step[], wanted: Wanted, spelling?: Spelling): NamedQuery {
  const compiler = new StepCompiler(spelling);
  const { variables } = compiler;
  const { plan, node, tags } = compiler.traversal(steps);
  if (wanted === 'nodes') return { plan, outputs: [node], variables, names: ['id'] };
  if (wanted === 'rows') {
    const outputs = [node, ...Array.from(tags.values(), ({ variable }) => variable)];
    return { plan, outputs, variables, names: ['id', ...tags.keys()] };
  }
  const into = variables.fresh('count');
  const counted: Plan = {
    kind: 'group',
    input: plan,
    keys: [],
    aggregates: [{ name: 'count', into, of: undefined }],
  };
  return { plan: counted, outputs: [into], variables, names: ['id'] };
}
