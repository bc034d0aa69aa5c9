/**
 * Hash N-Degree Quads, section 4.8 of RDFC-1.0, which tells apart blank nodes that look alike.
 *
 * It gives the standard's hashes, by less work than the standard's steps take:
 * - There is one issuer, a stack that is cut back where the standard copies it.
 * - Only neighbours without a label are permuted, since the best place for the others follows from their order.
 * - Neighbours that do not lead to each other, as in a tree, are not permuted at all. The hash of each then
 *   depends only on its own place, so the least path is found one place at a time.
 *
 * The standard's hashes do not see in which graph two nodes are linked, so orders that give different documents
 * can tie, and it lets any of them win. Here the quads themselves decide, so the order of the input never does.
 */
import type { Pacer } from '../../pacer.ts';
import { type BlankNodes, NONE } from './blank-nodes.ts';
import { compareText } from './sort.ts';

/** A step in a search of permutations counts for so many, since that is the work that explodes. */
const PERMUTING_COST = 16;
const STEPS_BETWEEN_PAUSES = 512;
const MAX_REMEMBERED = 100_000;

/** A node of the cluster, or one next to it that has a canonical label. */
interface Vertex {
  readonly node: number;
  readonly edges: Edge[];
  /** What stands for it while it has no temporary label: its canonical one, or its first-degree hash. */
  readonly name: string;
  readonly isCanonical: boolean;
  /** The number in its temporary label, or `NONE`. */
  label: number;
  /** Set while it has a label from among several, and which one is not yet known. */
  undecidedAmong: readonly Vertex[] | undefined;
}

/** A position and a predicate, with the results of Hash Related Blank Node by label or name. */
interface Role {
  readonly text: string;
  readonly hashes: Map<number | string, string>;
}

interface Edge {
  readonly to: Vertex;
  readonly role: Role;
  readonly quad: number;
}

/** A computation that yields each vertex whose hash it needs, so that a long chain needs no deep call stack. */
type Hashing<Result> = Generator<Vertex | undefined, Result, string>;

/** One way to go on: the text that it adds to the path, what decides a tie, and the vertices that it labels. */
interface Choice {
  readonly path: string;
  readonly rank: string;
  readonly labelled: readonly Vertex[];
}

export interface Labelling {
  /** Labellings are issued in the order of this text, which starts with the hash. */
  readonly rank: string;
  /** Every node of the cluster, starting with the one that was hashed. */
  readonly nodes: readonly number[];
  readonly cost: number;
}

const termOf = ({ isCanonical, name, label }: Vertex): string => (isCanonical ? name : `_:b${label}`);

/** Each order in turn, starting with the given one, as the same array. */
function* permutations<Item>(items: Item[]): Generator<readonly Item[]> {
  const counters = items.map(() => 0);
  yield items;
  for (let at = 1; at < items.length; ) {
    if (counters[at] === at) counters[at++] = 0;
    else {
      const other = at % 2 === 0 ? 0 : counters[at];
      [items[at], items[other]] = [items[other], items[at]];
      counters[at]++;
      at = 1;
      yield items;
    }
  }
}

function countsOf(vertices: readonly Vertex[]): Map<Vertex, number> {
  const counts = new Map<Vertex, number>();
  for (const vertex of vertices) counts.set(vertex, (counts.get(vertex) ?? 0) + 1);
  return counts;
}

/** The least text that the labels of a group can make, if those of `fresh` must first appear in that order. */
function leastOrder(counts: ReadonlyMap<Vertex, number>, fresh: readonly Vertex[]): string {
  // What follows a label starts with `_`, so `_:b10` comes before `_:b1`.
  const descending = (a: Vertex, b: Vertex): number => compareText(`${termOf(b)}_`, `${termOf(a)}_`);
  const isFresh = new Set(fresh);
  const waiting = [...counts.keys()].filter((vertex) => !isFresh.has(vertex)).sort(descending);
  let text = '';
  const writeWaiting = (): void => {
    const vertex = waiting.pop() as Vertex;
    text += termOf(vertex).repeat((counts.get(vertex) as number) - Number(isFresh.has(vertex)));
  };
  for (const vertex of fresh) {
    while (waiting.length > 0 && descending(waiting[waiting.length - 1], vertex) > 0) writeWaiting();
    text += termOf(vertex);
    if (counts.get(vertex) === 1) continue;
    waiting.splice(waiting.findLastIndex((other) => descending(other, vertex) < 0) + 1, 0, vertex);
  }
  while (waiting.length > 0) writeWaiting();
  return text;
}

