/** Which rankings a store keeps, and when one is worth making. */
import type { NodeOrder, NodeQuery } from '../../node-access.ts';
import type { Pacer } from '../../pacer.ts';
import type { Pager } from '../../storage/pages/pager.ts';
import type { State } from '../../storage/state.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import { rowsIn } from './domain.ts';
import type { EntryMaker } from './entries.ts';
import { type Extent, leastBytes, type Ranking, rankingOf } from './ranking.ts';

const MOST_ORDERS = 256;

/** Ranking a node costs about as much as reading so many rows of its keys. */
const ROWS_PER_NODE = 16;

/** The most recently used come last. All the states of an open store have one pager. */
const places = new WeakMap<Pager, Map<string, RankingPlace>>();

function nameOf({ graph, domain }: NodeQuery, { keys, isDescending }: NodeOrder): string {
  const parts = 'type' in domain ? ['a', domain.type.value] : domain.predicates.map(({ value }) => value);
  for (const key of keys) {
    const fallback = key.fallback ? JSON.stringify(formatTerm(key.fallback)) : '';
    parts.push(
      `|${key.isInverse} ${key.isDescending} ${key.predicate.value} ${key.choice?.name} ${fallback}`,
    );
  }
  return `${graph.kind} ${graph.kind === 'default' ? '' : graph.value} ${isDescending} ${parts.join(' ')}`;
}

/** Rankings may take as much memory again as half the cache. */
export const roomFor = (state: State): number => state.spog.pager.tuning.cacheBytes / 2;

/** What a store knows of one order of one domain. */
export class RankingPlace {
  readonly #all: Map<string, RankingPlace>;
  #ranking: Ranking | undefined;
  /** The rows that queries have worked through for want of it. */
  #debt = 0;
  /** It has proved too large, with `leastBytes` at this. */
  #tooLargeAt = Infinity;
  #making: Promise<unknown> | undefined;

  private constructor(all: Map<string, RankingPlace>) {
    this.#all = all;
  }

  static of(state: State, query: NodeQuery, order: NodeOrder): RankingPlace {
    const all = places.get(state.spog.pager) ?? new Map<string, RankingPlace>();
    places.set(state.spog.pager, all);
    const name = nameOf(query, order);
    const place = all.get(name) ?? new RankingPlace(all);
    all.delete(name);
    all.set(name, place);
    if (all.size > MOST_ORDERS) all.delete(all.keys().next().value as string);
    return place;
  }

  /** One from which that of the state can be had. */
  near(state: State): Ranking | undefined {
    return this.#ranking?.idSpace === state.idSpace ? this.#ranking : undefined;
  }

  /** Whether one would fit, and cost no more than about what has been spent without it, with a query of `cost` rows. */
  isDue(state: State, extent: Extent, cost: number): boolean {
    const bytes = leastBytes(extent);
    const work = extent.domain.size + rowsIn(extent.keys) / ROWS_PER_NODE;
    return bytes <= Math.min(roomFor(state), this.#tooLargeAt / 2) && 2 * (this.#debt + cost) >= work;
  }

  noteScan(cost: number): void {
    this.#debt += cost;
  }

  /**
   * The ranking of the maker's state, if it fits. That of a transaction is not kept, since its ids will mean other
   * values if it is undone.
   */
  async obtain(
    maker: EntryMaker,
    extent: Extent,
    isKept: boolean,
    pacer: Pacer,
  ): Promise<Ranking | undefined> {
    while (this.#making) await pacer.race(this.#making);
    const { state } = maker;
    const old = this.near(state);
    if (old?.state.deref() === state) return old;
    const making = rankingOf(maker, extent, old, roomFor(state), pacer);
    if (!isKept) return making;
    this.#making = making
      .then((ranking) => this.#keep(ranking, extent, roomFor(state)))
      // The failure is the caller's alone: those who wait try for themselves.
      .catch(() => {})
      .then(() => {
        this.#making = undefined;
      });
    await this.#making;
    return making;
  }

  #keep(ranking: Ranking | undefined, extent: Extent, room: number): void {
    this.#ranking = ranking;
    this.#debt = 0;
    if (!ranking) this.#tooLargeAt = leastBytes(extent);
    let left = room - (ranking?.bytes ?? 0);
    for (const other of [...this.#all.values()].reverse()) {
      if (other === this || !other.#ranking) continue;
      if (other.#ranking.bytes <= left) left -= other.#ranking.bytes;
      else other.#ranking = undefined;
    }
  }
}
