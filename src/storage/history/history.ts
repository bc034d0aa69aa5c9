/**
 * What a head keeps of earlier versions: an entry for each commit, and some bases. A past version is the first base
 * at or after it, or else the present, with the commits between undone. All of it uses the present's dictionary.
 */
import { messageOf } from '../../errors.ts';
import { ByteReader, ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import { netEffectOf, readNote, type TimedNote, writeDifference, writeNote } from '../commit/journal.ts';
import type { NetQuads } from '../commit/net-change.ts';
import { contentAt, storedContent } from '../commit/roots.ts';
import { EntryList } from '../pages/entry-list.ts';
import type { Pager } from '../pages/pager.ts';
import { damaged } from '../pages/records.ts';
import type { Content, State } from '../state.ts';
import type { Difference } from '../tree/diff.ts';

/** Which versions a store keeps: only the present, all, the newest so many, or those of the last so many milliseconds. */
export type Keep = 'none' | 'all' | { readonly versions: number } | { readonly ms: number };

export interface History {
  readonly keep: Keep;
  /** One entry for each version from the oldest in the window up to the head's. Empty if `keep` is `none`. */
  readonly commits: EntryList;
  /** In the order of their versions, which is also that of their pages' ids. */
  readonly bases: EntryList;
  /** A tagged version before the window has a base of its own. */
  readonly tags: ReadonlyMap<string, number>;
  /** The quads that commits have changed since the last base. */
  readonly sinceBase: number;
}

/** A version, and the history up to it. */
export interface Lineage {
  readonly state: State;
  readonly history: History;
}

export function noHistory(pager: Pager): History {
  return {
    keep: 'none',
    commits: new EntryList(pager),
    bases: new EntryList(pager),
    tags: new Map(),
    sinceBase: 0,
  };
}

export function keepsPast({ keep, tags }: History): boolean {
  return keep !== 'none' || tags.size > 0;
}

/** A commit without `rows` has a base just before it, or is the oldest. */
export interface KeptCommit extends TimedNote, NetQuads {}

/** A version that needs no commit to be found. */
export interface Base {
  readonly version: number;
  /** The pages of `content` have lower ids, and every page that a later version adds has a higher one. */
  readonly nextId: number;
  /** Stored trees: those of some checkpoint. */
  readonly content: Content;
  /** What makes the version of them. */
  readonly patch: Difference;
}

function decoding<T>({ backend }: Pager, what: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw damaged(backend, `${what} of the history cannot be read, as ${messageOf(error)}`);
  }
}

/** Shared, since most entries are a few bytes, and a buffer of their own would cost more than they do. */
const scratch = new ByteWriter();

export function encodeCommit(commit: KeptCommit): Uint8Array {
  const writer = scratch;
  writer.length = 0;
  writeNote(writer, commit);
  writer.varint(commit.added);
  writer.varint(commit.deleted);
  if (commit.rows) writeDifference(writer, commit.rows);
  return writer.bytes.slice(0, writer.length);
}

/** A commit of the log as the history will have it, and those before it back to the head. */
export interface Logged {
  readonly entry: Uint8Array;
  readonly time: number;
  /** The quads that it changed. */
  readonly size: number;
  readonly before: Logged | undefined;
}

export function loggedAfter(
  before: Logged | undefined,
  { time, message, author }: TimedNote,
  rows: Difference,
): Logged {
  const [added, deleted] = [rows.added.length / 4, rows.removed.length / 4];
  return {
    entry: encodeCommit({ time, message, author, added, deleted, rows }),
    time,
    size: added + deleted,
    before,
  };
}

/** Its `rows` are decoded each time that they are asked for. */
export function decodeCommit(pager: Pager, entry: Uint8Array): KeptCommit {
  return decoding(pager, 'a commit', () => {
    const reader = new ByteReader(entry);
    const [note, added, deleted] = [readNote(reader), reader.varint(), reader.varint()];
    const rest = entry.subarray(reader.at);
    return {
      ...note,
      added,
      deleted,
      get rows(): Difference | undefined {
        return rest.length === 0 && added + deleted > 0
          ? undefined
          : decoding(pager, 'a commit', () => netEffectOf(rest));
      },
    };
  });
}

export function encodeBase({ version, nextId, content, patch }: Base): Uint8Array {
  const writer = new ByteWriter();
  writer.varint(version);
  writer.varint(nextId);
  writer.sized(new TextEncoder().encode(JSON.stringify(storedContent(content))));
  writeDifference(writer, patch);
  return writer.view();
}

/** Its `content` and `patch` are decoded each time that they are asked for. */
function decodeBase(pager: Pager, entry: Uint8Array): Base {
  return decoding(pager, 'a base', () => {
    const reader = new ByteReader(entry);
    const [version, nextId, json] = [reader.varint(), reader.varint(), reader.sized()];
    return {
      version,
      nextId,
      get content(): Content {
        return decoding(pager, 'a base', () => contentAt(pager, JSON.parse(decodeUtf8(json))));
      },
      get patch(): Difference {
        return decoding(pager, 'a base', () => netEffectOf(entry.subarray(reader.at)));
      },
    };
  });
}

export async function baseAt(bases: EntryList, index: number): Promise<Base | undefined> {
  return index >= 0 && index < bases.count ? decodeBase(bases.pager, await bases.at(index)) : undefined;
}

/** The index of the first base at or after a version. */
export function baseIndex(bases: EntryList, version: number): Promise<number> {
  return bases.search((entry) => decodeBase(bases.pager, entry).version >= version);
}

export async function* basesOf({ bases }: History): AsyncGenerator<Base> {
  for (let at = 0; at < bases.count; at++) yield (await baseAt(bases, at)) as Base;
}