/** Blank nodes without canonical labels that are linked to each other. The hash of any of them labels all. */
export class Cluster {
  readonly #nodes: BlankNodes;
  readonly #vertices = new Map<number, Vertex>();
  /** Whether the links are in more than one graph, or in one that a blank node names. */
  readonly #spansGraphs: boolean;
  /** The temporary issuer: each vertex is at the index of its label. */
  readonly #labelled: Vertex[] = [];
  #steps = 0;
  #cost = 0;
  /** How many searches of permutations are under way. */
  #searches = 0;
  /** Neighbours that were taken to be independent, and are not. Every hash is void until their search knows. */
  #entangled: readonly Vertex[] | undefined;

  constructor(nodes: BlankNodes, member: number) {
    this.#nodes = nodes;
    const { quads, groundCount } = nodes.dataset;
    const roles = new Map<string, Role>();
    const graphs = new Set<number>();
    this.#vertexOf(member);
    // A map is iterated through what is added on the way.
    for (const vertex of this.#vertices.values()) {
      for (const { node, role: text, quad } of vertex.isCanonical ? [] : nodes.linksOf(vertex.node)) {
        const role = roles.get(text) ?? { text, hashes: new Map() };
        roles.set(text, role);
        graphs.add(quads[4 * quad + 3]);
        vertex.edges.push({ to: this.#vertexOf(node), role, quad });
      }
    }
    this.#spansGraphs = graphs.size > 1 || [...graphs].some((graph) => graph >= groundCount);
  }

  get members(): number[] {
    return [...this.#vertices.values()].filter(({ isCanonical }) => !isCanonical).map(({ node }) => node);
  }

  /** Hashes a member, or gives `undefined` as soon as that has cost more than is allowed. */
  async labelFrom(member: number, allowance: number, pacer: Pacer): Promise<Labelling | undefined> {
    const start = this.#vertexOf(member);
    this.#cutBack(0);
    this.#issue(start);
    this.#cost = 0;
    const stack = [this.#hash(start)];
    let hash = '';
    while (stack.length > 0) {
      const { done, value } = stack[stack.length - 1].next(hash);
      if (done) {
        stack.pop();
        hash = value;
      } else if (value) stack.push(this.#hash(value));
      if (this.#cost > allowance) return undefined;
      if (this.#steps < STEPS_BETWEEN_PAUSES) continue;
      this.#steps = 0;
      if (pacer.due) await pacer.pause();
    }
    const { rank, labelled } = this.#choice(hash, 0);
    return { rank, nodes: labelled.map(({ node }) => node), cost: this.#cost };
  }

  #vertexOf(node: number): Vertex {
    const known = this.#vertices.get(node);
    if (known) return known;
    const { canonical, hashes } = this.#nodes;
    const isCanonical = canonical[node] !== NONE;
    const name = isCanonical ? `_:c14n${canonical[node]}` : hashes[node];
    const vertex: Vertex = { node, edges: [], name, isCanonical, label: NONE, undecidedAmong: undefined };
    this.#vertices.set(node, vertex);
    return vertex;
  }

  #issue(vertex: Vertex): void {
    vertex.label = this.#labelled.push(vertex) - 1;
  }

  #cutBack(length: number): void {
    while (this.#labelled.length > length) (this.#labelled.pop() as Vertex).label = NONE;
  }

  #spend(steps: number): void {
    this.#steps += steps;
    this.#cost += this.#searches > 0 ? steps * PERMUTING_COST : steps;
  }

  /** What has been labelled since `from`, as the outcome of a path. `also` was labelled before. */
  #choice(path: string, from: number, also: readonly Vertex[] = []): Choice {
    const labelled = this.#labelled.slice(from);
    if (!this.#spansGraphs) return { path, rank: path, labelled };
    const lines = [...also, ...labelled].flatMap(({ edges }) => edges.map(({ quad }) => this.#lineOf(quad)));
    this.#spend(lines.length);
    return { path, rank: path + this.#nodes.digest(lines.sort().join('\n')), labelled };
  }

  /** A quad under the present labels, with ranks for its other terms. */
  #lineOf(quad: number): string {
    const { quads, groundCount } = this.#nodes.dataset;
    return Array.from(quads.subarray(4 * quad, 4 * quad + 4), (term) =>
      term < groundCount ? term : termOf(this.#vertexOf(term - groundCount)),
    ).join();
  }

  /** Hash Related Blank Node, section 4.7. */
  #relatedHash({ to, role: { text, hashes } }: Edge): string {
    const key = to.label === NONE ? to.name : to.label;
    let hash = hashes.get(key);
    if (hash === undefined) {
      if (hashes.size === MAX_REMEMBERED) hashes.clear();
      hash = this.#nodes.digest(text + (to.label === NONE ? to.name : termOf(to)));
      hashes.set(key, hash);
    }
    return hash;
  }

  *#hash({ edges }: Vertex): Hashing<string> {
    this.#spend(edges.length);
    for (const { to } of edges) this.#entangled ??= to.undecidedAmong;
    if (this.#entangled) return '';
    const related = edges.map((edge) => ({ hash: this.#relatedHash(edge), to: edge.to }));
    related.sort((a, b) => compareText(a.hash, b.hash));
    let data = '';
    for (let start = 0, end = 0; start < related.length; start = end) {
      const { hash, to } = related[start];
      while (end < related.length && related[end].hash === hash) end++;
      data += hash;
      if (end - start > 1) data += yield* this.#leastPath(related.slice(start, end).map(({ to }) => to));
      else if (to.isCanonical || to.label !== NONE) data += termOf(to);
      else {
        this.#issue(to);
        data += `${termOf(to)}${termOf(to)}<${yield to}>`;
      }
      if (this.#entangled) return '';
    }
    return this.#nodes.digest(data);
  }

  /** Steps 5.2 to 5.6, for neighbours that have the same related hash. */
  *#leastPath(group: readonly Vertex[]): Hashing<string> {
    const counts = countsOf(group);
    const fresh = [...counts.keys()].filter(({ isCanonical, label }) => !isCanonical && label === NONE);
    if (fresh.length < 2) return yield* this.#pathOf(counts, fresh);
    if (fresh.every((vertex) => counts.get(vertex) === counts.get(fresh[0]))) {
      const from = this.#labelled.length;
      for (const vertex of fresh) this.#issue(vertex);
      const path = leastOrder(counts, fresh) + (yield* this.#placeOneByOne(fresh, from));
      if (this.#entangled !== fresh) return path;
      this.#entangled = undefined;
      this.#cutBack(from);
    }
    return yield* this.#permute(counts, fresh);
  }

  /** The path of one order. It may stop short once it is greater than `toBeat`. */
  *#pathOf(counts: ReadonlyMap<Vertex, number>, fresh: readonly Vertex[], toBeat?: string): Hashing<string> {
    for (const vertex of fresh) this.#issue(vertex);
    let path = leastOrder(counts, fresh);
    for (const vertex of fresh) {
      if (this.#entangled || (toBeat !== undefined && path > toBeat)) break;
      path += `${termOf(vertex)}<${yield vertex}>`;
    }
    return path;
  }

  *#permute(counts: ReadonlyMap<Vertex, number>, fresh: Vertex[]): Hashing<string> {
    const from = this.#labelled.length;
    let best: Choice | undefined;
    this.#searches++;
    for (const order of permutations(fresh)) {
      this.#spend(counts.size);
      const path = yield* this.#pathOf(counts, order, best?.path);
      if (this.#entangled) break;
      const choice = best && path > best.path ? best : this.#choice(path, from);
      if (!best || choice.rank < best.rank) best = choice;
      this.#cutBack(from);
      yield undefined;
    }
    this.#searches--;
    for (const vertex of best && !this.#entangled ? best.labelled : []) this.#issue(vertex);
    return best?.path ?? '';
  }

  /**
   * Gives each label from `from` on to the vertex that has the least hash with it. Vertices that tie for one
   * label would tie for all, so one of each kind is tried. It fails by setting `#entangled`.
   */
  *#placeOneByOne(fresh: readonly Vertex[], from: number): Hashing<string> {
    for (const vertex of fresh) vertex.undecidedAmong = fresh;
    let kinds = fresh.map((vertex) => [vertex]);
    let path = '';
    for (let label = from; kinds.length > 0; label++) {
      const length = this.#labelled.length;
      const kindsByRank = new Map<string, Vertex[]>();
      let best: Choice | undefined;
      for (const kind of kinds) {
        const vertex = kind[kind.length - 1];
        vertex.undecidedAmong = undefined;
        vertex.label = label;
        const hash = yield vertex;
        if (this.#entangled) break;
        const choice = this.#choice(hash, length, [vertex]);
        if (!best || choice.rank < best.rank) best = choice;
        const same = kindsByRank.get(choice.rank);
        if (same) same.push(...kind);
        else kindsByRank.set(choice.rank, kind);
        this.#cutBack(length);
        vertex.undecidedAmong = fresh;
      }
      if (!best || this.#entangled) break;
      // The last of each kind is next, and among equals the first of the input should be.
      if (label === from) for (const kind of kindsByRank.values()) kind.reverse();
      const winner = kindsByRank.get(best.rank)?.pop() as Vertex;
      winner.undecidedAmong = undefined;
      this.#labelled[label] = winner;
      for (const vertex of best.labelled) this.#issue(vertex);
      path += `${termOf(winner)}<${best.path}>`;
      kinds = [...kindsByRank.values()].filter((kind) => kind.length > 0);
    }
    for (const vertex of fresh) vertex.undecidedAmong = undefined;
    // An attempt that failed has overwritten some of the issuer, which must hold each of them to be cut back.
    if (this.#entangled) for (const [at, vertex] of fresh.entries()) this.#labelled[from + at] = vertex;
    return path;
  }
}
