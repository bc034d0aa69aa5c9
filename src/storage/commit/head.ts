/** The head: the record from which everything else in a store is found. */
import { type Change, FORMAT_VERSION } from '../../backend/backend.ts';
import { newerFormat } from '../../backend/marker.ts';
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import type { Prefixes } from '../../value/prefix.ts';
import type { Pager } from '../pages/pager.ts';
import { putRecord, readRecords } from '../pages/records.ts';
import { PARTS, type PartName, type PartRoot, type State, stateAt } from '../state.ts';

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

interface StoredHead {
  readonly format: number;
  readonly version: number;
  readonly nextId: number;
  readonly valueCount: number;
  readonly roots: Record<PartName, PartRoot>;
  readonly prefixes: Prefixes;
}

export function putHead({ version, nextId, state }: Head): Change {
  const roots = Object.fromEntries(
    PARTS.map((name) => [name, [state[name].root ?? 0, state[name].height, state[name].count]]),
  );
  const { valueCount, prefixes } = state;
  const stored = { format: FORMAT_VERSION, version, nextId, valueCount, roots, prefixes };
  return putRecord('head', 0, (writer) => writer.text(JSON.stringify(stored)));
}

export async function readHead(pager: Pager): Promise<Head> {
  const [head] = await readRecords(pager.backend, 'head', [0], ({ bytes, end }) => {
    const { format, version, nextId, valueCount, roots, prefixes }: StoredHead = JSON.parse(
      decodeUtf8(bytes, 0, end),
    );
    if (format > FORMAT_VERSION) throw newerFormat(pager.backend.location, format);
    return { version, nextId, state: { ...stateAt(pager, roots, valueCount), prefixes } };
  });
  return head;
}

/** Goes with every commit, so that the loss of the newest head or log record shows. */
export function putWitness(version: number): Change {
  return putRecord('witness', 0, (writer) => writer.varint(version));
}
