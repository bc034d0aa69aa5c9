/**
 * The contract of a derived index. A kind says which rows follow from which quads, and the rest is common to all:
 * building, applying a change, bulk loads, `compact`, `backup`, `restore` and `stats`.
 */
import type { Pacer } from '../../pacer.ts';
import type { Soon } from '../../soon.ts';
import type { ValuePage } from '../pages/page.ts';
import type { DerivedIndex, State } from '../state.ts';

/** An entry is a value's whole encoding, or that of a large value in the dictionary. */
export type EntryVisitor = (page: Pick<ValuePage, 'entries'>, slot: number, at: number) => void;

/** Some quads of a change. Their values may not be in the dictionary yet, or be slow to read from it. */
export interface Batch {
  /** As rows of POSG, which are mostly sorted. */
  readonly posg: Uint32Array;
  /** Visits the entry of each id, in turn. All must be ids of these quads. */
  visitEntries(ids: Uint32Array, visit: EntryVisitor): Soon<void>;
}

export interface TreeShape {
  readonly width: number;
  /** The columns that hold ids, or 0. Ids are only ever renumbered in a way that keeps their order. */
  readonly idColumns: readonly number[];
}

export interface IndexKind {
  /** It must rise whenever the same quads would give other rows. An index with another is stale. */
  readonly codeVersion: number;
  readonly shapes: readonly TreeShape[];
  /** For each tree, the sorted, distinct rows that the quads need. A quad may be in the store already. */
  rowsToAdd(index: DerivedIndex, batch: Batch, pacer: Pacer): Promise<Uint32Array[]>;
  /** For each tree, the sorted, distinct rows that no quad needs any more. `state` is without the batch. */
  rowsToRemove(index: DerivedIndex, batch: Batch, state: State, pacer: Pacer): Promise<Uint32Array[]>;
  /** What is wrong with rows that no quad needs, if there are any. */
  findSurplus(index: DerivedIndex, state: State, pacer: Pacer): Promise<string | undefined>;
}
