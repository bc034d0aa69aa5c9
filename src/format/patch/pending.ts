/**
 * Turns the rows of one chunk into at most one deletion and one addition. A transaction that fits a chunk is
 * settled here, so that the store sees only the long ones.
 */
import type { ChunkBuilder, QuadChunk } from '../../value/chunk.ts';
import { PackedList, PackedSet } from '../../value/packed.ts';
import type { Change } from '../reader.ts';

type Action = 'add' | 'delete';

/** Where the rows' quads are gathered. */
interface Quads {
  readonly chunk: ChunkBuilder;
  take(): QuadChunk;
}

const QUAD_BYTES = 4 * Uint32Array.BYTES_PER_ELEMENT;

/** The rows that have the last word on their quad, for each action. */
function lastRows({ quads }: QuadChunk, actions: readonly (Action | undefined)[]): Record<Action, number[]> {
  const bytes = new Uint8Array(quads.buffer, quads.byteOffset, quads.byteLength);
  const rows: Record<Action, number[]> = { add: [], delete: [] };
  const isMixed = actions.includes('add') && actions.includes('delete');
  const seen = new PackedSet();
  for (let row = actions.length - 1; row >= 0; row--) {
    const action = actions[row];
    if (action === undefined) continue;
    const { count } = seen.list;
    if (!isMixed || seen.intern(bytes, row * QUAD_BYTES, (row + 1) * QUAD_BYTES) === count)
      rows[action].push(row);
  }
  return { add: rows.add.reverse(), delete: rows.delete.reverse() };
}

/** Some rows, with only their own values: a store keeps every value of a chunk that it adds. */
function pick({ values: { count, bytes, offsets }, quads }: QuadChunk, rows: readonly number[]): QuadChunk {
  const picked = { values: new PackedList(), quads: new Uint32Array(rows.length * 4) };
  const references = new Uint32Array(count + 1);
  for (let at = 0; at < picked.quads.length; at++) {
    const reference = quads[rows[at >> 2] * 4 + (at & 3)];
    if (reference !== 0 && references[reference] === 0) {
      picked.values.push(bytes, offsets[reference - 1], offsets[reference]);
      references[reference] = picked.values.count;
    }
    picked.quads[at] = references[reference];
  }
  return picked;
}

export class PendingRows {
  readonly #quads: Quads;
  /** For each quad of the chunk; `undefined` once it is aborted. */
  #actions: (Action | undefined)[] = [];
  #ready: Change[] = [];
  /** The first row of the open transaction, or `earlier` if its `begin` has been handed over. */
  #start: number | 'earlier' | undefined;
  #lastAction: Action = 'delete';

  constructor(quads: Quads) {
    this.#quads = quads;
  }

  /** Says what to do with the quad that has just been added to the chunk. */
  note(action: Action): void {
    this.#actions.push(action);
  }

  begin(): void {
    this.#start = this.#actions.length;
  }

  end(outcome: 'commit' | 'abort'): void {
    const start = this.#start;
    this.#start = undefined;
    if (outcome === 'abort') this.#actions.fill(undefined, start === 'earlier' ? 0 : start);
    if (start !== 'earlier') return;
    this.#settle();
    this.#ready.push({ kind: outcome });
  }

  /** Hands over the changes so far, but for an open transaction that may yet fit a chunk. */
  take(): Change[] {
    if (this.#start === 0) {
      this.#ready.push({ kind: 'begin' });
      this.#start = 'earlier';
    }
    this.#settle();
    return this.#ready.splice(0);
  }

  #settle(): void {
    const chunk = this.#quads.take();
    const actions = this.#actions;
    this.#actions = [];
    if (typeof this.#start === 'number') {
      this.#actions = actions.splice(this.#start);
      this.#carryOver(chunk, this.#start);
      this.#start = 0;
    }
    const rows = lastRows(chunk, actions);
    let isHandedOver = false;
    // The two share no quad, so the one that lengthens the last run can go first.
    const order: Action[] = this.#lastAction === 'add' ? ['add', 'delete'] : ['delete', 'add'];
    for (const action of order) {
      if (rows[action].length === 0) continue;
      isHandedOver = rows[action].length * 4 === chunk.quads.length;
      const part = isHandedOver ? chunk : pick(chunk, rows[action]);
      this.#ready.push(action === 'add' ? part : { kind: 'delete', chunk: part });
      this.#lastAction = action;
    }
    if (!isHandedOver) chunk.recycle?.();
  }

  /** Starts the next chunk with the rows from `start` on. */
  #carryOver({ values: { bytes, offsets }, quads }: QuadChunk, start: number): void {
    const next = this.#quads.chunk;
    const carried = (at: number): number =>
      quads[at] === 0 ? 0 : next.encoded(bytes, offsets[quads[at] - 1], offsets[quads[at]]);
    for (let at = start * 4; at < quads.length; at += 4)
      next.push(carried(at), carried(at + 1), carried(at + 2), carried(at + 3));
  }
}
