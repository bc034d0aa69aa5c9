/** The head, from which everything else in a store is found, and its witness. */
import { type Change, FORMAT_VERSION } from '../../backend/backend.ts';
import { newerFormat } from '../../backend/marker.ts';
import { type ByteReader, type ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import type { Pager } from '../pages/pager.ts';
import { putRecord, readRecords } from '../pages/records.ts';
import { PARTS, type PartName, type PartRoot, type State, stateAt } from '../state.ts';
import { LazyState } from './lazy-state.ts';

/** A state, and the number of the commit that made it. */
export interface Version {
  readonly version: number;
  readonly state: State;
}

/** The last checkpoint. Its state has no dirty page. */
export interface Head extends Version {
  /** Records with this number or a higher one were written after the checkpoint. */
  readonly nextId: number;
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

interface StoredHead extends Pick<State, 'valueCount' | 'idSpace' | 'prefixes'> {
  readonly format: number;
  readonly version: number;
  readonly nextId: number;
  readonly roots: Record<PartName, PartRoot>;
}

export function writeHeadBody(writer: ByteWriter, { version, nextId, state }: Head): void {
  const roots = Object.fromEntries(
    PARTS.map((name) => [name, [state[name].root ?? 0, state[name].height, state[name].count]]),
  );
  const { valueCount, idSpace, prefixes } = state;
  writer.text(
    JSON.stringify({ format: FORMAT_VERSION, version, nextId, valueCount, idSpace, roots, prefixes }),
  );
}

export function readHeadBody({ bytes, at, end }: ByteReader, pager: Pager): Head {
  const stored: StoredHead = JSON.parse(decodeUtf8(bytes, at, end));
  const { format, version, nextId, valueCount, idSpace, roots, prefixes } = stored;
  if (format > FORMAT_VERSION) throw newerFormat(pager.backend.location, format);
  return { version, nextId, state: { ...stateAt(pager, roots, valueCount), idSpace, prefixes } };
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
