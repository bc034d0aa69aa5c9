/** Steps for the nodes that read the store or constants. */
import { GRAPH, LAYOUT, type QuadIndex } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID } from '../../ids/reserved.ts';
import { factsOf } from '../facts.ts';
import type { IdList } from '../physical.ts';
import type { Plan, PlanOf, Variable } from '../plan.ts';
import { covers, has, listOf, NONE, only } from '../variable-set.ts';
import { wayFor } from './access.ts';
import { appendApart, INDEPENDENT } from './apart.ts';
import { collapsed, joined, ONE_ROW, resized } from './estimate.ts';
import { type Chooser, type Demand, type Line, widen } from './line.ts';
import { appendSemiJoin } from './matching.ts';

export async function appendPattern(
  { counts, statistics }: Chooser,
  line: Line,
  pattern: PlanOf<'pattern'>,
  demand: Demand,
): Promise<void> {
  const { flow } = line;
  const sized = await statistics.pattern(pattern);
  const { shape } = sized;
  const own = factsOf(pattern).certain;
  let combinations = [flow.certain & own];
  for (const variable of listOf(own & flow.possible & ~flow.certain))
    combinations = combinations.flatMap((bound) => [bound | only(variable), bound]);
  const ways = combinations.map((bound) => {
    const positions = shape.variables.map((variable) => variable !== undefined && has(bound, variable));
    return wayFor(counts, sized, positions, demand);
  });
  const keep = line.kept(demand, own);
  const [{ index, length, span }] = ways;
  const estimate = span < 4 ? collapsed(sized.estimate, own & (keep | flow.possible)) : sized.estimate;
  line.add(
    { kind: 'lookup', pattern, shape, ways, isCounted: demand.repeats === 'counted', keep },
    joined(flow.estimate, estimate),
  );
  if (flow.estimate.rows <= 1) line.note({ sortedBy: shape.variables[LAYOUT[index][length]] });
}

/** By position, the index in which it follows the other two parts of a triple. */
const ENDING_IN = ['posg', 'ospg', 'psog'] as const;

/** Joins with patterns whose triples have one and the same unbound variable, once each. */
export async function appendIntersection(
  chooser: Chooser,
  line: Line,
  variable: Variable,
  patterns: readonly PlanOf<'pattern'>[],
  demand: Demand,
): Promise<void> {
  const lists: IdList[] = [];
  let { estimate } = line.flow;
  for (const pattern of patterns) {
    const { shape, estimate: own } = await chooser.statistics.pattern(pattern);
    lists.push({ pattern, shape, index: ENDING_IN[shape.variables.indexOf(variable)], length: 2 });
    estimate = joined(estimate, own);
  }
  // The lists leave graphs aside. Where those matter, what has been found is then looked up.
  const unsure = lists.filter(
    ({ shape }) =>
      chooser.counts.namedQuadCount > 0 ||
      shape.constants[GRAPH] !== DEFAULT_GRAPH_ID ||
      shape.variables[GRAPH] !== undefined,
  );
  const wanted = widen(
    demand,
    unsure.reduce((read, { pattern }) => read | factsOf(pattern).mentioned, NONE),
  );
  line.add(
    { kind: 'intersect', variable, lists, keep: line.kept(wanted) },
    unsure.length > 0 ? line.flow.estimate : estimate,
  );
  line.bind({ certain: only(variable), possible: only(variable) });
  for (const { pattern } of unsure) await chooser.append(line, pattern, wanted);
  line.note({ estimate });
}

export function appendValues(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'values'>,
  demand: Demand,
): Promise<void> {
  const facts = factsOf(plan);
  return appendApart(chooser, line, demand, INDEPENDENT, (own) => {
    own.add(plan, resized(ONE_ROW, plan.rows.length, facts.possible));
    own.bind(facts);
  });
}

/** The subjects and objects of the quads in some graphs, with repeats. */
function endpointsOf({ spare }: Chooser, { variable, graphs }: PlanOf<'nodes'>): Plan {
  const [predicate, other] = [spare(), spare()];
  return {
    kind: 'union',
    inputs: [
      { kind: 'pattern', subject: variable, predicate, object: other, graphs },
      { kind: 'pattern', subject: other, predicate, object: variable, graphs },
    ],
  };
}

/** The indexes whose rows start with the nodes of each role. */
const INDEXES: Record<PlanOf<'nodes'>['role'], readonly QuadIndex[]> = {
  any: ['spog', 'ospg', 'psog', 'gspo'],
  endpoint: ['spog', 'ospg'],
  graph: ['gspo'],
};

export async function appendNodes(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'nodes'>,
  demand: Demand,
): Promise<void> {
  const { variable, role, graphs } = plan;
  const facts = factsOf(plan);
  const isBound = covers(line.flow.certain, facts.certain);
  const hasDefaultGraph =
    typeof graphs.among !== 'string' && graphs.among.some(({ kind }) => kind === 'default');
  const isWholeStore =
    graphs.variable === undefined &&
    (graphs.among === 'all' || (hasDefaultGraph && chooser.counts.namedQuadCount === 0));
  if (role === 'endpoint' && !isWholeStore) {
    const input = endpointsOf(chooser, plan);
    if (isBound) return appendSemiJoin(chooser, line, input, true, demand);
    return chooser.append(line, { kind: 'distinct', input, variables: listOf(facts.certain) }, demand);
  }
  const indexes = INDEXES[role];
  if (isBound) return line.add({ kind: 'checkNodes', variable, indexes, keep: line.kept(demand) });
  const estimate = await chooser.statistics.estimate(plan);
  await appendApart(chooser, line, demand, INDEPENDENT, (own) => {
    own.add({ kind: 'listNodes', variable, indexes }, estimate);
    own.bind(facts);
  });
}
