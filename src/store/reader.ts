import { QUERY_LIMITS } from '../engine/memory.ts';
import type { Row } from '../engine/run.ts';
import { describeInput, QuadratError } from '../errors.ts';
import { writeFileAtomically } from '../format/file.ts';
import { formatToWrite } from '../format/formats.ts';
import { BASIS, type Basis, NODES, type NodeAccess } from '../node-access.ts';
import { checkOptions } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, Pacer } from '../pacer.ts';
import { amongIn } from '../path/arguments.ts';
import type { Path } from '../path/chain.ts';
import { explainGizmo, type GizmoOptions, gizmoRows } from '../path/gizmo/gizmo.ts';
import { HIT_TAGS, type HitTags, pathFrom, pathFromHits } from '../path/path.ts';
import {
  type Inquiry,
  inquiryOf,
  TEXT_SETTINGS,
  type TextSettings,
  VECTOR_SETTINGS,
  type VectorSettings,
} from '../search/options.ts';
import { QUERY_OPTIONS, type QueryOptions, type QueryResult } from '../sparql/options.ts';
import * as sparql from '../sparql/sparql.ts';
import { readValues } from '../storage/dictionary/read.ts';
import { decodeQuads } from '../storage/export.ts';
import { countQuads, matchQuads, resolvePattern, type ValuePattern } from '../storage/indexes/match.ts';
import type { Leaser } from '../storage/lease.ts';
import { LazyResults, type Results, withLease } from '../storage/results.ts';
import type { State } from '../storage/state.ts';
import { DUMP_OPTIONS, type DumpOptions, dumpOf } from '../transfer/dump.ts';
import { isUint8Array } from '../value/construct.ts';
import { type QuadInput, toQuad, type ValueInput } from '../value/convert.ts';
import type { BytesValue, FloatValue, LangValue, Quad, StringValue, Value } from '../value/value.ts';
import type { VectorInput } from '../value/vector.ts';
import { basisOf } from './basis.ts';
import { openBytes, type StoredBytes, toHash, usedIdOf } from './bytes.ts';
import type { Indexes } from './indexes.ts';
import { type Pattern, toValuePattern } from './pattern.ts';
import type { RdfjsSource } from './rdfjs/adapter.ts';
import type { RdfjsDataset } from './rdfjs/dataset.ts';
import type { Hit, NearestOptions, SearchOptions } from './search.ts';

/**
 * The options of a call that is also handed to `map` or to an emitter, which add an index or an event.
 * @internal
 */
export function optionsAmong(extras: readonly unknown[]): CallOptions | undefined {
  const [extra] = extras;
  if (extras.length !== 1 || typeof extra !== 'object' || extra === null) return undefined;
  const isMeant = [Object.prototype, null].includes(Object.getPrototypeOf(extra));
  return isMeant || extra instanceof AbortSignal ? extra : undefined;
}

async function* quadsMatching(state: State, pattern: ValuePattern): AsyncGenerator<Quad[]> {
  const ids = await resolvePattern(state, pattern);
  if (ids) for await (const quads of matchQuads(state, ids)) yield* decodeQuads(state, quads);
}

async function countMatching(state: State, pattern: ValuePattern, pacer: Pacer): Promise<number> {
  const ids = await resolvePattern(state, pattern);
  return ids ? countQuads(state, ids, pacer) : 0;
}

const SEARCH_OPTIONS = { ...TEXT_SETTINGS, among: true, highlight: true, ...CALL_OPTIONS } as const;
const NEAREST_OPTIONS = { ...VECTOR_SETTINGS, among: true, ...CALL_OPTIONS } as const;

let accessing: typeof import('./nodes/access.ts') | undefined;
let searching: typeof import('./search.ts') | undefined;

/** The options of `explain`. */
export interface ExplainOptions extends QueryOptions {
  /** Runs the query, and shows the real rows and times beside the estimates. */
  readonly analyze?: boolean | undefined;
  /** The default is `sparql`. */
  readonly language?: 'sparql' | 'gizmo' | undefined;
}

/** The calls that read, which a `Store`, a `Snapshot` and a `Transaction` all have. */
export abstract class Reader {
  /** The same quads as an RDF/JS `Source`, for Comunica and other RDF/JS tools. */
  abstract readonly rdfjs: RdfjsSource;
  readonly #leaser: Leaser;

  /** @internal */
  constructor(leaser: Leaser) {
    this.#leaser = leaser;
  }

