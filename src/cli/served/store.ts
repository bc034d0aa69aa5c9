/** A store that a running server holds. Where `Store` has a call of the same name, it does the same. */
import { QuadratError } from '../../errors.ts';
import { FORMATS, type FormatName, resolveFormat } from '../../format/formats.ts';
import { type DocumentSource, readDocument } from '../../format/read.ts';
import { checkStyle, hasPrettyStyle, type WriteStyle, writeDocument } from '../../format/write.ts';
import { writeQuads } from '../../format/write-quads.ts';
import {
  type BackupOptions,
  type CheckReport,
  type DefaultGraph,
  defaultGraph,
  type ExplainOptions,
  type Hit,
  type IndexChanges,
  type Indexes,
  type IriValue,
  type Quad,
  type QueryOptions,
  type Row,
  type Stats,
  type StatsOptions,
  type WriteOptions,
  type WriteResult,
} from '../../index.ts';
import { type CallOptions, Pacer } from '../../pacer.ts';
import { type Compaction, type Erased, formatErased } from '../../server/common/compaction.ts';
import type { History, VersionStats } from '../../server/common/history.ts';
import type { SearchRequest } from '../../server/common/search.ts';
import type { ReplaceOptions, Slot, Span } from '../../server/common/slots.ts';
import type { Spooled } from '../../server/common/spool.ts';
import { indexesAsJson, indexesFromJson } from '../../transfer/index-json.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import type { Prefixes } from '../../value/prefix.ts';
import type { Answer, Batches } from '../query/answer.ts';
import type { Language } from '../query/tokens.ts';
import { restoreHistoryInto, restoreInto } from '../restoring.ts';
import { parseAddress } from './address.ts';
import { download, send } from './bytes.ts';
import { Client } from './client.ts';
import { JSON_TYPE, textBody } from './exchange.ts';
import { notQuadrat, readOnly, tooOld } from './failures.ts';
import { ServedHistory } from './history.ts';
import { parametersFrom } from './parameters.ts';
import { quadOfRow, queryOfPattern } from './patterns.ts';
import { Queries } from './queries.ts';
import { type Info, isCheckReport, isCompaction, isIndexes, isInfo } from './replies.ts';
import { servedHits } from './search.ts';
import { type Upload, upload } from './upload.ts';

interface DumpOptions extends CallOptions, WriteStyle {
  readonly format?: string | undefined;
  readonly graph?: Quad['graph'] | undefined;
}

export class ServedStore {
  readonly history: History;
  readonly #client: Client;
  readonly #at: string | undefined;
  readonly #queries: Queries;
  /** The prefixes that the server had when it was last asked. */
  #stored: Prefixes = {};

