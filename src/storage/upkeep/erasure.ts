import { excerpt, QuadratError } from '../../errors.ts';
import { NO_ID } from '../../ids/reserved.ts';
import { filterRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { tripleParts } from '../../value/encoding.ts';
import { hashEncoded } from '../../value/hash.ts';
import { formatValue } from '../../value/term-syntax.ts';
import { TYPE_ID } from '../../value/value.ts';
import { encodeHex } from '../../value/xsd/binary.ts';
import { largeEntry, storedIds, visitEntries } from '../dictionary/entries.ts';
import { findByHash } from '../dictionary/find.ts';
import { readEncodings, readValues } from '../dictionary/read.ts';
import { inAnyPosition, inUse, matchQuads } from '../indexes/match.ts';
import { updateIndexes } from '../indexes/update.ts';
import type { PageSink } from '../pages/page-writer.ts';
import { relieve, type State } from '../state.ts';
import type { Difference } from '../tree/diff.ts';
import { inBulk } from '../tree/merge.ts';

/** Which of the hashes, by their hex, is that of a part of a triple term at any depth. */
function heldBy(triple: Uint8Array, indexes: ReadonlyMap<string, number>): number[] {
  return tripleParts(triple, 0, triple.length).flatMap((part) => {
    const own = indexes.get(encodeHex(hashEncoded(part)));
    return [
      ...(own === undefined ? [] : [own]),
      ...(part[0] === TYPE_ID.triple ? heldBy(part, indexes) : []),
    ];
  });
}

/** The ids of the values and of the triple terms that hold one, each with the index of that value's hash. */
async function idsHolding(
  state: State,
  hashes: readonly Uint8Array[],
  pacer: Pacer,
): Promise<[id: number, index: number][]> {
  const found: [number, number][] = [];
  const indexes = new Map(hashes.map((hash, at) => [encodeHex(hash), at]));
  for (const at of indexes.values()) {
    const id = await findByHash(state, hashes[at]);
    if (id !== NO_ID) found.push([id, at]);
  }
  for (const ids of storedIds(state)) {
    const triples: number[] = [];
    await visitEntries(state, ids, (page, slot, at) => {
      const { bytes, offsets } = page.entries;
      if ((largeEntry(page, slot)?.typeId ?? bytes[offsets[slot]]) === TYPE_ID.triple) triples.push(ids[at]);
    });
    for (const id of triples) {
      const { bytes, offsets } = await readEncodings(state, Uint32Array.of(id));
      for (const at of heldBy(bytes.subarray(0, offsets[1]), indexes)) found.push([id, at]);
    }
    await pacer.pause();
  }
  return found;
}

/** Takes some values out of the past, with every quad that had one. */
export class Erasure {
  /** The indexes of the hashes that no stored value has. */
  readonly notFound: number[];
  readonly #ids: ReadonlySet<number>;

  private constructor(ids: Iterable<number>, notFound: number[]) {
    this.#ids = new Set(ids);
    this.notFound = notFound;
  }

  /** @throws `CONFLICT` if the present still has one of the values. */
  static async of(present: State, hashes: readonly Uint8Array[], pacer: Pacer): Promise<Erasure> {
    const holders = hashes.length === 0 ? [] : await idsHolding(present, hashes, pacer);
    const ids = Uint32Array.from(holders, ([id]) => id);
    const used = (await inUse(present, ids)).indexOf(1);
    if (used >= 0) {
      const [value] = await readValues(present, ids.subarray(used, used + 1));
      const name =
        value && (value.kind === 'bytes' ? `${value.value.length} bytes` : excerpt(formatValue(value)));
      throw new QuadratError(
        'CONFLICT',
        `Nothing was erased from the past, as a quad of the present still has ${name}. Delete its quads first, as with deleteNode.`,
      );
    }
    const found = new Set(holders.map(([, at]) => encodeHex(hashes[at])));
    return new Erasure(
      ids,
      [...hashes.keys()].filter((at) => !found.has(encodeHex(hashes[at]))),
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
