/** The head, from which everything else in a store is found, and its witness. */
import { type Change, FORMAT_VERSION } from '../../backend/backend.ts';
import { newerFormat } from '../../backend/marker.ts';
import { type ByteReader, type ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import { type History, type Keep, keepsPast, type Logged, noHistory } from '../history/history.ts';
import { EntryList } from '../pages/entry-list.ts';
import { PageList } from '../pages/page-list.ts';
import type { Pager } from '../pages/pager.ts';
import { type PartRoot, rootOf } from '../pages/part.ts';
import { putRecord, readRecords } from '../pages/records.ts';
import { DICTIONARY_PARTS, type State } from '../state.ts';
import { LazyState } from './lazy-state.ts';
import { contentAt, type StoredContent, storedContent, treeAt } from './roots.ts';

/** A state, and the number of the commit that made it. */
export interface Version {
  readonly version: number;
  readonly state: State;
}

/** The last checkpoint. Its state has no dirty page. */
export interface Head extends Version {
  /** Records with this number or a higher one were written after the checkpoint. */
  readonly nextId: number;
  readonly format: number;
  readonly history: History;
}

/** How far a store has come. */
export interface Mark {
  readonly version: number;
  readonly head: Pick<Head, 'version' | 'nextId'>;
}

/** A version, made of a head's pages and the log after it. */
export interface Position extends Mark {
  readonly state: LazyState;
  readonly head: Head;
  readonly logBytes: number;
  /** Set only while a history is kept, which the log is to join. */
  readonly log?: Logged | undefined;
}

export function positionAt(head: Head): Position {
  return { version: head.version, state: new LazyState(head.state), head, logBytes: 0 };
}

export function hasLaterHead({ head: a }: Mark, { head: b }: Mark): boolean {
  return a.version > b.version || a.nextId > b.nextId;
}

/** A checkpoint moves a store on even if it is no new commit. */
export function isAfter(a: Mark, b: Mark): boolean {
  return a.version > b.version || (a.version === b.version && hasLaterHead(a, b));
}

interface StoredHistory {
  readonly keep: Keep;
  readonly commits: PartRoot;
  readonly bases: PartRoot;
  readonly tags: readonly (readonly [name: string, version: number])[];
  readonly sinceBase: number;
}

interface StoredHead extends StoredContent, Pick<State, 'valueCount' | 'idSpace'> {
  readonly format: number;
  readonly version: number;
  readonly nextId: number;
  /** Only format 1 has `order` here. */
  readonly roots: StoredContent['roots'] & Record<(typeof DICTIONARY_PARTS)[number] | 'order', PartRoot>;
  readonly history?: StoredHistory;
}

function storedHistory({ keep, commits, bases, tags, sinceBase }: History): StoredHistory {
  return { keep, commits: rootOf(commits), bases: rootOf(bases), tags: [...tags], sinceBase };
}

function historyAt(pager: Pager, { keep, commits, bases, tags, sinceBase }: StoredHistory): History {
  const list = ([id, , count]: PartRoot): EntryList => new EntryList(pager, id || undefined, count);
  return { keep, commits: list(commits), bases: list(bases), tags: new Map(tags), sinceBase };
}

export function writeHeadBody(writer: ByteWriter, { format, version, nextId, state, history }: Head): void {
  const { valueCount, idSpace } = state;
  const content = storedContent(state);
  const roots = {
    ...content.roots,
    ...Object.fromEntries(DICTIONARY_PARTS.map((name) => [name, rootOf(state[name])])),
  };
  const past = keepsPast(history) ? storedHistory(history) : undefined;
  writer.text(
    JSON.stringify({ format, version, nextId, valueCount, idSpace, ...content, roots, history: past }),
  );
}

export function readHeadBody({ bytes, at, end }: ByteReader, pager: Pager): Head {
  const stored: StoredHead = JSON.parse(decodeUtf8(bytes, at, end));
  const { format, version, nextId, valueCount, idSpace, roots } = stored;
  if (format > FORMAT_VERSION) throw newerFormat(pager.backend.location, format);
  const derived: StoredContent['derived'] =
    format > 1
      ? stored.derived
      : { order: { kind: 'order', definition: null, codeVersion: 1, trees: [[...roots.order, 4]] } };
  const state: State = {
    ...contentAt(pager, { ...stored, derived }),
    hashes: treeAt(pager, roots.hashes, 2),
    values: new PageList(pager, roots.values[0] || undefined, roots.values[2]),
    chunks: new PageList(pager, roots.chunks[0] || undefined, roots.chunks[2]),
    valueCount,
    idSpace,
  };
  return {
    format,
    version,
    nextId,
    state,
    history: stored.history ? historyAt(pager, stored.history) : noHistory(pager),
  };
}

export function putHead(head: Head): Change {
  return putRecord('head', 0, (writer) => writeHeadBody(writer, head));
}

export async function readHead(pager: Pager): Promise<Head> {
  return (await readRecords(pager.backend, 'head', [0], (reader) => readHeadBody(reader, pager)))[0];
}

/** Goes with every commit, so that the loss of the newest head or log record shows, and others see what is new. */
export function putWitness({ version, head }: Mark): Change {
  return putRecord('witness', 0, (writer) => {
    for (const number of [version, head.version, head.nextId]) writer.varint(number);
  });
}

export function readWitnessBody(reader: ByteReader): Mark {
  return { version: reader.varint(), head: { version: reader.varint(), nextId: reader.varint() } };
}

export async function readWitness({ backend }: Pager): Promise<Mark> {
  return (await readRecords(backend, 'witness', [0], readWitnessBody))[0];
}
