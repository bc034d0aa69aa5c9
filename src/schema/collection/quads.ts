/** Reads the predicates around many nodes, whichever they are. */
import type { IriValue, Resource } from '../../index.ts';
import type { Session } from './session.ts';

const NODES_PER_QUERY = 8192;

/** Visits each quad that leaves or enters one of the nodes, without reading its far end. */
export async function eachPredicate(
  { source, graph, limits }: Session,
  nodes: readonly Resource[],
  direction: 'out' | 'in',
  visit: (node: Resource, predicate: IriValue) => void,
): Promise<void> {
  for (let from = 0; from < nodes.length; from += NODES_PER_QUERY) {
    const start = source.from(nodes.slice(from, from + NODES_PER_QUERY));
    const edges = start.tag('node').inGraph(graph)[direction](null, 'predicate').back('node');
    for await (const rows of edges.rows(limits()).batches())
      for (const { node, predicate } of rows) visit(node as Resource, predicate);
  }
}
