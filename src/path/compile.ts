/** Turns steps into a plan. */
import {
  type Constant,
  call,
  type GraphScope,
  join,
  type Operand,
  type Plan,
  reference,
  type Variable,
  Variables,
  valuesOf,
} from '../engine/plan.ts';
import { excerpt, QuadratError } from '../errors.ts';
import { formatTerm } from '../value/term-syntax.ts';
import type { Value } from '../value/value.ts';
import { conditionOn } from './condition.ts';
import type { Choice, Direction, Step, StepOf } from './step.ts';

type GraphContext = Pick<StepOf<'inGraph'>, 'graphs' | 'tags'>;

const ALL_GRAPHS: GraphContext = { graphs: undefined, tags: [] };

interface Tag {
  readonly variable: Variable;
  /** The graph context at the tag, if every row has the tag, so that `back` can return to it. */
  readonly context?: GraphContext | undefined;
}

/** A traversal so far. */
export interface Position {
  readonly plan: Plan;
  readonly node: Variable;
  readonly tags: ReadonlyMap<string, Tag>;
  readonly context: GraphContext;
}

/** The quads at a node, and the variables of their other parts. */
interface Edges {
  readonly plan: Plan;
  readonly predicate: Operand;
  readonly graph: Variable | undefined;
}

function withTags(
  at: Position,
  names: readonly string[],
  variable: Variable | undefined,
  context?: GraphContext,
): Position {
  if (variable === undefined || names.length === 0) return at;
  return {
    ...at,
    tags: new Map([...at.tags, ...names.map((name) => [name, { variable, context }] as const)]),
  };
}

function withoutRepeats<T extends Constant>(values: readonly T[]): T[] {
  return [
    ...new Map(values.map((value) => [value.kind === 'default' ? '' : formatTerm(value), value])).values(),
  ];
}

function onlyValue(choice: Choice): Value | undefined {
  return choice && 'values' in choice && choice.values.length === 1 ? (choice.values[0] as Value) : undefined;
}

function bind(input: Plan, variable: Variable, source: Variable): Plan {
  return { kind: 'extend', input, variable, expression: reference(source) };
}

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

export class StepCompiler {
  readonly variables = new Variables();

