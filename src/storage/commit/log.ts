/** The log: one numbered record for each commit since the head, and in a shared store for some before it. */
import type { Change } from '../../backend/backend.ts';
import { messageOf, QuadratError } from '../../errors.ts';
import { Pacer } from '../../pacer.ts';
import type { Pager } from '../pages/pager.ts';
import { damaged, putRecord, readRecords } from '../pages/records.ts';
import type { State } from '../state.ts';
import { type Head, type Position, readHeadBody, type Version, writeHeadBody } from './head.ts';
import { type JournalEntry, readJournal, replay } from './journal.ts';

/** The first byte of the record of a commit that was a checkpoint. No entry of a journal starts with it. */
const CHECKPOINT = 4;
const RECORDS_AT_ONCE = 256;

/** One step from a version to the next. */
export interface Commit {
  readonly version: number;
  /** If there is a journal, these may be an earlier and a later state with the same ids. */
  readonly before: State;
  readonly after: State;
  /** What it changed, if it was small enough to be written down. */
  readonly journal: Uint8Array | undefined;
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
  let { logBytes } = from;
  const records = await readRecords(
    pager.backend,
    'log record',
    versionsAfter(from.version, version),
    (reader) => {
      logBytes += reader.end;
      return readJournal(reader);
    },
  );
  const state = await replay(from.state, records.flat(), new Pacer()).catch((error) => {
    if (error instanceof QuadratError) throw error;
    throw damaged(pager.backend, `the log up to record ${version} cannot be applied (${messageOf(error)})`);
  });
  return { version, state, head: from.head, logBytes };
}

type LogRecord = { readonly journal: Uint8Array; readonly entries: JournalEntry[] } | Head;

/** Each commit after a version, up to another. */
export async function* commitsAfter(pager: Pager, from: Version, last: number): AsyncGenerator<Commit> {
  const pacer = new Pacer();
  let { version, state: before } = from;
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
      yield { version: ++version, before, after, journal: isSmall ? record.journal : undefined };
      before = after;
      await pacer.pause();
    }
  }
}