  /** It connects on first use, and must be closed. With `at`, its reads are of that version. */
  constructor(url: string, at?: string) {
    this.#client = new Client(parseAddress(url));
    this.#queries = new Queries(this.#client, at);
    this.#at = at;
    this.history = new ServedHistory(this.#client);
  }

  /** Refuses a version that is not kept, and a server that would answer with the present in its place. */
  async checkVersion(options: CallOptions): Promise<void> {
    if (this.#at !== undefined && (await this.#info(options)).at === undefined)
      throw tooOld(this.#client.address, 'would ignore --at');
  }

  async prefixes(options?: CallOptions): Promise<Prefixes> {
    return (await this.#info(options)).prefixes;
  }

  async stats(options: StatsOptions): Promise<Stats | VersionStats> {
    const { stats } = await this.#info(options, true);
    if (stats) return stats;
    throw notQuadrat(this.#client.address, 'its answer to /info has no stats');
  }

  answer(text: string, language: Language, options: QueryOptions): Promise<Answer> {
    return this.#queries.answer(text, language, options, this.#stored);
  }

  explain(text: string, options: ExplainOptions): Promise<string> {
    return this.#queries.explain(text, options, this.#stored);
  }

  update(text: string, options: QueryOptions & WriteOptions): Promise<WriteResult> {
    return this.#queries.update(text, options, this.#stored);
  }

  match(pattern: Partial<Quad>, options?: CallOptions): { batches(): Batches<Quad> } {
    return { batches: () => this.#quads(pattern, pattern, options) };
  }

  async count(pattern: Partial<Quad>, options?: CallOptions): Promise<number> {
    let count = 0;
    for await (const rows of this.#select(pattern, '(COUNT(*) AS ?count)', options))
      for (const row of rows) count += Number(row.count?.value);
    return count;
  }

  /** What `hitsFor` gives. */
  hits(request: SearchRequest, options: CallOptions): Batches<Hit> {
    return servedHits(this.#client, request, this.#at, options);
  }

  async indexes(options: CallOptions): Promise<Indexes> {
    const call = { method: 'GET', route: 'indexes', parameters: parametersFrom({ at: this.#at }) } as const;
    return indexesFromJson(await this.#client.json({ ...call, ...options }, isIndexes));
  }

  /** The predicates must be IRI values. */
  async setIndexes(changes: IndexChanges, { message, author, ...options }: WriteOptions): Promise<void> {
    const parameters = parametersFrom({ message, author });
    const body = textBody(JSON.stringify(indexesAsJson(changes)), JSON_TYPE);
    await this.#client.json(
      { method: 'POST', route: 'indexes', parameters, body, isWrite: true, ...options },
      isIndexes,
    );
  }

  async load(content: Upload, replaces: boolean, options: WriteOptions): Promise<WriteResult> {
    return upload(
      this.#client,
      replaces ? 'PUT' : 'POST',
      content,
      await this.#requireWritable(options),
      options,
    );
  }

  /** A part of what `findBytes` finds. */
  bytes(slot: Slot, options: Span & CallOptions): AsyncIterable<Uint8Array> {
    return download(this.#client, parametersFrom({ ...slot, at: this.#at }), options);
  }

  async replaceBytes(slot: Slot, bytes: Spooled, options: ReplaceOptions): ReturnType<typeof send> {
    await this.#requireWritable(options);
    return send(this.#client, slot, bytes, options);
  }

  /** A style is applied here, since an older server would ignore it in silence. */
  async *dump({
    format: name = 'nquads',
    graph,
    signal,
    timeoutMs,
    ...style
  }: DumpOptions): AsyncGenerator<Uint8Array> {
    const format = resolveFormat(name);
    const { holdsGraphs, title } = FORMATS[format];
    const options = { signal, timeoutMs };
    checkStyle(format, style);
    // The server's own refusal speaks of media types.
    if (!graph && !holdsGraphs && (await this.stats(options)).graphs > 0) {
      const advice = 'Use the format nquads or trig, or choose one graph with --graph or the graph option.';
      throw new QuadratError(
        'UNSUPPORTED',
        `The store has named graphs, which ${title} cannot hold. ${advice}`,
      );
    }
    const isStyled =
      style.canonical || style.context !== undefined || (style.pretty && hasPrettyStyle(format));
    if (!graph && !isStyled) return yield* await this.#document(format, new URLSearchParams(), options);
    const writing = { ...style, format, prefixes: await this.prefixes(options), pacer: new Pacer(options) };
    if (!graph) {
      const document = await this.#document('nquads', new URLSearchParams(), options);
      return yield* writeDocument(this.#read(document, defaultGraph, options), writing);
    }
    const written = holdsGraphs ? graph : defaultGraph;
    // The Graph Store Protocol has no name for a graph that is a blank node.
    if (graph.kind === 'blank')
      yield* writeQuads(this.#quads({ graph }, { graph: written }, options), writing);
    else yield* writeDocument(this.#graph(graph, written, options), writing);
  }

  check(options: CallOptions): Promise<CheckReport> {
    return this.#client.json({ method: 'POST', route: 'admin/check', ...options }, isCheckReport);
  }

  /** Gives the stats before and after. */
  compact({
    erase,
    message,
    author,
    ...options
  }: WriteOptions & { erase: readonly Erased[] }): Promise<Compaction> {
    const parameters = parametersFrom({ message, author });
    for (const value of erase) parameters.append('erase', formatErased(value));
    const call = {
      method: 'POST',
      route: 'admin/compact',
      parameters,
      isWrite: erase.length > 0,
      ...options,
    } as const;
    return this.#client.json(call, isCompaction);
  }

  async backup(location: string, { history, ...options }: BackupOptions): Promise<WriteResult> {
    const parameters = parametersFrom({ history: history || undefined, at: this.#at });
    const accept = ['application/gzip'];
    const { body } = await this.#client.send({
      method: 'GET',
      route: 'admin/backup',
      parameters,
      accept,
      ...options,
    });
    return (history ? restoreHistoryInto : restoreInto)(location, body, options);
  }

  async close(): Promise<void> {
    this.#client.close();
  }

  async #info({ space, ...options }: StatsOptions = {}, stats = false): Promise<Info> {
    const parameters = parametersFrom({ space: space || undefined, stats, at: this.#at });
    const info = await this.#client.json({ method: 'GET', route: 'info', parameters, ...options }, isInfo);
    this.#stored = info.prefixes;
    return info;
  }

  /** A server that would refuse a write is found out before the data is sent. Gives its prefixes. */
  async #requireWritable({ signal, timeoutMs }: CallOptions): Promise<Prefixes> {
    const info = await this.#info({ signal, timeoutMs });
    if (info.readOnly) throw readOnly(this.#client.address);
    return info.prefixes;
  }

  async *#select(pattern: Partial<Quad>, projection: string, options?: CallOptions): Batches<Row> {
    const { text, bindings } = queryOfPattern(pattern, projection);
    const answer = await this.answer(text, 'sparql', { bindings, ...options });
    if (answer.form !== 'select') throw notQuadrat(this.#client.address, 'it gave no rows for a SELECT');
    yield* answer.batches;
  }

  /** The quads that fit a pattern, each with the parts of `given`. */
  async *#quads(pattern: Partial<Quad>, given: Partial<Quad>, options?: CallOptions): Batches<Quad> {
    for await (const rows of this.#select(pattern, '*', options))
      yield rows.map((row) => quadOfRow(row, given));
  }

  async #document(
    format: FormatName,
    parameters: URLSearchParams,
    options: CallOptions,
  ): Promise<AsyncIterable<Uint8Array>> {
    const accept = [FORMATS[format].mediaType];
    if (this.#at !== undefined) parameters.set('at', this.#at);
    return this.#client.framed(
      await this.#client.send({ method: 'GET', route: 'store', parameters, accept, ...options }),
    );
  }

  /** The triples of a graph, as quads of `written`. A graph that is missing is empty. */
  async *#graph(
    graph: IriValue | DefaultGraph,
    written: Quad['graph'],
    options: CallOptions,
  ): AsyncGenerator<QuadChunk> {
    const parameters = new URLSearchParams(graph.kind === 'iri' ? { graph: graph.value } : { default: '' });
    const document = await this.#document('ntriples', parameters, options).catch((error) => {
      if (error instanceof QuadratError && error.code === 'NOT_FOUND') return '';
      throw error;
    });
    yield* this.#read(document, written, options);
  }

  #read(document: DocumentSource, written: Quad['graph'], options: CallOptions): AsyncIterable<QuadChunk> {
    return readDocument(document, {
      format: 'nquads',
      name: this.#client.address.name,
      graph: written.kind === 'default' ? undefined : written,
      keepBlankLabels: true,
      pacer: new Pacer(options),
    });
  }
}
