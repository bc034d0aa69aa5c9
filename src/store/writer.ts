import { QuadratError } from '../errors.ts';
import { type DocumentSource, holdErrors, SourceReader } from '../format/input/source.ts';
import { DELETE_ALL } from '../node-access.ts';
import { checkOptions } from '../options.ts';
import { type CallOptions, Pacer } from '../pacer.ts';
import { QUERY_OPTIONS, type QueryOptions } from '../sparql/options.ts';
import { updateOf } from '../sparql/sparql.ts';
import type { Draft } from '../storage/commit/draft.ts';
import type { Note } from '../storage/commit/journal.ts';
import { isSmallAdd } from '../storage/commit/small-adds.ts';
import { inAnyPosition } from '../storage/indexes/match.ts';
import type { Leaser } from '../storage/lease.ts';
import { LOAD_OPTIONS, type LoadOptions } from '../transfer/documents.ts';
import { type LoadResult, loadOf, loadOfFile } from '../transfer/load.ts';
import type { QuadChunk } from '../value/chunk.ts';
import { type GraphInput, type QuadInput, toQuad, toValue, type ValueInput } from '../value/convert.ts';
import type { Quad } from '../value/value.ts';
import type { IndexChanges } from './indexes.ts';
import { type Pattern, toValuePattern } from './pattern.ts';
import { changePrefixes, type PrefixChanges } from './prefixes.ts';
import { type Quads, withChunks } from './quad-chunks.ts';
import { RdfjsStore } from './rdfjs/adapter.ts';
import { Reader } from './reader.ts';
import { noteOf, WRITE_OPTIONS, type WriteOptions } from './write-options.ts';

/** The numbers of quads that a write really changed. */
export interface WriteResult {
  readonly added: number;
  readonly deleted: number;
}

/** Where `putBytes` puts its value: a quad without its object. */
export interface BytesPlace {
  readonly subject: ValueInput;
  readonly predicate: ValueInput;
  readonly graph?: GraphInput | undefined;
}

/** What `putBytes` stored. */
export interface PutBytesResult extends WriteResult {
  /** The `hashValue` of the bytes. */
  readonly hash: Uint8Array;
  readonly size: number;
}

/** Whatever can be written: a store, or a transaction within one. */
export interface WriteTarget extends Leaser {
  write<T>(pacer: Pacer, work: (draft: Draft) => Promise<T>, note?: Note): Promise<T>;
  /** A quicker way to add a chunk for which `isSmallAdd` holds. It cannot be stopped. */
  addSmall?(chunk: QuadChunk): Promise<number>;
  /** Gives the promise that the caller of a write gets in place of this one. */
  handOut?<T>(write: Promise<T>): Promise<T>;
  /** Answers for a write whose caller has no promise. `emitting` tells of its outcome, and rejects if no one hears. */
  adopt?(write: Promise<unknown>, emitting: Promise<unknown>): void;
}

