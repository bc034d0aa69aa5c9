import { interleave } from '../engine/batch.ts';
import type { Execution } from '../engine/execution.ts';
import type { Variable } from '../engine/plan.ts';
import { runBatches } from '../engine/run.ts';
import { Table } from '../engine/tables/table.ts';
import { RowSet } from '../ids/row-set.ts';
import { defaultGraph, type Quad, type Value } from '../value/value.ts';
import { StepCompiler } from './compile.ts';
import type { Choice, Step } from './step.ts';

/** Follows the hops back from the target, to a node that was a start. */
function traceBack(starts: RowSet, reached: RowSet, hops: Uint32Array, target: Uint32Array): Uint32Array {
  const route: Uint32Array[] = [];
  for (let node = target; starts.find(node, 0) < 0; node = route[route.length - 1]) {
    const hop = reached.find(node, 0);
    route.push(hops.subarray(hop * 4, hop * 4 + 4));
  }
  return Uint32Array.from(route.reverse().flatMap((quad) => [...quad]));
}

/** The search is a `repeat` that tags each hop's quad. Only ids are kept until the route is known. */
export async function shortestPath(
  execution: Execution,
  steps: readonly Step[],
  to: Value,
  via: Choice,
): Promise<Quad[] | undefined> {
  const target = await execution.terms.idsOf([to]);
  const account = execution.memory.account('a shortest path');
  const compiler = new StepCompiler();
  const { variables } = compiler;
  const origin = compiler.traversal(steps);
  const starts = new RowSet(1);
  for await (const batch of runBatches(execution, { plan: origin.plan, outputs: [origin.node], variables })) {
    const ids = interleave(batch, [origin.node]);
    for (let row = 0; row < ids.length; row++) starts.add(ids, row);
    account(starts.bytes);
  }
  if (starts.find(target, 0) >= 0) return [];

  const hop: Step[] = [
    { kind: 'tag', name: 'subject' },
    { kind: 'inGraph', graphs: origin.context.graphs, tags: ['graph'] },
    { kind: 'move', direction: 'out', via, tags: ['predicate'] },
    { kind: 'tag', name: 'object' },
  ];
  const search = compiler.untagged(origin, [
    { kind: 'unique' },
    { kind: 'repeat', steps: hop, maxDepth: Infinity, depthTags: [] },
  ]);
  const outputs = ['subject', 'predicate', 'object', 'graph'].map(
    (name) => search.tags.get(name)?.variable as Variable,
  );
  const [reached, hops] = [new RowSet(1), new Table(execution, outputs)];
  for await (const batch of runBatches(execution, { plan: search.plan, outputs, variables })) {
    const ids = interleave(batch, [search.node]);
    for (let row = 0; row < ids.length; row++) reached.add(ids, row);
    await hops.append(batch);
    account(starts.bytes + reached.bytes + hops.bytes);
    if (reached.find(target, 0) < 0) continue;
    const route = traceBack(starts, reached, interleave(hops.toBatch(), outputs), target);
    const values = await execution.terms.valuesOf(route);
    return Array.from({ length: route.length / 4 }, (_, at) => {
      const [subject, predicate, object, graph = defaultGraph] = values.slice(at * 4, at * 4 + 4);
      return { subject, predicate, object, graph } as Quad;
    });
  }
  return undefined;
}
