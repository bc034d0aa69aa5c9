/** Steps for the nodes that read the store or constants, and for joining with a plan that runs on its own. */
import { inBatches, type Operator } from '../batch.ts';
import { type BuildSide, hashJoin } from '../operators/hash-join.ts';
import { chooseAccess } from '../operators/lookup.ts';
import { checkNodes, listNodes } from '../operators/nodes.ts';
import { matchPattern } from '../operators/pattern.ts';
import type { Plan, PlanOf, Variable } from '../plan.ts';
import { joined } from './estimate.ts';
import { constantsOf, factsOf, type VariableSet, within } from './facts.ts';
import { type Demand, type Pipeline, type Scope, widen } from './pipeline.ts';
import type { Planning } from './planning.ts';

type Bound = Pick<Scope, 'certain' | 'possible'>;

/** How rows that bind `left` meet those of a finished pipeline, of which `wanted` is taken. */
export function buildSide(left: Bound, other: Pipeline, right: Bound, wanted: VariableSet): BuildSide {
  const shared = within(right.possible, left.possible);
  const keys = shared.filter((variable) => left.certain.has(variable) && right.certain.has(variable));
  const loose = shared.filter((variable) => !keys.includes(variable));
  const own = within(right.possible, wanted).filter((variable) => !left.possible.has(variable));
  return { run: other.run, keys, loose, variables: [...loose, ...own] };
}

/** Appends a join with the rows that `fill` plans, which run on their own, without input. */
export async function appendApart(
  { execution, names }: Planning,
  pipeline: Pipeline,
  demand: Demand,
  fill: (pipeline: Pipeline, demand: Demand) => Promise<void> | void,
): Promise<void> {
  const { scope } = pipeline;
  if (scope.isUnit) return fill(pipeline, demand);
  const other = pipeline.branch();
  await fill(other, widen(demand, scope.possible));
  const side = buildSide(scope, other, other.scope, demand.variables);
  const shared = [...side.keys, ...side.loose];
  const describe = (): string => (shared.length > 0 ? `Hash join on ${names.list(shared)}` : 'Cross join');
  pipeline.add(
    hashJoin(execution, side, demand.variables),
    describe,
    joined(scope.estimate, other.scope.estimate),
    [other],
  );
  pipeline.bind(other.scope);
}

export async function appendPattern(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'pattern'>,
  demand: Demand,
): Promise<void> {
  const { scope } = pipeline;
  const { shape, estimate } = await planning.statistics.pattern(plan);
  const options = {
    keep: demand.variables,
    mayDropRepeats: demand.repeats !== 'matter',
    sortBy: demand.sortBy,
  };
  const describe = (): string => {
    const bound = shape.variables.map((variable) => variable !== undefined && scope.certain.has(variable));
    const index = chooseAccess(shape, bound, demand.sortBy).index.toUpperCase();
    return `${bound.includes(true) ? 'Probe' : 'Scan'} ${index} ${planning.names.pattern(plan)}`;
  };
  pipeline.add(
    matchPattern(planning.execution, shape, scope, options),
    describe,
    joined(scope.estimate, estimate),
  );
}

export async function appendValues(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'values'>,
  demand: Demand,
): Promise<void> {
  const { statistics, names } = planning;
  await statistics.resolve(constantsOf(plan));
  const columns: Uint32Array[] = [];
  for (const [at, variable] of plan.variables.entries()) {
    columns[variable] = new Uint32Array(plan.rows.map((row) => statistics.idOf(row[at])));
  }
  const run: Operator = async function* () {
    yield* inBatches({ length: plan.rows.length, columns });
  };
  const estimate = await statistics.estimate(plan);
  await appendApart(planning, pipeline, demand, (own) => {
    own.add(run, () => `Values ${names.list(plan.variables)}`, estimate);
    own.bind(factsOf(plan));
  });
}

/** The subjects and objects of the quads in some graphs, with repeats. */
function endpointsOf({ variable, graphs }: PlanOf<'nodes'>, spare: () => Variable): Plan {
  const [predicate, other] = [spare(), spare()];
  return {
    kind: 'union',
    inputs: [
      { kind: 'pattern', subject: variable, predicate, object: other, graphs },
      { kind: 'pattern', subject: other, predicate, object: variable, graphs },
    ],
  };
}

export async function appendNodes(
  planning: Planning,
  pipeline: Pipeline,
  plan: PlanOf<'nodes'>,
  demand: Demand,
): Promise<void> {
  const { execution, names } = planning;
  const { spog, ospg, psog, gspo } = execution.state;
  const { variable, role, graphs } = plan;
  const isBound = pipeline.scope.certain.has(variable);
  const isWholeStore =
    graphs.among === 'all' || (gspo.count === 0 && constantsOf(plan).some(({ kind }) => kind === 'default'));
  if (role === 'endpoint' && !isWholeStore) {
    const endpoints = endpointsOf(plan, () => planning.spare());
    const input: Plan = { kind: 'argument', variables: [variable] };
    const check: Plan = { kind: 'filter', input, condition: { kind: 'exists', plan: endpoints } };
    return planning.append(
      pipeline,
      isBound ? check : { kind: 'distinct', input: endpoints, variables: [variable] },
      demand,
    );
  }
  const trees = { any: [spog, ospg, psog, gspo], endpoint: [spog, ospg], graph: [gspo] }[role];
  const what = role === 'graph' ? 'graphs' : 'nodes';
  if (isBound) {
    return pipeline.add(
      checkNodes(trees, variable, demand.variables),
      () => `Keep stored ${what} ${names.operand(variable)}`,
    );
  }
  const estimate = await planning.statistics.estimate(plan);
  await appendApart(planning, pipeline, demand, (own) => {
    own.add(listNodes(execution, trees, variable), () => `List ${what} ${names.operand(variable)}`, estimate);
    own.bind(factsOf(plan));
  });
}