function quadAt(place: BytesPlace): Quad {
  const keys = typeof place === 'object' && place !== null ? Object.keys(place) : ['none'];
  if (keys.every((key) => ['subject', 'predicate', 'graph'].includes(key)))
    return toQuad({ ...place, object: 0 } as QuadInput);
  throw new QuadratError(
    'INVALID_ARGUMENT',
    'putBytes takes { subject, predicate, graph? } first, with no other key.',
  );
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
  add(quads: Quads, options?: WriteOptions): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('add', options, WRITE_OPTIONS);
      const pacer = new Pacer(options);
      const note = noteOf(options);
      const added = await withChunks(quads, pacer, (chunks) => {
        const isSmall = !options && Array.isArray(chunks) && chunks.length === 1 && isSmallAdd(chunks[0]);
        const adding = isSmall ? this.#target.addSmall?.(chunks[0]) : undefined;
        return adding ?? this.#target.write(pacer, (draft) => draft.insert(chunks, pacer), note);
      });
      return { added, deleted: 0 };
    });
  }

  /** Adds one quad whose object is the bytes of a stream, in constant memory. A string counts as its UTF-8. */
  putBytes(place: BytesPlace, source: DocumentSource, options?: WriteOptions): Promise<PutBytesResult> {
    return this.#call(async () => {
      holdErrors(source);
      const pacer = new Pacer(checkOptions('putBytes', options, WRITE_OPTIONS));
      const input = new SourceReader(source, { name: 'the bytes', pacer });
      try {
        const quad = quadAt(place);
        const insert = (draft: Draft): ReturnType<Draft['insertBytes']> =>
          draft.insertBytes(quad, input.pieces(), pacer);
        const { added, hash, size } = await this.#target.write(pacer, insert, noteOf(options));
        return { added, deleted: 0, hash, size };
      } finally {
        await input.close();
      }
    });
  }

  /** Deletes one quad or many. Those that are not stored are ignored. */
  delete(quads: Quads, options?: WriteOptions): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('delete', options, WRITE_OPTIONS);
      const pacer = new Pacer(options);
      const note = noteOf(options);
      const deleted = await withChunks(quads, pacer, (chunks) =>
        this.#target.write(pacer, (draft) => draft.remove(chunks, pacer), note),
      );
      return { added: 0, deleted };
    });
  }

  /** Deletes the quads that fit a pattern, which must name at least one part. */
  deleteMatches(pattern: Pattern, options?: WriteOptions): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('deleteMatches', options, WRITE_OPTIONS);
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
  deleteNode(value: ValueInput, options?: WriteOptions): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('deleteNode', options, WRITE_OPTIONS);
      const patterns = inAnyPosition(toValue(value), undefined);
      return this.#remove((draft, pacer) => draft.removeMatches(patterns, pacer), options);
    });
  }

  /** Deletes every quad. */
  clear(options?: WriteOptions): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('clear', options, WRITE_OPTIONS);
      return this.#remove((draft) => draft.clear(), options);
    });
  }

  /** Adds a document, all of it or none: its text, its bytes, or a stream. Gzip is recognised. */
  load(source: DocumentSource, options: LoadOptions & WriteOptions = {}): Promise<LoadResult> {
    return this.#call(async () => {
      holdErrors(source);
      checkOptions('load', options, { ...LOAD_OPTIONS, ...WRITE_OPTIONS });
      return this.#write(loadOf(source, options), options);
    });
  }

  /** Loads a file, all the RDF files in and below a folder, or several of either, as one change. */
  loadFile(path: string | readonly string[], options: LoadOptions & WriteOptions = {}): Promise<LoadResult> {
    return this.#call(async () => {
      checkOptions('loadFile', options, { ...LOAD_OPTIONS, ...WRITE_OPTIONS });
      return this.#write(loadOfFile(path, options), options);
    });
  }

  /** Runs a SPARQL update: all its operations, or none. */
  update(text: string, options: QueryOptions & WriteOptions = {}): Promise<WriteResult> {
    return this.#call(async () => {
      checkOptions('update', options, { ...QUERY_OPTIONS, ...WRITE_OPTIONS });
      return this.#write(updateOf(text, options), options);
    });
  }

  /** Changes the prefixes that the store remembers. Those that are not named stay. */
  setPrefixes(changes: PrefixChanges, options?: WriteOptions): Promise<void> {
    return this.#call(async () => {
      checkOptions('setPrefixes', options, WRITE_OPTIONS);
      return this.#write(
        async (draft) => draft.replacePrefixes(changePrefixes(draft.state.prefixes, changes)),
        options,
      );
    });
  }

  /**
   * Builds, replaces or, for `null`, drops text and vector indexes. Those that are not named stay, and so does one
   * that is given as it is.
   *
   * @throws `INVALID_VALUE` if a stored object of a vector index's predicate is no such vector.
   */
  setIndexes(changes: IndexChanges, options?: WriteOptions): Promise<void> {
    return this.#call(async () => {
      checkOptions('setIndexes', options, WRITE_OPTIONS);
      return this.#write(async (draft, pacer) => {
        const { checkRoomFor, declarationsOf } = await import('./indexes.ts');
        const declarations = declarationsOf(changes);
        checkRoomFor(declarations, draft.state);
        await draft.declareIndexes(declarations, pacer);
      }, options);
    });
  }

  #call<T>(write: () => Promise<T>): Promise<T> {
    const writing = write();
    return this.#target.handOut?.(writing) ?? writing;
  }

  async #remove(
    work: (draft: Draft, pacer: Pacer) => Promise<number>,
    options?: WriteOptions,
  ): Promise<WriteResult> {
    return { added: 0, deleted: await this.#write(work, options) };
  }

  #write<T>(work: (draft: Draft, pacer: Pacer) => Promise<T>, options: WriteOptions | undefined): Promise<T> {
    const pacer = new Pacer(options);
    return this.#target.write(pacer, (draft) => work(draft, pacer), noteOf(options));
  }
}
