/** Reads the quads of many nodes at a time. */
import type { IriValue, Resource, Value } from '../../index.ts';
import type { Session } from './session.ts';

export type Direction = 'out' | 'in';

type Visit = (node: Resource, predicate: IriValue, other: Value) => void;

const NODES_PER_QUERY = 8192;

/** Visits each quad that leaves or enters the nodes, under the predicates or, for `null`, under any. */
export async function eachEdge(
  { source, graph, limits }: Session,
  nodes: readonly Resource[],
  [direction, predicates]: readonly [Direction, readonly IriValue[] | null],
  visit: Visit,
): Promise<void> {
  for (let from = 0; from < nodes.length; from += NODES_PER_QUERY) {
    const start = source.from(nodes.slice(from, from + NODES_PER_QUERY));
    const edges = start.tag('node').inGraph(graph)[direction](predicates, 'predicate');
    for await (const rows of edges.rows(limits()).batches()) {
      for (const { node, predicate, id } of rows) visit(node as Resource, predicate, id);
    }
  }
}
