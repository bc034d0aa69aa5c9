/**
 * The contract of a derived index. A kind says which rows follow from which quads, and the rest is common to all:
 * building, applying a change, bulk loads, `compact`, `backup`, `restore` and `stats`.
 */

import { NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import type { Soon } from '../../soon.ts';
import { visitEntries } from '../dictionary/entries.ts';
import { findIris } from '../dictionary/find.ts';
import type { ValuePage } from '../pages/page.ts';
import type { DerivedIndex, State } from '../state.ts';
import { inBulk } from '../tree/merge.ts';
import { containsKeys, scanPrefix } from '../tree/probe.ts';

/** An entry is a value's whole encoding, or that of a large value in the dictionary. */
export type EntryVisitor = (page: Pick<ValuePage, 'entries'>, slot: number, at: number) => void;

/** Some quads of a change. Their values may not be in the dictionary yet, or be slow to read from it. */
export interface Batch {
  /** As rows of POSG, which are mostly sorted. */
  readonly posg: Uint32Array;
  /** It has the chunks of their large values. If they are being removed, it is without them. */
  readonly state: State;
  /** Whether they are being written or indexed anew. A quad that a kind cannot take is then an error, and otherwise left out. */
  readonly isNew: boolean;
  /** Visits the entry of each id, in turn. All must be ids of these quads. */
  visitEntries(ids: Uint32Array, visit: EntryVisitor): Soon<void>;
}

/** Sorted POSG rows whose values are in the state. */
export function storedBatch(state: State, posg: Uint32Array, isNew = false): Batch {
  return { posg, state, isNew, visitEntries: (ids, visit) => visitEntries(state, ids, visit) };
}

/** The state's quads with some predicates, or all, as rows of POSG and some at a time. The last batch may be empty. */
export function quadsOf(
  state: State,
  predicates: readonly string[] | undefined,
): AsyncGenerator<Uint32Array> {
  async function* scan(): AsyncGenerator<Uint32Array> {
    const ids = predicates && (await findIris(state, predicates)).sort();
    for (const prefix of ids ? Array.from(ids, (id) => Uint32Array.of(id)) : [NO_ROWS])
      yield* scanPrefix(state.posg, prefix);
  }
  return inBulk(scan(), state.posg.pager.tuning.runQuads);
}

/** As many rows as fit in memory together. Those of a later portion may lie anywhere among them, or repeat them. */
export interface Portion {
  /** For each tree, sorted and distinct. */
  readonly rows: readonly Uint32Array[];
  readonly next?: (() => Promise<Portion>) | undefined;
}

export interface TreeShape {
  readonly width: number;
  /** The columns that hold ids, or 0. Ids are only ever renumbered in a way that keeps their order. */
  readonly idColumns: readonly number[];
}

export interface IndexKind {
  /** It must rise whenever the same quads would give other rows. An index with another is stale. */
  readonly codeVersion: number;
  /** For a kind whose rows also depend on libraries or on the runtime. */
  readonly tools?: {
    /** What an index records whenever it is changed here. */
    readonly current: DerivedIndex['tools'];
    /** Whether the current ones would give the rows that the index has. */
    wouldAgree(index: DerivedIndex): boolean;
  };
  /** For a kind that does better once it has seen some of the data. An index is fitted once, and built anew for that. */
  readonly fitting?: {
    /** An index without a fit is due for one when its first tree has so many rows. */
    dueAt(state: State): number;
    /** `undefined` if there is too little to go by, and `null` if the rows are best as they are without a fit. */
    of(definition: unknown, state: State): Promise<unknown>;
  };
  /** The predicates whose quads can have rows, unless all can. */
  predicatesOf?(definition: unknown): readonly string[] | undefined;
  shapesOf(definition: unknown): readonly TreeShape[];
  /** The rows that the quads need. A quad may be in the store already. */
  rowsToAdd(index: DerivedIndex, batch: Batch, pacer: Pacer): Promise<Portion>;
  /** The rows that no quad needs any more. */
  rowsToRemove(index: DerivedIndex, batch: Batch, pacer: Pacer): Promise<Portion>;
  /** What is wrong with an index of a state whose other parts are sound, if anything is. */
  check(index: DerivedIndex, state: State, pacer: Pacer): Promise<string | undefined>;
}

export const LACKS_A_ROW = 'it lacks a row of some quad';

/** How many rows some portions have, and whether the index has them all. It reads every page that adding them would change. */
export async function findRows(
  { trees }: DerivedIndex,
  first: Portion,
): Promise<{ count: number; hasAll: boolean }> {
  let [count, hasAll] = [0, true];
  for (let portion: Portion | undefined = first; portion; portion = await portion.next?.()) {
    for (const [at, rows] of portion.rows.entries()) {
      count += rows.length / trees[at].width;
      if (rows.length > 0 && (await containsKeys(trees[at], rows, trees[at].width)).includes(0))
        hasAll = false;
    }
  }
  return { count, hasAll };
}