  /** @internal */
  [BASIS](): Promise<Basis> {
    return basisOf(this.#leaser);
  }

  /** @internal */
  async [NODES](): Promise<NodeAccess<StoredBytes>> {
    accessing ??= await import('./nodes/access.ts');
    return accessing.accessThrough(this.#leaser);
  }

  /** The quads that fit a pattern, in no set order. */
  match(pattern: Pattern = {}, options?: CallOptions): Results<Quad> {
    checkOptions('match', options, CALL_OPTIONS);
    const values = toValuePattern(pattern);
    return new LazyResults(this.#leaser, (state) => quadsMatching(state, values), options);
  }

  /** The exact number of quads that fit a pattern. Most patterns are counted without a scan. */
  async count(pattern: Pattern = {}, options?: CallOptions): Promise<number> {
    checkOptions('count', options, CALL_OPTIONS);
    const values = toValuePattern(pattern);
    const pacer = new Pacer(options);
    await pacer.pause();
    return withLease(this.#leaser, (state) => countMatching(state, values, pacer), pacer);
  }

  /** The quads that fit a pattern, as a synchronous RDF/JS dataset: a copy in memory, which is free to change. */
  async dataset(pattern: Pattern = {}, options?: CallOptions): Promise<RdfjsDataset> {
    const pacer = new Pacer(checkOptions('dataset', options, CALL_OPTIONS));
    const values = toValuePattern(pattern);
    pacer.check();
    const copy = async (state: State): Promise<RdfjsDataset> => {
      const { datasetOf } = await import('./rdfjs/dataset.ts');
      return datasetOf(await countMatching(state, values, pacer), quadsMatching(state, values), pacer);
    };
    return withLease(this.#leaser, copy, pacer);
  }

  /** Whether this very quad is stored. One without a graph is looked for in the default graph. */
  has(quad: QuadInput, options: CallOptions | undefined): Promise<boolean>;
  has(quad: QuadInput): Promise<boolean>;
  async has(quad: QuadInput, ...extras: unknown[]): Promise<boolean> {
    return (await this.count(toQuad(quad), checkOptions('has', optionsAmong(extras), CALL_OPTIONS))) > 0;
  }

  /** The value with this `hashValue`, given as bytes or in hex, if some quad has it. */
  valueByHash(hash: Uint8Array | string, options: CallOptions | undefined): Promise<Value | undefined>;
  valueByHash(hash: Uint8Array | string): Promise<Value | undefined>;
  async valueByHash(hash: Uint8Array | string, ...extras: unknown[]): Promise<Value | undefined> {
    const pacer = new Pacer(checkOptions('valueByHash', optionsAmong(extras), CALL_OPTIONS));
    pacer.check();
    const bytes = toHash(hash);
    const find = async (state: State): Promise<Value | undefined> => {
      return (await readValues(state, Uint32Array.of(await usedIdOf(state, bytes))))[0];
    };
    return withLease(this.#leaser, find, pacer);
  }

  /**
   * The bytes that are the object of the one quad which fits a pattern, or that have a hash, without reading them.
   *
   * @throws `CONFLICT` if several quads fit, and `TYPE_MISMATCH` if the value is not of the kind `bytes`.
   */
  async openBytes(
    which: Pattern | Uint8Array | string,
    options?: CallOptions,
  ): Promise<StoredBytes | undefined> {
    const pacer = new Pacer(checkOptions('openBytes', options, CALL_OPTIONS));
    pacer.check();
    const isHash = typeof which === 'string' || isUint8Array(which);
    return openBytes(this.#leaser, isHash ? Uint8Array.from(toHash(which)) : toValuePattern(which), pacer);
  }

  /** The prefixes of the documents that were loaded, and those of `setPrefixes`. */
  prefixes(options: CallOptions | undefined): Promise<Record<string, string>>;
  prefixes(): Promise<Record<string, string>>;
  async prefixes(...extras: unknown[]): Promise<Record<string, string>> {
    const pacer = new Pacer(checkOptions('prefixes', optionsAmong(extras), CALL_OPTIONS));
    pacer.check();
    return withLease(this.#leaser, async (state) => ({ ...state.prefixes }), pacer);
  }

  /** Starts a traversal at each of the values that some quad has; with no argument, at every one of them. */
  from(...values: (ValueInput | readonly ValueInput[])[]): Path {
    return pathFrom(this.#leaser, values);
  }

  /** The text and vector indexes. */
  async indexes(options?: CallOptions): Promise<Indexes> {
    const pacer = new Pacer(checkOptions('indexes', options, CALL_OPTIONS));
    pacer.check();
    return withLease(this.#leaser, async (state) => (await import('./indexes.ts')).indexesOf(state), pacer);
  }

  /**
   * The quads whose text has the words, best first. `"green tea"` is a phrase, `harv*` a prefix, and `-black` rules
   * a word out. Any string will do.
   *
   * @throws `NOT_FOUND`, when it is read, if there is no text index.
   */
  search(
    words: string,
    options: SearchOptions & { readonly highlight: true },
  ): Results<Required<Hit<StringValue | LangValue>>>;
  search(words: string, options?: SearchOptions): Results<Hit<StringValue | LangValue>>;
  search(words: string, options: SearchOptions = {}): Results<Hit> {
    checkOptions('search', options, SEARCH_OPTIONS);
    return this.#hits(inquiryOf('text', words, options), options);
  }

  /**
   * The quads whose vectors are nearest to one, best first.
   *
   * @throws `NOT_FOUND`, when it is read, if there is no vector index.
   */
  nearest(vector: VectorInput | ValueInput, options?: NearestOptions): Results<Hit<BytesValue>>;
  nearest(vector: VectorInput | ValueInput, options: NearestOptions = {}): Results<Hit> {
    checkOptions('nearest', options, NEAREST_OPTIONS);
    return this.#hits(inquiryOf('vectors', vector, options), options);
  }

  /** Starts a traversal at the subject of each quad that `search` finds, best first. */
  fromSearch<Score extends string = never, Found extends string = never>(
    words: string,
    options: TextSettings & HitTags<Score, Found> = {},
  ): Path<Record<Score, FloatValue> & Record<Found, Value>> {
    checkOptions('fromSearch', options, { ...TEXT_SETTINGS, ...HIT_TAGS });
    return pathFromHits(this.#leaser, inquiryOf('text', words, options), options);
  }

  /** Starts a traversal at the subject of each quad that `nearest` finds, best first. */
  fromNearest<Score extends string = never, Found extends string = never>(
    vector: VectorInput | ValueInput,
    options: VectorSettings & HitTags<Score, Found> = {},
  ): Path<Record<Score, FloatValue> & Record<Found, Value>> {
    checkOptions('fromNearest', options, { ...VECTOR_SETTINGS, ...HIT_TAGS });
    return pathFromHits(this.#leaser, inquiryOf('vectors', vector, options), options);
  }

  /** The rows of a SPARQL `SELECT`, each an object from variable names to values. */
  select(text: string, options: QueryOptions = {}): Results<Row> {
    checkOptions('select', options, QUERY_OPTIONS);
    return sparql.select(this.#leaser, text, options);
  }

  /** The answer to a SPARQL `ASK`. */
  async ask(text: string, options: QueryOptions = {}): Promise<boolean> {
    checkOptions('ask', options, QUERY_OPTIONS);
    return sparql.ask(this.#leaser, text, options);
  }

  /** The distinct triples of a SPARQL `CONSTRUCT` or `DESCRIBE`, as quads of the default graph. */
  construct(text: string, options: QueryOptions = {}): Results<Quad> {
    checkOptions('construct', options, QUERY_OPTIONS);
    return sparql.construct(this.#leaser, text, options);
  }

  /** Runs a SPARQL query whose form is not known beforehand. A `SELECT` also gives its variables in order. */
  async query(text: string, options: QueryOptions = {}): Promise<QueryResult> {
    checkOptions('query', options, QUERY_OPTIONS);
    return sparql.query(this.#leaser, text, options);
  }

  /** The rows of a traversal in Cayley's spelling. The text is parsed, never evaluated. */
  gizmo(text: string, options: GizmoOptions = {}): Results<Row> {
    checkOptions('gizmo', options, { ...QUERY_LIMITS, prefixes: true, base: true });
    return gizmoRows(this.#leaser, text, options);
  }

  /** A query's plan as text, with the estimated rows of each step. */
  async explain(text: string, options: ExplainOptions = {}): Promise<string> {
    checkOptions('explain', options, { ...QUERY_OPTIONS, analyze: true, language: true });
    const { language = 'sparql' } = options;
    if (language === 'gizmo' && (options.dataset || Object.keys(options.bindings ?? {}).length > 0))
      throw new QuadratError(
        'INVALID_ARGUMENT',
        'Gizmo takes neither bindings nor a dataset. Leave them out.',
      );
    if (language === 'gizmo') return explainGizmo(this.#leaser, text, options);
    if (language === 'sparql') return sparql.explain(this.#leaser, text, options);
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `The language must be sparql or gizmo, not ${describeInput(language)}.`,
    );
  }

  /** The quads of one snapshot as a document, in pieces of UTF-8. */
  dump(options: DumpOptions = {}): AsyncIterable<Uint8Array> {
    checkOptions('dump', options, DUMP_OPTIONS);
    const dump = dumpOf(options);
    return new LazyResults(
      this.#leaser,
      async function* (state, pacer) {
        for await (const bytes of dump(state, pacer)) yield [bytes];
      },
      options,
    );
  }

  /** Dumps to a file, which appears whole or not at all. Its name chooses the format, and `.gz` gzip. */
  async dumpFile(path: string, options: DumpOptions = {}): Promise<void> {
    checkOptions('dumpFile', options, DUMP_OPTIONS);
    await writeFileAtomically(path, this.dump({ ...options, format: formatToWrite(path, options.format) }));
  }

  #hits(inquiry: Inquiry, options: SearchOptions): Results<Hit> {
    const [among, highlights] = [amongIn(options.among), options.highlight === true];
    const produce = async (state: State, pacer: Pacer): Promise<AsyncIterable<Hit[]>> => {
      searching ??= await import('./search.ts');
      return searching.hitsFor(state, inquiry, among, highlights, pacer);
    };
    return new LazyResults(this.#leaser, produce, options);
  }
}
