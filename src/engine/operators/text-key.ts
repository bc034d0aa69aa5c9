/** Keys on which a hash join finds all the pairs whose `STR` is the same. They are made from encodings. */
import { passingArray } from '../../ids/rows.ts';
import { decodeValue, encodeValue } from '../../value/encoding.ts';
import { lexicalForm } from '../../value/literal.ts';
import type { Packed } from '../../value/packed.ts';
import { type Literal, TYPE_ID } from '../../value/value.ts';
import { hashWords, viewOf } from '../../value/words.ts';
import { idsOf, keepRows, withColumn } from '../batch.ts';
import type { Execution } from '../execution.ts';
import { plain } from '../expression/function.ts';
import { type Operator, oneForEach } from '../operator.ts';
import type { Action } from '../physical.ts';
import type { Variable } from '../plan.ts';
import { COUNTS } from '../terms/id-space.ts';

/** Bytes are stored raw, and not as their text. */
function hashOfBytes(bytes: Uint8Array, start: number, end: number): number {
  const text = encodeValue(plain(lexicalForm(decodeValue(bytes, start, end) as Literal)));
  return hashWords(viewOf(text), 1, text.length);
}

/** For each value that has a text, sets its flag, and its key to the id of a count. */
function hashTexts(
  { count, bytes, offsets }: Packed,
  firstCount: number,
  keys: Uint32Array,
  flags: Uint8Array,
): void {
  const view = viewOf(bytes);
  for (let at = 0; at < count; at++) {
    const start = offsets[at];
    const end = offsets[at + 1];
    const typeId = bytes[start];
    if (start === end || typeId === TYPE_ID.blank || typeId === TYPE_ID.triple) continue;
    const head = typeId === TYPE_ID.lang || typeId === TYPE_ID.typed ? bytes.indexOf(0, start) : start;
    const hash = typeId === TYPE_ID.bytes ? hashOfBytes(bytes, start, end) : hashWords(view, head + 1, end);
    keys[at] = firstCount + (hash & (COUNTS - 1));
    flags[at] = 1;
  }
}

export function textKey(
  { source, terms }: Execution,
  { from, key }: Action<'textKey'>,
  keep: readonly Variable[],
): Operator {
  return oneForEach(async (batch) => {
    const [keys, flags] = [passingArray(batch.length), new Uint8Array(batch.length)];
    let start = 0;
    for (const ids of await source.sliceBySize(idsOf(batch, from), 1)) {
      hashTexts(
        await terms.encodingsOf(ids),
        terms.space.firstCount,
        keys.subarray(start),
        flags.subarray(start),
      );
      start += ids.length;
    }
    return keepRows(withColumn(batch, key, keys), keep, flags);
  });
}
