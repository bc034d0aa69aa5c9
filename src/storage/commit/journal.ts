/** The body of a log record: the values and quads that one commit changed, and its note. */
import { RowSet } from '../../ids/row-set.ts';
import { concatRows, filterRows, NO_ROWS } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { ByteReader, ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import { PackedList } from '../../value/packed.ts';
import { Interner } from '../dictionary/interner.ts';
import { updateIndexes } from '../indexes/update.ts';
import { readRows, writeRows } from '../pages/columns.ts';
import type { State } from '../state.ts';
import type { Difference } from '../tree/diff.ts';
import type { Action } from '../tree/edit.ts';

const ENTRY_TYPE = { value: 1, insert: 2, remove: 3, note: 5 } as const;
const ENTRY_QUADS = 65_536;

/** What the maker of a commit says of it. */
export interface Note {
  readonly message?: string | undefined;
  readonly author?: string | undefined;
}

export interface TimedNote extends Note {
  /** In milliseconds since 1970. It never falls from one commit to the next. */
  readonly time: number;
}

/** Quads that were really added, or really removed. */
export interface Edit {
  readonly kind: Action;
  readonly quads: Uint32Array;
}

export type JournalEntry =
  | { readonly kind: 'value'; readonly encoding: Uint8Array }
  | { readonly kind: 'note'; readonly note: TimedNote }
  | Edit;

const encoder = new TextEncoder();
const scratch = new ByteWriter();

export function writeNote(writer: ByteWriter, { time, message, author }: TimedNote): void {
  writer.varint(time);
  for (const text of [message, author]) {
    if (text) writer.sized(encoder.encode(text));
    else writer.byte(0);
  }
}

export function readNote(reader: ByteReader): TimedNote {
  const [time, message, author] = [reader.varint(), decodeUtf8(reader.sized()), decodeUtf8(reader.sized())];
  return { time, ...(message && { message }), ...(author && { author }) };
}

function writeEdit(writer: ByteWriter, kind: Action, quads: Uint32Array): void {
  for (let at = 0; at < quads.length; at += 4 * ENTRY_QUADS) {
    writer.byte(ENTRY_TYPE[kind]);
    writeRows(writer, quads.length <= 4 * ENTRY_QUADS ? quads : quads.subarray(at, at + 4 * ENTRY_QUADS), 4);
  }
}

/** Writes it as entries of a journal. */
export function writeDifference(writer: ByteWriter, { added, removed }: Difference): void {
  writeEdit(writer, 'remove', removed);
  writeEdit(writer, 'insert', added);
}

export function writeJournal(
  values: readonly Uint8Array[],
  change: Difference,
  note: TimedNote | undefined,
): Uint8Array {
  const writer = scratch;
  writer.length = 0;
  for (const encoding of values) {
    writer.byte(ENTRY_TYPE.value);
    writer.sized(encoding);
  }
  writeDifference(writer, change);
  if (note) {
    writer.byte(ENTRY_TYPE.note);
    writeNote(writer, note);
  }
  return writer.bytes.slice(0, writer.length);
}

export function readJournal(reader: ByteReader): JournalEntry[] {
  const entries: JournalEntry[] = [];
  while (reader.at < reader.end) {
    const type = reader.byte();
    if (type === ENTRY_TYPE.value) entries.push({ kind: 'value', encoding: reader.sized() });
    else if (type === ENTRY_TYPE.insert) entries.push({ kind: 'insert', quads: readRows(reader, 4) });
    else if (type === ENTRY_TYPE.remove) entries.push({ kind: 'remove', quads: readRows(reader, 4) });
    else if (type === ENTRY_TYPE.note) entries.push({ kind: 'note', note: readNote(reader) });
    else throw new RangeError('an entry has an unknown type');
  }
  return entries;
}

export function editsOf({ added, removed }: Difference): Edit[] {
  return [
    { kind: 'remove', quads: removed },
    { kind: 'insert', quads: added },
  ];
}

export function inverse({ added, removed }: Difference): Difference {
  return { added: removed, removed: added };
}

/** What is left of some entries once the edits that undo each other are dropped. Their order does not matter. */
export function netEffect(entries: readonly JournalEntry[]): Difference {
  const edits = entries.filter((entry): entry is Edit => 'quads' in entry && entry.quads.length > 0);
  if (edits.every(({ kind }) => kind === edits[0].kind)) {
    const all = concatRows(edits.map(({ quads }) => quads));
    return edits[0]?.kind === 'insert' ? { added: all, removed: NO_ROWS } : { added: NO_ROWS, removed: all };
  }
  const set = new RowSet(4);
  const balances: number[] = [];
  for (const { kind, quads } of edits) {
    for (let at = 0; at < quads.length; at += 4) {
      const number = set.add(quads, at);
      balances[number] = (balances[number] ?? 0) + (kind === 'insert' ? 1 : -1);
    }
  }
  const withBalance = (balance: number): Uint32Array =>
    filterRows(set.rows, 4, (at) => balances[at / 4] === balance);
  return { added: withBalance(1), removed: withBalance(-1) };
}

export function netEffectOf(journal: Uint8Array): Difference {
  return netEffect(readJournal(new ByteReader(journal)));
}

/** Applies entries to the state that they were recorded on. Neighbours of one kind take one pass. */
export async function replay(before: State, entries: readonly JournalEntry[], pacer: Pacer): Promise<State> {
  const values = new PackedList();
  const passes: { action: Action; parts: Uint32Array[] }[] = [];
  for (const entry of entries) {
    if (entry.kind === 'note') continue;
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