  /** Compiles a whole traversal, which starts with `from`. It ends in `end`, if that is given. */
  traversal(steps: readonly Step[], end?: Variable): Position {
    const at = this.#apply({ plan: join(), node: -1, tags: new Map(), context: ALL_GRAPHS }, steps, end);
    return end === undefined || at.node === end
      ? at
      : { ...at, plan: bind(at.plan, end, at.node), node: end };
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
    const { plan, node } = at;
    const next = (): Variable => end ?? this.variables.fresh();
    switch (step.kind) {
      case 'from': {
        const variable = next();
        const stored: Plan = { kind: 'nodes', variable, role: 'any', graphs: { among: 'all' } };
        return {
          ...at,
          node: variable,
          plan: step.values ? join(valuesOf(variable, step.values), stored) : stored,
        };
      }
      case 'move':
        return this.#move(at, step, next());
      case 'save': {
        const saved = this.#move(at, { ...step, kind: 'move', tags: [] }, this.variables.fresh(step.tag));
        return withTags({ ...saved, node }, [step.tag], saved.node, at.context);
      }
      case 'has':
        return this.#has(at, step);
      case 'is':
        return { ...at, plan: join(plan, this.#among(node, step)) };
      case 'filter':
        return { ...at, plan: { kind: 'filter', input: plan, condition: conditionOn(node, step.tests) } };
      case 'tag':
        return withTags(at, [step.name], node, at.context);
      case 'back': {
        const { variable, context } = this.#tagged(at, step.name);
        if (context) return { ...at, node: variable, context };
        throw new QuadratError(
          'INVALID_ARGUMENT',
          `back cannot return to "${excerpt(step.name)}", which some rows may lack.`,
        );
      }
      case 'predicates': {
        const predicate = next();
        return this.#moveToDistinct(
          at,
          predicate,
          this.#quads(node, step.direction, predicate, this.variables.fresh(), { among: 'all' }),
        );
      }
      case 'graphs': {
        const graphs: GraphScope = { among: 'named', variable: next() };
        return this.#moveToDistinct(
          at,
          graphs.variable as Variable,
          this.#quads(node, 'both', this.variables.fresh(), this.variables.fresh(), graphs),
        );
      }
      case 'inGraph':
        return { ...at, context: step };
      case 'follow':
        return { ...this.#apply(at, step.steps, end), context: at.context };
      case 'hasPath':
        return { ...this.#apply({ ...at, context: ALL_GRAPHS }, step.steps), node, context: at.context };
      case 'optional':
        return this.#optional(at, step);
      case 'repeat':
        return this.#repeat(at, step, next());
      case 'intersect': {
        const other = this.traversal(step.steps, node);
        return { ...at, plan: join(plan, other.plan), tags: new Map([...at.tags, ...other.tags]) };
      }
      case 'union':
        return this.#union(at, this.traversal(step.steps), next());
      case 'except':
        return { ...at, plan: { kind: 'minus', left: plan, right: this.traversal(step.steps, node).plan } };
      case 'unique':
        return { ...at, plan: { kind: 'distinct', input: plan, variables: [node] } };
      case 'order': {
        const variable = step.by === undefined ? node : this.#tagged(at, step.by).variable;
        return {
          ...at,
          plan: { kind: 'order', input: plan, keys: [{ variable, descending: step.descending }] },
        };
      }
      case 'slice': {
        // One slice for skip and limit together tells a sort below how few rows are wanted.
        const inner = plan.kind === 'slice' ? plan : { input: plan, offset: 0, limit: Infinity };
        const limit = Math.max(Math.min(inner.limit - step.offset, step.limit), 0);
        return {
          ...at,
          plan: { kind: 'slice', input: inner.input, offset: inner.offset + step.offset, limit },
        };
      }
    }
  }

  #tagged({ tags }: Position, name: string): Tag {
    const tag = tags.get(name);
    if (tag) return tag;
    throw new QuadratError('INVALID_ARGUMENT', `No earlier step sets the tag "${excerpt(name)}".`);
  }

  /** One row for each distinct value of a choice. */
  #among(variable: Variable, choice: Choice): Plan {
    if (!choice) return join();
    if ('values' in choice) return valuesOf(variable, withoutRepeats(choice.values));
    return { kind: 'distinct', input: this.traversal(choice.steps, variable).plan, variables: [variable] };
  }

