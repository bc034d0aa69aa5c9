/** What is drawn as a graph: part of an answer, or the surroundings of a node. */
import type { Row, Table } from '../client/answer.ts';
import { type Direction, edgesAt, predicatesAt, triplesAmong } from '../client/edges.ts';
import { formatTerm, isResource, isSmall, type Resource, type Term, type Triple } from '../terms/term.ts';

export interface Drawing {
  readonly nodes: readonly Resource[];
  readonly triples: readonly Triple[];
  /** Nodes that share a row, and that no triple joins to the rest of it. */
  readonly pairs: ReadonlyArray<readonly [Resource, Resource]>;
}

const MAX_NODES = 80;
const MAX_ROWS = 300;
const EDGES_PER_PAGE = 30;

const termsOf = (row: Row): Term[] => row.filter((term) => term !== undefined);

/** The first rows, as many as can be drawn legibly. */
export function drawableRows({ rows }: Table): Row[] {
  const seen = new Set<string>();
  const candidates = rows.slice(0, MAX_ROWS);
  const end = candidates.findIndex((row, at) => {
    for (const term of termsOf(row)) if (isResource(term)) seen.add(formatTerm(term));
    return at > 0 && seen.size > MAX_NODES;
  });
  return end < 0 ? candidates : candidates.slice(0, end);
}

async function drawingOfRows(rows: readonly Row[], signal: AbortSignal): Promise<Drawing> {
  const terms = new Map(
    rows
      .flatMap(termsOf)
      .filter(isSmall)
      .map((term) => [formatTerm(term), term]),
  );
  const triples = terms.size > 0 ? await triplesAmong([...terms.values()], signal) : [];
  const predicates = new Set(triples.map(({ predicate }) => formatTerm(predicate)));
  const links = new Set(triples.map(({ subject, object }) => formatTerm(subject) + formatTerm(object)));
  const areJoined = (a: Term, b: Term): boolean =>
    links.has(formatTerm(a) + formatTerm(b)) || links.has(formatTerm(b) + formatTerm(a));
  const nodesByRow = rows.map((row) =>
    row.filter(isResource).filter((node) => !predicates.has(formatTerm(node))),
  );
  const pairs = nodesByRow.flatMap((nodes) =>
    nodes
      .slice(1)
      .filter(
        (node) => formatTerm(node) !== formatTerm(nodes[0]) && !nodes.some((other) => areJoined(node, other)),
      )
      .map((node) => [nodes[0], node] as const),
  );
  return { nodes: nodesByRow.flat(), triples, pairs };
}

/** Triples are drawn as they are. Rows are drawn as their nodes, with the stored edges between them. */
export async function drawingOf(
  form: Table['form'],
  rows: readonly Row[],
  signal: AbortSignal,
): Promise<Drawing> {
  if (form === 'rows') return drawingOfRows(rows, signal);
  const triples = rows.map(termsOf).map(([subject, predicate, object]) => ({ subject, predicate, object }));
  return { nodes: [], triples, pairs: [] };
}

interface Page {
  readonly triples: readonly Triple[];
  readonly hasMore: boolean;
}

/** The predicates share a page equally, so that a common one does not hide the rest. */
async function sideOf(node: Term, direction: Direction, page: number, signal: AbortSignal): Promise<Page> {
  const { tallies, isCut } = await predicatesAt(node, direction, signal);
  const limit = Math.ceil(EDGES_PER_PAGE / tallies.length);
  const via = tallies.map(({ term }) => term);
  const edges = await edgesAt(node, direction, via, { skip: page * limit, limit }, signal);
  const triples = edges.map(({ predicate, id }) =>
    direction === 'out' ? { subject: node, predicate, object: id } : { subject: id, predicate, object: node },
  );
  return { triples, hasMore: isCut || tallies.some(({ count }) => count > (page + 1) * limit) };
}

/** A page of a node's edges in both directions. */
export async function neighbourhood(node: Term, page: number, signal: AbortSignal): Promise<Page> {
  const [out, into] = await Promise.all([
    sideOf(node, 'out', page, signal),
    sideOf(node, 'in', page, signal),
  ]);
  return { triples: [...out.triples, ...into.triples], hasMore: out.hasMore || into.hasMore };
}
