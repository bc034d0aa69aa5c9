/** The surroundings of nodes, in all graphs. It asks in Gizmo, since SPARQL cannot name a blank node. */
import {
  formatTerm,
  iri,
  isResource,
  type Literal,
  type Resource,
  type Term,
  type Triple,
} from '../terms/term.ts';
import { labelPredicates, type Tally } from './catalog.ts';
import { select } from './query.ts';

export type Direction = 'out' | 'in';

export interface Edge {
  readonly predicate: Resource;
  /** The other end. */
  readonly id: Term;
  readonly graph: Resource | undefined;
}

/** Names by the N-Quads form of their nodes. */
export type Labels = ReadonlyMap<string, string>;

const MAX_PREDICATES = 300;
const MAX_LINKS = 1000;
const LABELS_PER_NODE = 50;

const listOf = (terms: readonly Term[]): string =>
  `[${terms.map((term) => `raw(${JSON.stringify(formatTerm(term))})`)}]`;

async function gizmo<Rows>(statements: readonly string[], signal: AbortSignal): Promise<Rows[]> {
  return statements.length > 0 ? select({ language: 'gizmo', text: statements.join(';\n') }, signal) : [];
}

/** The predicates on one side of a node in order of their IRIs, each with its number of edges. */
export async function predicatesAt(
  node: Term,
  direction: Direction,
  signal: AbortSignal,
): Promise<{ tallies: Tally<Resource>[]; isCut: boolean }> {
  const start = `var node = g.V(${listOf([node])})`;
  const found = await gizmo<{ id: Resource }>(
    [start, `node.${direction}Predicates().order().getLimit(${MAX_PREDICATES + 1})`],
    signal,
  );
  const terms = found.slice(0, MAX_PREDICATES).map(({ id }) => id);
  const counting = terms.map((term) => `g.emit(node.${direction}(${listOf([term])}).count())`);
  const counts = terms.length > 0 ? await gizmo<{ id: Literal }>([start, ...counting], signal) : [];
  const tallies = terms.map((term, at) => ({ term, count: Number(counts[at].id.value) }));
  return { tallies, isCut: found.length > terms.length };
}

/** A page of the node's edges for each of the predicates. */
export function edgesAt(
  node: Term,
  direction: Direction,
  via: readonly Resource[],
  { skip, limit }: { skip: number; limit: number },
  signal: AbortSignal,
): Promise<Edge[]> {
  const start = `g.V(${listOf([node])}).labelContext(null, "graph")`;
  const steps = via.map((predicate) => `${direction}(${listOf([predicate])}, "predicate")`);
  return gizmo(
    steps.map((step) => `${start}.${step}.skip(${skip}).getLimit(${limit})`),
    signal,
  );
}

/** The stored triples whose subject and object are both among the terms. */
export function triplesAmong(terms: readonly Term[], signal: AbortSignal): Promise<Triple[]> {
  const path = 'g.V(terms).tag("subject").out(null, "predicate").is(terms).tag("object")';
  return gizmo([`var terms = ${listOf(terms)}`, `${path}.getLimit(${MAX_LINKS})`], signal);
}

/** The reader's language is best, then no language, then English. */
function rankOf(label: Literal): number {
  return ['en', undefined, navigator.language.split('-')[0]].lastIndexOf(label['xml:lang']?.split('-')[0]);
}

/** Labels are only an aid, so there are none if they cannot be had. */
export async function labelsOf(terms: readonly Term[], signal: AbortSignal): Promise<Labels> {
  const nodes = [...new Map(terms.filter(isResource).map((node) => [formatTerm(node), node])).values()];
  const via = await labelPredicates().catch(() => []);
  if (nodes.length === 0 || via.length === 0) return new Map();
  const path = `g.V(${listOf(nodes)}).save(${listOf(via.map(iri))}, "label")`;
  const rows = await gizmo<{ id: Term; label: Term }>(
    [`${path}.getLimit(${nodes.length * LABELS_PER_NODE})`],
    signal,
  ).catch(() => []);
  const named = rows.flatMap(({ id, label }) =>
    label.type === 'literal' && label.value ? { id, label } : [],
  );
  named.sort((a, b) => rankOf(a.label) - rankOf(b.label));
  return new Map(named.map(({ id, label }) => [formatTerm(id), label.value]));
}
