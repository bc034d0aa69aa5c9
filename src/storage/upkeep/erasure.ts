import { excerpt, QuadratError } from '../../errors.ts';
import { FIRST_VALUE_ID, NO_ID } from '../../ids/reserved.ts';
import { filterRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { compareBytes } from '../../value/byte-buffer.ts';
import { encodeValue, tripleParts } from '../../value/encoding.ts';
import { TYPE_ID, type Value } from '../../value/value.ts';
import { largeEntry, visitEntries } from '../dictionary/entries.ts';
import { findValues } from '../dictionary/find.ts';
import { readEncodings } from '../dictionary/read.ts';
import { inAnyPosition, inUse, matchQuads } from '../indexes/match.ts';
import { updateIndexes } from '../indexes/update.ts';
import type { PageSink } from '../pages/page-writer.ts';
import { relieve, type State } from '../state.ts';
import type { Difference } from '../tree/diff.ts';
import { inBulk } from '../tree/merge.ts';

const VALUES_AT_ONCE = 4096;

/** Which of the encodings a triple term holds, at any depth, or -1. */
function heldBy(triple: Uint8Array, encodings: readonly Uint8Array[]): number {
  for (const part of tripleParts(triple, 0, triple.length)) {
    const at = encodings.findIndex((each) => each.length === part.length && compareBytes(each, part) === 0);
    const inner = at < 0 && part[0] === TYPE_ID.triple ? heldBy(part, encodings) : at;
    if (inner >= 0) return inner;
  }
  return -1;
}

/** The ids of the values and of the triple terms that hold one, each with the index of that value. */
async function idsHolding(
  state: State,
  values: readonly Value[],
  pacer: Pacer,
): Promise<Map<number, number>> {
  const found = new Map([...(await findValues(state, values))].map((id, at) => [id, at]));
  found.delete(NO_ID);
  const encodings = values.map((value) => encodeValue(value));
  for (let done = 0; done < state.valueCount; done += VALUES_AT_ONCE) {
    const ids = new Uint32Array(Math.min(VALUES_AT_ONCE, state.valueCount - done)).map(
      (_, at) => FIRST_VALUE_ID + done + at,
    );
    const triples: number[] = [];
    await visitEntries(state, ids, (page, slot, at) => {
      const { bytes, offsets } = page.entries;
      if ((largeEntry(page, slot)?.typeId ?? bytes[offsets[slot]]) === TYPE_ID.triple) triples.push(ids[at]);
    });
    for (const id of triples) {
      const { bytes, offsets } = await readEncodings(state, Uint32Array.of(id));
      const held = heldBy(bytes.subarray(0, offsets[1]), encodings);
      if (held >= 0) found.set(id, held);
    }
    await pacer.pause();
  }
  return found;
}

/** Takes some values out of the past, with every quad that had one. */
export class Erasure {
  readonly #ids: ReadonlySet<number>;

  private constructor(ids: Iterable<number>) {
    this.#ids = new Set(ids);
  }

  /** @throws `CONFLICT` if the present still has one of the values. */
  static async of(present: State, values: readonly Value[], pacer: Pacer): Promise<Erasure> {
    if (values.length === 0) return new Erasure([]);
    const holders = await idsHolding(present, values, pacer);
    const ids = Uint32Array.from(holders.keys());
    const used = (await inUse(present, ids)).indexOf(1);
    if (used < 0) return new Erasure(ids);
    const at = holders.get(ids[used]) as number;
    const { kind, value } = values[at];
    const name = typeof value === 'string' ? `"${excerpt(value)}"` : `of the kind ${kind} at index ${at}`;
    throw new QuadratError(
      'CONFLICT',
      `The value ${name} cannot be erased from the past, as a quad of the present still has it, by itself or in a ` +
        'triple term. Delete those quads first, as with deleteNode.',
    );
  }

  without({ added, removed }: Difference): Difference {
    if (this.#ids.size === 0) return { added, removed };
    const others = (quads: Uint32Array): Uint32Array =>
      filterRows(quads, 4, (at) => !quads.subarray(at, at + 4).some((id) => this.#ids.has(id)));
    return { added: others(added), removed: others(removed) };
  }

  async from(before: State, sink: PageSink, pacer: Pacer): Promise<State> {
    let state = before;
    for await (const quads of inBulk(this.#quadsIn(before), before.spog.pager.tuning.runQuads / 4))
      if (quads.length > 0)
        state = await relieve((await updateIndexes(state, 'remove', quads, pacer)).state, sink, pacer);
    return state;
  }

  async *#quadsIn(state: State): AsyncGenerator<Uint32Array> {
    for (const id of this.#ids)
      for (const pattern of inAnyPosition(id, NO_ID)) yield* matchQuads(state, pattern);
  }
}
