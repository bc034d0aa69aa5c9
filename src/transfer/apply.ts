/** Applies the changes of documents to a draft, each run of additions or deletions in one call. */
import { type Change, isAddition } from '../format/reader.ts';
import type { Pacer } from '../pacer.ts';
import { type Counts, netCounts } from '../sparql/net-counts.ts';
import type { Draft } from '../storage/commit/draft.ts';
import type { QuadChunk } from '../value/chunk.ts';

/** Makes `atomically` undo a transaction that its patch aborts. */
class Aborted extends Error {}

const addedBy = (change: Change): QuadChunk | undefined => (isAddition(change) ? change : undefined);

const deletedBy = (change: Change): QuadChunk | undefined =>
  !isAddition(change) && change.kind === 'delete' ? change.chunk : undefined;

class Applier {
  readonly #draft: Draft;
  readonly #changes: AsyncIterator<Change>;
  readonly #pacer: Pacer;
  /** The change that ended a run. */
  #held: Change | undefined;

  constructor(draft: Draft, changes: AsyncIterator<Change>, pacer: Pacer) {
    this.#draft = draft;
    this.#changes = changes;
    this.#pacer = pacer;
  }

  /** Applies the changes up to the end of the current transaction, or of all. Gives the sums of the calls. */
  async applyBlock(): Promise<Counts> {
    let [added, deleted] = [0, 0];
    for (let change = await this.#next(); change; change = await this.#next()) {
      if (isAddition(change)) added += await this.#draft.insert(this.#run(change, addedBy), this.#pacer);
      else if (change.kind === 'delete')
        deleted += await this.#draft.remove(this.#run(change.chunk, deletedBy), this.#pacer);
      else if (change.kind === 'abort') throw new Aborted();
      else if (change.kind === 'commit') break;
      else {
        const inner = await this.#transaction();
        added += inner.added;
        deleted += inner.deleted;
      }
    }
    return { added, deleted };
  }

  async #transaction(): Promise<Counts> {
    try {
      return await this.#draft.atomically(() => this.applyBlock());
    } catch (error) {
      if (error instanceof Aborted) return { added: 0, deleted: 0 };
      throw error;
    }
  }

  async *#run(
    first: QuadChunk,
    chunkOf: (change: Change) => QuadChunk | undefined,
  ): AsyncGenerator<QuadChunk> {
    for (let chunk: QuadChunk | undefined = first; chunk; ) {
      yield chunk;
      const change = await this.#next();
      chunk = change && chunkOf(change);
      if (!chunk) this.#held = change;
    }
  }

  async #next(): Promise<Change | undefined> {
    const held = this.#held;
    this.#held = undefined;
    if (held) return held;
    const { done, value } = await this.#changes.next();
    return done ? undefined : value;
  }
}

/** Applies all of the changes or none, and gives the numbers of quads that differ afterwards. */
export function applyChanges(draft: Draft, changes: AsyncGenerator<Change>, pacer: Pacer): Promise<Counts> {
  return draft.atomically(async () => {
    const before = draft.state;
    try {
      const sums = await new Applier(draft, changes, pacer).applyBlock();
      return await netCounts(before, draft.state, sums, pacer);
    } finally {
      await changes.return(undefined);
    }
  });
}
