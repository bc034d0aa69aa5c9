/** The log: one numbered record for each commit since the head, and in a shared store for some before it. */
import type { Change } from '../../backend/backend.ts';
import { messageOf, QuadratError } from '../../errors.ts';
import { Pacer } from '../../pacer.ts';
import { loggedAfter } from '../history/history.ts';
import type { Pager } from '../pages/pager.ts';
import { damaged, putRecord, readRecords } from '../pages/records.ts';
import type { State } from '../state.ts';
import { type Head, type Position, readHeadBody, writeHeadBody } from './head.ts';
import { type JournalEntry, netEffect, readJournal, replay } from './journal.ts';
import { LazyState } from './lazy-state.ts';

/** The first byte of the record of a commit that was a checkpoint. No entry of a journal starts with it. */
const CHECKPOINT = 4;
const RECORDS_AT_ONCE = 256;

/** One step from a version to the next. */
export interface Commit {
  readonly version: number;
  /** What it changed, if that was small enough to be written down; or else the state before it. */
  readonly change: { readonly journal: Uint8Array } | { readonly before: State };
  /** If there is a journal, this may be a later state with the same ids. */
  readonly after: LazyState;
}

export function putJournal(version: number, journal: Uint8Array): Change {
  return putRecord('log record', version, (writer) => writer.append(journal));
}

/** Lets another process find what a large commit changed, from the roots before and after it. */
export function putCheckpoint(head: Head): Change {
  return putRecord('log record', head.version, (writer) => {
    writer.byte(CHECKPOINT);
    writeHeadBody(writer, head);
  });
}

/** The numbers after `first`, up to and including `last`. */
export function versionsAfter(first: number, last: number): number[] {
  return Array.from({ length: Math.max(last - first, 0) }, (_, at) => first + 1 + at);
}

/** The position at a later version, with no checkpoint between. */
export async function replayLog(pager: Pager, from: Position, version: number): Promise<Position> {
  if (version === from.version) return from;
  let { logBytes, log } = from;
  const records = await readRecords(
    pager.backend,
    'log record',
    versionsAfter(from.version, version),
    (reader) => {
      logBytes += reader.end;
      const entries = readJournal(reader);
      if (from.head.history.keep === 'none') return entries;
      const last = entries.at(-1);
      if (last?.kind !== 'note') throw new RangeError('it has no time');
      log = loggedAfter(log, last.note, netEffect(entries));
      return entries;
    },
  );
  const state = await replay(await from.state.get(), records.flat(), new Pacer()).catch((error) => {
    if (error instanceof QuadratError) throw error;
    throw damaged(pager.backend, `the log up to record ${version} cannot be applied (${messageOf(error)})`);
  });
  return { version, state: new LazyState(state), head: from.head, logBytes, log };
}

type LogRecord = { readonly journal: Uint8Array; readonly entries: JournalEntry[] } | Head;

/** Each commit after a version, up to another. */
export async function* commitsAfter(pager: Pager, from: Position, last: number): AsyncGenerator<Commit> {
  const pacer = new Pacer();
  let [version, before] = [from.version, await from.state.get()];
  while (version < last) {
    const versions = versionsAfter(version, Math.min(version + RECORDS_AT_ONCE, last));
    const records = await readRecords<LogRecord>(pager.backend, 'log record', versions, (reader) => {
      const journal = reader.bytes.subarray(0, reader.end);
      if (journal[0] !== CHECKPOINT) return { journal, entries: readJournal(reader) };
      reader.byte();
      return readHeadBody(reader, pager);
    });
    for (const record of records) {
      const isSmall = 'journal' in record;
      const after: State = isSmall ? await replay(before, record.entries, pacer) : record.state;
      const change = isSmall ? { journal: record.journal } : { before };
      yield { version: ++version, change, after: new LazyState(after) };
      before = after;
      await pacer.pause();
    }
  }
}
