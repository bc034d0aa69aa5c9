/** Reads the quads of many nodes at a time. */
import type { IriValue, Path, Resource, Value } from '../../index.ts';
import type { Session } from './session.ts';

export type Direction = 'out' | 'in';

type Visit = (node: Resource, predicate: IriValue, other: Value) => void;

const NODES_PER_QUERY = 8192;

/** So many counts take less time than planning one traversal. */
const FEW_COUNTS = 16;

/** Which quads of a node: those that leave or enter it, under the predicates or, for `null`, under any. */
type Along = readonly [Direction, readonly IriValue[] | null];

type Walk = Path<{ node: Value; predicate: IriValue }>;

async function walk(
  { source, graph, limits }: Session,
  nodes: readonly Resource[],
  [direction, predicates]: Along,
  finish: (edges: Walk) => Walk,
  visit: Visit,
): Promise<void> {
  for (let from = 0; from < nodes.length; from += NODES_PER_QUERY) {
    const start = source.from(nodes.slice(from, from + NODES_PER_QUERY));
    const edges = finish(start.tag('node').inGraph(graph)[direction](predicates, 'predicate'));
    for await (const rows of edges.rows(limits()).batches()) {
      for (const { node, predicate, id } of rows) visit(node as Resource, predicate, id);
    }
  }
}

/** Visits each quad of the nodes, or only those whose other end is `among` some values. */
export function eachEdge(
  session: Session,
  nodes: readonly Resource[],
  along: Along,
  visit: Visit,
  among?: readonly Value[],
): Promise<void> {
  return walk(session, nodes, along, (edges) => (among ? edges.is(among) : edges), visit);
}

/** Visits each quad that leaves the nodes, without reading its object. */
export async function countEdges(
  session: Session,
  nodes: readonly Resource[],
  predicates: readonly IriValue[] | null,
  visit: (node: Resource, predicate: IriValue) => void,
): Promise<void> {
  if (predicates && nodes.length * predicates.length <= FEW_COUNTS) {
    const { source, graph, limits } = session;
    for (const subject of nodes) {
      for (const predicate of predicates) {
        for (let left = await source.count({ subject, predicate, graph }, limits()); left > 0; left--)
          visit(subject, predicate);
      }
    }
  } else await walk(session, nodes, ['out', predicates], (edges) => edges.back('node'), visit);
}
