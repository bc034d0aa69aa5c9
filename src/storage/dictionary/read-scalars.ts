/**
 * From ids to scalars. Those that have been read are cached in blocks of consecutive ids, since going to a page
 * for each would take longer than the arithmetic that they are wanted for.
 */
import { FIRST_VALUE_ID } from '../../ids/reserved.ts';
import { passingArray } from '../../ids/rows.ts';
import type { Soon } from '../../soon.ts';
import { Scalars, TAG, tagOfType } from '../../value/scalars.ts';
import type { Page, Ref, ValuePage } from '../pages/page.ts';
import type { State } from '../state.ts';
import { largeEntry, pageIndexOf, slotOf, visitPages } from './entries.ts';

const BLOCK_BITS = 11;
const BLOCK_IDS = 1 << BLOCK_BITS;

/** Fewer ids are not worth a block each. */
const MANY_IDS = 64;

/** The blocks whose last page has not been stored yet. */
const ofDirtyPages = new WeakMap<Page, Scalars>();

/** A dictionary only grows, so all the states that share the last page of a block agree on the whole block. */
function lastPageOf({ values }: State, block: number): Ref | undefined {
  return values.peekRef(Math.min(pageIndexOf(FIRST_VALUE_ID + (block + 1) * BLOCK_IDS), values.count) - 1);
}

/** The tag of an id that has not been read is 0. */
function cachedBlock(state: State, block: number): Scalars | undefined {
  const page = lastPageOf(state, block);
  return typeof page === 'number' ? state.values.pager.cache.scalarsOf(page) : page && ofDirtyPages.get(page);
}

function newBlock(state: State, block: number): Scalars {
  const scalars = new Scalars(Math.min(BLOCK_IDS, state.valueCount - block * BLOCK_IDS));
  const page = lastPageOf(state, block);
  if (typeof page === 'number') state.values.pager.cache.setScalars(page, scalars);
  else if (page) ofDirtyPages.set(page, scalars);
  return scalars;
}

const NO_SCALARS = new Scalars(0);

/** Sets those that are cached, and gives the places of the other ids of stored values. */
function readCached(state: State, ids: Uint32Array, { tags, numbers }: Scalars): number[] {
  const { valueCount } = state;
  const missing: number[] = [];
  let block = -1;
  let { tags: knownTags, numbers: knownNumbers } = NO_SCALARS;
  for (let at = 0; at < ids.length; at++) {
    const number = ids[at] - FIRST_VALUE_ID;
    if (number < 0 || number >= valueCount) continue;
    if (number >>> BLOCK_BITS !== block) {
      block = number >>> BLOCK_BITS;
      ({ tags: knownTags, numbers: knownNumbers } = cachedBlock(state, block) ?? NO_SCALARS);
    }
    const slot = number & (BLOCK_IDS - 1);
    const tag = slot < knownTags.length ? knownTags[slot] : 0;
    tags[at] = tag;
    if (tag >= TAG.boolean) numbers[at] = knownNumbers[slot];
    else if (tag === 0) missing.push(at);
  }
  return missing;
}

function decodeScalar(page: ValuePage, slot: number, target: Scalars, at: number): void {
  const { bytes, offsets } = page.entries;
  const large = largeEntry(page, slot);
  if (large) target.tags[at] = tagOfType(large.typeId);
  else target.setEncoded(at, bytes, offsets[slot], offsets[slot + 1]);
}

/** Sets the scalar of each id of a stored value. */
export function readScalars(state: State, ids: Uint32Array, target: Scalars): Soon<void> {
  const missing = readCached(state, ids, target);
  if (missing.length === 0) return;
  const wanted = passingArray(missing.length);
  for (let at = 0; at < wanted.length; at++) wanted[at] = ids[missing[at]];
  return visitPages(state, wanted, (page, from, to) => {
    const block = (wanted[from] - FIRST_VALUE_ID) >>> BLOCK_BITS;
    const known = cachedBlock(state, block) ?? (ids.length >= MANY_IDS ? newBlock(state, block) : undefined);
    for (let at = from; at < to; at++) {
      const place = (wanted[at] - FIRST_VALUE_ID) & (BLOCK_IDS - 1);
      if (!known) decodeScalar(page, slotOf(wanted[at]), target, missing[at]);
      else if (known.tags[place] === 0) decodeScalar(page, slotOf(wanted[at]), known, place);
      if (known) target.set(missing[at], known.tags[place], known.numbers[place]);
    }
  });
}
