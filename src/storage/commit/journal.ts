/** The body of a log record: the values and quads that one commit changed, in order. */

import { concatRows } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { type ByteReader, ByteWriter } from '../../value/byte-buffer.ts';
import { type Packed, PackedList } from '../../value/packed.ts';
import { Interner } from '../dictionary/interner.ts';
import { updateIndexes } from '../indexes/update.ts';
import { readRows, writeRows } from '../pages/columns.ts';
import type { State } from '../state.ts';
import type { Action } from '../tree/edit.ts';

const ENTRY_TYPE = { value: 1, insert: 2, remove: 3 } as const;

export type JournalEntry =
  | { readonly kind: 'value'; readonly encoding: Uint8Array }
  | { readonly kind: Action; readonly quads: Uint32Array };

/** Writes a log record, until it would be too large to be worth logging. */
export class Journal {
  readonly #writer = new ByteWriter();
  readonly #maxBytes: number;
  #isAbandoned = false;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** `undefined` if the commit must be a checkpoint instead. */
  get body(): Uint8Array | undefined {
    return this.#isAbandoned ? undefined : this.#writer.view();
  }

  /** Gives a function that takes back what is recorded from now on. */
  savepoint(): () => void {
    const [length, isAbandoned] = [this.#writer.length, this.#isAbandoned];
    return () => {
      this.#writer.length = length;
      this.#isAbandoned = isAbandoned;
    };
  }

  /** For a change that a log record cannot describe. */
  abandon(): void {
    this.#isAbandoned = true;
  }

  values({ bytes, offsets }: Packed, chosen: readonly number[]): void {
    for (const index of chosen) {
      if (!this.#hasRoom(offsets[index + 1] - offsets[index])) return;
      this.#writer.byte(ENTRY_TYPE.value);
      this.#writer.sized(bytes, offsets[index], offsets[index + 1]);
    }
  }

  quads(action: Action, quads: Uint32Array): void {
    if (quads.length === 0 || !this.#hasRoom(quads.byteLength)) return;
    this.#writer.byte(ENTRY_TYPE[action]);
    writeRows(this.#writer, quads, 4);
  }

  #hasRoom(bytes: number): boolean {
    if (this.#writer.length + bytes > this.#maxBytes) this.abandon();
    return !this.#isAbandoned;
  }
}

export function readJournal(reader: ByteReader): JournalEntry[] {
  const entries: JournalEntry[] = [];
  while (reader.at < reader.end) {
    const type = reader.byte();
    if (type === ENTRY_TYPE.value) entries.push({ kind: 'value', encoding: reader.sized() });
    else if (type === ENTRY_TYPE.insert) entries.push({ kind: 'insert', quads: readRows(reader, 4) });
    else if (type === ENTRY_TYPE.remove) entries.push({ kind: 'remove', quads: readRows(reader, 4) });
    else throw new RangeError('an entry has an unknown type');
  }
  return entries;
}

/** Applies entries to the state that they were recorded on. Neighbours of one kind take one pass. */
export async function replay(before: State, entries: readonly JournalEntry[], pacer: Pacer): Promise<State> {
  const values = new PackedList();
  const passes: { action: Action; parts: Uint32Array[] }[] = [];
  for (const entry of entries) {
    if (entry.kind === 'value') values.push(entry.encoding, 0, entry.encoding.length);
    else if (passes.at(-1)?.action === entry.kind) passes[passes.length - 1].parts.push(entry.quads);
    else passes.push({ action: entry.kind, parts: [entry.quads] });
  }
  const interner = new Interner(before);
  let state = await interner.finish((await interner.intern(before, values)).state, pacer);
  for (const { action, parts } of passes)
    ({ state } = await updateIndexes(state, action, concatRows(parts), pacer));
  return state;
}
