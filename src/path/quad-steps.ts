/** Compiles the steps that read the quads at a node. */
import {
  type GraphScope,
  join,
  type Operand,
  type Plan,
  type Variable,
  type Variables,
} from '../engine/plan.ts';
import type { Value } from '../value/value.ts';
import { conditionOn, type View } from './condition.ts';
import { type Position, withTags } from './position.ts';
import type { Choice, Direction, StepOf } from './step.ts';

/** Gives the plan of one row for each distinct value of a choice. */
type Among = (variable: Variable, choice: Choice) => Plan;

/** The quads at a node, and the variables of their other parts. */
interface Edges {
  readonly plan: Plan;
  readonly predicate: Operand;
  readonly graph: Variable | undefined;
}

function onlyValue(choice: Choice): Value | undefined {
  return choice && 'values' in choice && choice.values.length === 1 ? (choice.values[0] as Value) : undefined;
}

function quadsAt(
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

function moveToDistinct(at: Position, node: Variable, quads: Plan): Position {
  return { ...at, node, plan: { kind: 'distinct', input: join(at.plan, quads), variables: [node] } };
}

export class QuadSteps {
  readonly #variables: Variables;
  readonly #among: Among;
  readonly #view: View;

  constructor(variables: Variables, among: Among, view: View) {
    this.#view = view;
    this.#variables = variables;
    this.#among = among;
  }

  move(at: Position, { direction, via, tags }: StepOf<'move'>, far: Variable): Position {
    const { plan, predicate, graph } = this.#edges(at, direction, via, far, tags.length > 0);
    const moved = withTags({ ...at, plan: join(at.plan, plan), node: far }, at.context.tags, {
      variable: graph as Variable,
    });
    return withTags(moved, tags, { variable: predicate as Variable, context: at.context });
  }

  save(at: Position, { direction, via, tag }: StepOf<'save'>): Position {
    const saved = this.move(at, { kind: 'move', direction, via, tags: [] }, this.#variables.fresh(tag));
    return withTags({ ...saved, node: at.node }, [tag], { variable: saved.node, context: at.context });
  }

  has(at: Position, { direction, via, values, tests }: StepOf<'has'>): Position {
    const far = (tests.length === 0 ? onlyValue(values) : undefined) ?? this.#variables.fresh();
    const { plan: edges } = this.#edges({ ...at, context: { ...at.context, tags: [] } }, direction, via, far);
    if (edges.kind === 'pattern' && typeof far !== 'number' && typeof edges.predicate !== 'number') {
      // One triple matches at most once, so this is a plain join, from which the planner may start.
      return { ...at, plan: join(at.plan, { ...edges, graphs: { ...edges.graphs, merged: true } }) };
    }
    let test = typeof far === 'number' ? join(edges, this.#among(far, values)) : edges;
    if (tests.length > 0)
      test = { kind: 'filter', input: test, condition: conditionOn(far as Variable, tests, this.#view) };
    if (at.plan.kind === 'nodes')
      return { ...at, plan: { kind: 'distinct', input: test, variables: [at.node] } };
    return { ...at, plan: { kind: 'filter', input: at.plan, condition: { kind: 'exists', plan: test } } };
  }

  predicates(at: Position, direction: Direction, predicate: Variable): Position {
    return moveToDistinct(
      at,
      predicate,
      quadsAt(at.node, direction, predicate, this.#variables.fresh(), { among: 'all' }),
    );
  }

  graphs(at: Position, graph: Variable): Position {
    const [predicate, far] = [this.#variables.fresh(), this.#variables.fresh()];
    return moveToDistinct(
      at,
      graph,
      quadsAt(at.node, 'both', predicate, far, { among: 'named', variable: graph }),
    );
  }

  #edges(
    at: Position,
    direction: Direction | 'both',
    via: Choice,
    far: Operand,
    tagsPredicate = false,
  ): Edges {
    const { graphs: chosen, tags } = at.context;
    const predicate = (tagsPredicate ? undefined : onlyValue(via)) ?? this.#variables.fresh();
    const graph = tags.length > 0 || (chosen && 'steps' in chosen) ? this.#variables.fresh() : undefined;
    const graphs: GraphScope = {
      among: chosen && 'values' in chosen ? chosen.values : 'all',
      variable: graph,
    };
    const plan = join(
      quadsAt(at.node, direction, predicate, far, graphs),
      typeof predicate === 'number' ? this.#among(predicate, via) : join(),
      chosen && 'steps' in chosen ? this.#among(graph as Variable, chosen) : join(),
    );
    return { plan, predicate, graph };
  }
}
