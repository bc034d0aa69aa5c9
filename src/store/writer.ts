import { QuadratError } from '../errors.ts';
import type { DocumentSource } from '../format/read.ts';
import { LAYOUT } from '../ids/layout.ts';
import { checkOptions } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, Pacer } from '../pacer.ts';
import { QUERY_OPTIONS, type QueryOptions } from '../sparql/options.ts';
import { updateOf } from '../sparql/sparql.ts';
import type { Draft } from '../storage/commit/draft.ts';
import { isSmallAdd } from '../storage/commit/small-adds.ts';
import type { Leaser } from '../storage/lease.ts';
import { LOAD_OPTIONS, type LoadOptions } from '../transfer/documents.ts';
import { type LoadResult, loadOf, loadOfFile } from '../transfer/load.ts';
import type { QuadChunk } from '../value/chunk.ts';
import { toValue, type ValueInput } from '../value/convert.ts';
import { type Pattern, toValuePattern } from './pattern.ts';
import { changePrefixes, type PrefixChanges } from './prefixes.ts';
import { type Quads, withChunks } from './quad-chunks.ts';
import { RdfjsStore } from './rdfjs/adapter.ts';
import { Reader } from './reader.ts';

/** The key of a `deleteMatches` for many patterns in one pass. It is registered for `quadrat/schema`. */
const DELETE_ALL = Symbol.for('quadrat.deleteAll');

/** The numbers of quads that a write really changed. */
export interface WriteResult {
  readonly added: number;
  readonly deleted: number;
}

/** Whatever can be written: a store, or a transaction within one. */
export interface WriteTarget extends Leaser {
  write<T>(pacer: Pacer, work: (draft: Draft) => Promise<T>): Promise<T>;
  /** A quicker way to add a chunk for which `isSmallAdd` holds. It cannot be stopped. */
  addSmall?(chunk: QuadChunk): Promise<number>;
  /** Gives the promise that the caller of a write gets in place of this one. */
  handOut?<T>(write: Promise<T>): Promise<T>;
  /** Answers for a write whose caller has no promise. `emitting` tells of its outcome, and rejects if no one hears. */
  adopt?(write: Promise<unknown>, emitting: Promise<unknown>): void;
}

/**
 * The calls that write, which a `Store` and a `Transaction` both have. Each is atomic, and on a store
 * it is durable when its promise resolves.
 */
export abstract class Writer extends Reader {
  /** The same quads as an RDF/JS `Store`, for Comunica and other RDF/JS tools. */
  readonly rdfjs: RdfjsStore;
  readonly #target: WriteTarget;

  /** @internal */
  constructor(target: WriteTarget) {
    super(target);
    this.#target = target;
    this.rdfjs = new RdfjsStore(this, target);
  }

  /** Adds one quad or many. A store is a set, so repeats are harmless. */
  add(quads: Quads, options?: CallOptions): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('add', options, CALL_OPTIONS);
      const pacer = new Pacer(options);
      const added = await withChunks(quads, pacer, (chunks) => {
        const isSmall = !options && Array.isArray(chunks) && chunks.length === 1 && isSmallAdd(chunks[0]);
        const adding = isSmall ? this.#target.addSmall?.(chunks[0]) : undefined;
        return adding ?? this.#target.write(pacer, (draft) => draft.insert(chunks, pacer));
      });
      return { added, deleted: 0 };
    });
  }

  /** Deletes one quad or many. Those that are not stored are ignored. */
  delete(quads: Quads, options?: CallOptions): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('delete', options, CALL_OPTIONS);
      const pacer = new Pacer(options);
      const deleted = await withChunks(quads, pacer, (chunks) =>
        this.#target.write(pacer, (draft) => draft.remove(chunks, pacer)),
      );
      return { added: 0, deleted };
    });
  }

  /** Deletes the quads that fit a pattern, which must name at least one part. */
  deleteMatches(pattern: Pattern, options?: CallOptions): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('deleteMatches', options, CALL_OPTIONS);
      const values = toValuePattern(pattern);
      if (!values.some(Boolean)) {
        throw new QuadratError(
          'INVALID_ARGUMENT',
          'An empty pattern would delete every quad. To do that, call clear().',
        );
      }
      return this.#remove((draft, pacer) => draft.removeMatches([values], pacer), options);
    });
  }

  /** @internal */
  [DELETE_ALL](patterns: readonly Pattern[], options: CallOptions): Promise<WriteResult> {
    const values = patterns.map((pattern) => toValuePattern(pattern));
    return this.#call(() => this.#remove((draft, pacer) => draft.removeMatches(values, pacer), options));
  }

  /** Deletes every quad that has the value as its subject, predicate, object or graph. */
  deleteNode(value: ValueInput, options?: CallOptions): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('deleteNode', options, CALL_OPTIONS);
      const node = toValue(value);
      const patterns = LAYOUT.spog.map((place) => LAYOUT.spog.map((at) => (at === place ? node : undefined)));
      return this.#remove((draft, pacer) => draft.removeMatches(patterns, pacer), options);
    });
  }

  /** Deletes every quad. */
  clear(options?: CallOptions): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('clear', options, CALL_OPTIONS);
      return this.#remove((draft) => draft.clear(), options);
    });
  }

  /** Adds a document, all of it or none: its text, its bytes, or a stream. Gzip is recognised. */
  load(source: DocumentSource, options: LoadOptions = {}): Promise<LoadResult> {
    return this.#call(async () => {
      checkOptions('load', options, LOAD_OPTIONS);
      return this.#write(loadOf(source, options), options);
    });
  }

  /** Loads a file, all the RDF files in and below a folder, or several of either, as one change. */
  loadFile(path: string | readonly string[], options: LoadOptions = {}): Promise<LoadResult> {
    return this.#call(async () => {
      checkOptions('loadFile', options, LOAD_OPTIONS);
      return this.#write(loadOfFile(path, options), options);
    });
  }

  /** Runs a SPARQL update: all its operations, or none. */
  update(text: string, options: QueryOptions = {}): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('update', options, QUERY_OPTIONS);
      return this.#write(updateOf(text, options), options);
    });
  }

  /** Changes the prefixes that the store remembers. Those that are not named stay. */
  setPrefixes(changes: PrefixChanges, options?: CallOptions): Promise<void> {
    return this.#call(async () => {
      checkOptions('setPrefixes', options, CALL_OPTIONS);
      return this.#write(
        async (draft) => draft.replacePrefixes(changePrefixes(draft.state.prefixes, changes)),
        options,
      );
    });
  }

  #call<T>(write: () => Promise<T>): Promise<T> {
    const writing = write();
    return this.#target.handOut?.(writing) ?? writing;
  }

  async #remove(
    work: (draft: Draft, pacer: Pacer) => Promise<number>,
    options?: CallOptions,
  ): Promise<WriteResult> {
    return { added: 0, deleted: await this.#write(work, options) };
  }

  #write<T>(work: (draft: Draft, pacer: Pacer) => Promise<T>, options: CallOptions | undefined): Promise<T> {
    const pacer = new Pacer(options);
    return this.#target.write(pacer, (draft) => work(draft, pacer));
  }
}