  #quads(
    node: Variable,
    direction: Direction | 'both',
    predicate: Operand,
    far: Operand,
    graphs: GraphScope,
  ): Plan {
    const out: Plan = { kind: 'pattern', subject: node, predicate, object: far, graphs };
    const into: Plan = { kind: 'pattern', subject: far, predicate, object: node, graphs };
    return direction === 'both' ? { kind: 'union', inputs: [into, out] } : direction === 'out' ? out : into;
  }

  #edges(
    at: Position,
    direction: Direction | 'both',
    via: Choice,
    far: Operand,
    tagsPredicate = false,
  ): Edges {
    const { graphs: chosen, tags } = at.context;
    const predicate = (tagsPredicate ? undefined : onlyValue(via)) ?? this.variables.fresh();
    const graph = tags.length > 0 || (chosen && 'steps' in chosen) ? this.variables.fresh() : undefined;
    const graphs: GraphScope = {
      among: chosen && 'values' in chosen ? chosen.values : 'all',
      variable: graph,
    };
    const plan = join(
      this.#quads(at.node, direction, predicate, far, graphs),
      typeof predicate === 'number' ? this.#among(predicate, via) : join(),
      chosen && 'steps' in chosen ? this.#among(graph as Variable, chosen) : join(),
    );
    return { plan, predicate, graph };
  }

  #move(at: Position, { direction, via, tags }: StepOf<'move'>, far: Variable): Position {
    const { plan, predicate, graph } = this.#edges(at, direction, via, far, tags.length > 0);
    const moved = withTags({ ...at, plan: join(at.plan, plan), node: far }, at.context.tags, graph);
    return withTags(moved, tags, predicate as Variable, at.context);
  }

  #moveToDistinct(at: Position, node: Variable, quads: Plan): Position {
    return { ...at, node, plan: { kind: 'distinct', input: join(at.plan, quads), variables: [node] } };
  }

  #has(at: Position, { direction, via, values, tests }: StepOf<'has'>): Position {
    const far = (tests.length === 0 ? onlyValue(values) : undefined) ?? this.variables.fresh();
    const { plan: edges } = this.#edges({ ...at, context: { ...at.context, tags: [] } }, direction, via, far);
    if (edges.kind === 'pattern' && typeof far !== 'number' && typeof edges.predicate !== 'number') {
      // One triple matches at most once, so this is a plain join, from which the planner may start.
      return { ...at, plan: join(at.plan, { ...edges, graphs: { ...edges.graphs, merged: true } }) };
    }
    let test = typeof far === 'number' ? join(edges, this.#among(far, values)) : edges;
    if (tests.length > 0)
      test = { kind: 'filter', input: test, condition: conditionOn(far as Variable, tests) };
    if (at.plan.kind === 'nodes')
      return { ...at, plan: { kind: 'distinct', input: test, variables: [at.node] } };
    return { ...at, plan: { kind: 'filter', input: at.plan, condition: { kind: 'exists', plan: test } } };
  }

  /** Steps that start from the row that is put into them. */
  #nested(node: Variable, context: GraphContext, steps: readonly Step[], end?: Variable): Position {
    return this.#apply(
      { plan: { kind: 'argument', variables: [node] }, node, tags: new Map(), context },
      steps,
      end,
    );
  }

  #optional(at: Position, { steps, inheritsGraphs }: StepOf<'optional'>): Position {
    const inner = this.#nested(at.node, inheritsGraphs ? at.context : ALL_GRAPHS, steps);
    let right = inner.plan;
    // A tag of the starting node needs a variable of its own, which stays unbound without a match.
    const found = [...inner.tags].map(([name, { variable }]) => {
      const own = variable === at.node ? this.variables.fresh(name) : variable;
      if (own !== variable) right = bind(right, own, variable);
      return [name, own] as const;
    });
    let result: Position = { ...at, plan: { kind: 'optional', left: at.plan, right } };
    for (const [name, own] of found) {
      const earlier = at.tags.get(name);
      const variable = earlier ? this.variables.fresh(name) : own;
      if (earlier) {
        const expression = call('coalesce', reference(own), reference(earlier.variable));
        result = { ...result, plan: { kind: 'extend', input: result.plan, variable, expression } };
      }
      result = withTags(result, [name], variable);
    }
    return result;
  }

  #repeat(at: Position, { steps, maxDepth, depthTags }: StepOf<'repeat'>, to: Variable): Position {
    const [from, depth] = [this.variables.fresh(), this.variables.fresh('depth')];
    const hop = this.#nested(from, at.context, steps, to);
    const step = hop.node === to ? hop.plan : bind(hop.plan, to, hop.node);
    const plan: Plan = { kind: 'reach', input: at.plan, start: at.node, step, from, to, maxDepth, depth };
    return withTags(
      { ...at, plan, node: to, tags: new Map([...at.tags, ...hop.tags]) },
      depthTags,
      depth,
      at.context,
    );
  }

  #union(at: Position, other: Position, node: Variable): Position {
    const sides = [at, other];
    const names = new Set(sides.flatMap(({ tags }) => [...tags.keys()]));
    const tags = new Map<string, Tag>();
    let inputs = sides.map((side) => bind(side.plan, node, side.node));
    for (const name of names) {
      const variable = this.variables.fresh(name);
      const sources = sides.map((side) => side.tags.get(name));
      inputs = inputs.map((input, index) =>
        sources[index] ? bind(input, variable, sources[index].variable) : input,
      );
      tags.set(name, { variable, context: sources[1]?.context && sources[0]?.context });
    }
    return { ...at, plan: { kind: 'union', inputs }, node, tags };
  }
}
