/** Steps for the nodes that read the store or constants. */
import type { QuadIndex } from '../../ids/layout.ts';
import { factsOf } from '../facts.ts';
import type { Plan, PlanOf } from '../plan.ts';
import { covers, has, listOf, only } from '../variable-set.ts';
import { wayFor } from './access.ts';
import { appendApart, INDEPENDENT } from './apart.ts';
import { joined, ONE_ROW, resized } from './estimate.ts';
import { appendSemiJoin } from './expressions.ts';
import type { Chooser, Demand, Line } from './line.ts';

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
    return wayFor(counts, sized, positions, demand.sortBy);
  });
  const keep = line.kept(demand, own);
  line.add(
    { kind: 'lookup', pattern, shape, ways, mayDropRepeats: demand.repeats !== 'matter', keep },
    joined(flow.estimate, sized.estimate),
  );
}

export function appendValues(line: Line, plan: PlanOf<'values'>, demand: Demand): Promise<void> {
  const facts = factsOf(plan);
  return appendApart(line, demand, INDEPENDENT, (own) => {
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
  await appendApart(line, demand, INDEPENDENT, (own) => {
    own.add({ kind: 'listNodes', variable, indexes }, estimate);
    own.bind(facts);
  });
}
