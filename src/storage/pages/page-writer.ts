import type { Change } from '../../backend/backend.ts';
import type { Pacer } from '../../pacer.ts';
import { writePage } from './codec.ts';
import { Branch, type Page, type Ref } from './page.ts';
import type { Pager } from './pager.ts';
import { putRecord } from './records.ts';

const BATCH_BYTES = 2 * 1024 * 1024;

/** What a `PageWriter` needs from the holder of the writer's turn. */
export interface PageSink {
  /** Set if so much is written that, like chunks, it would only push out of the cache what queries need. */
  readonly isBulk?: boolean;
  /** A number that no record of the store has had. */
  allocate(): number;
  /** Writes durably, after every earlier call. */
  write(changes: readonly Change[]): Promise<void>;
}

/** Turns dirty pages into stored ones. They can be read back only after `finish`. */
export class PageWriter {
  readonly #pager: Pager;
  readonly #sink: PageSink;
  readonly #pacer: Pacer;
  #batch: Change[] = [];
  #pages = new Map<number, Page | undefined>();
  #batchBytes = 0;
  #writing: Promise<void> = Promise.resolve();

  constructor(pager: Pager, sink: PageSink, pacer: Pacer) {
    this.#pager = pager;
    this.#sink = sink;
    this.#pacer = pacer;
  }

  /** Stores the dirty pages at and below a reference, and gives its id. It keeps nothing of a chunk. */
  async store(ref: Ref): Promise<number> {
    if (typeof ref === 'number') return ref;
    const page = ref.kind === 'branch' ? await this.#withStoredChildren(ref) : ref;
    const id = this.#sink.allocate();
    const change = putRecord('page', id, (writer) => writePage(writer, page));
    const isCached = page.kind === 'branch' || (page.kind !== 'chunk' && !this.#sink.isBulk);
    this.#pages.set(id, isCached ? page : undefined);
    this.#batch.push(change);
    this.#batchBytes += change.value?.length ?? 0;
    if (this.#batchBytes >= BATCH_BYTES) await this.#send();
    if (this.#pacer.due) await this.#pacer.pause();
    return id;
  }

  /** Waits until every page is durable. The `last` changes are made atomically, and only then. */
  async finish(last: readonly Change[] = []): Promise<void> {
    this.#batch = this.#batch.concat(last);
    if (this.#batch.length > 0) await this.#send();
    await this.#writing;
  }

  async #withStoredChildren({ width, children, keys, ends }: Branch): Promise<Branch> {
    const ids: number[] = [];
    for (const child of children) ids.push(typeof child === 'number' ? child : await this.store(child));
    return new Branch(width, ids, keys, ends);
  }

  /** Starts to write the batch, so that the next is encoded meanwhile. */
  async #send(): Promise<void> {
    await this.#writing;
    const pages = this.#pages;
    // Until a page is written, another process may yet give its id to another, so it must not be cached.
    this.#writing = this.#sink.write(this.#batch).then(() => {
      for (const [id, page] of pages) {
        this.#pager.cache.delete(id);
        if (page) this.#pager.cache.set(id, page);
      }
    });
    // The next `#send` or `finish` reports a failure; an abort may mean that there is none.
    this.#writing.catch(() => {});
    this.#batch = [];
    this.#pages = new Map();
    this.#batchBytes = 0;
  }
}
