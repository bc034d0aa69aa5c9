/** A store that a running server holds. Where `Store` has a call of the same name, it does the same. */
import { QuadratError } from '../../errors.ts';
import { FORMATS, type FormatName, resolveFormat } from '../../format/formats.ts';
import { type DocumentSource, readDocument } from '../../format/read.ts';
import { checkStyle, hasPrettyStyle, type WriteStyle, writeDocument } from '../../format/write.ts';
import { writeQuads } from '../../format/write-quads.ts';
import {
  type CheckReport,
  type DefaultGraph,
  defaultGraph,
  type ExplainOptions,
  type IriValue,
  type Quad,
  type QueryOptions,
  type Row,
  type Stats,
  type StatsOptions,
  type WriteResult,
} from '../../index.ts';
import { type CallOptions, Pacer } from '../../pacer.ts';
import { fillStore } from '../../store/fill.ts';
import { restoreBackup } from '../../transfer/backup-stream.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import type { Prefixes } from '../../value/prefix.ts';
import type { Answer, Batches } from '../query/answer.ts';
import type { Language } from '../query/tokens.ts';
import { parseAddress } from './address.ts';
import { Client } from './client.ts';
import { notQuadrat, readOnly } from './failures.ts';
import { quadOfRow, queryOfPattern } from './patterns.ts';
import { Queries } from './queries.ts';
import { type Compaction, type Info, isCheckReport, isCompaction, isInfo } from './replies.ts';
import { type Upload, upload } from './upload.ts';

interface DumpOptions extends CallOptions, WriteStyle {
  readonly format?: string | undefined;
  readonly graph?: Quad['graph'] | undefined;
}

export class ServedStore {
  readonly #client: Client;
  readonly #queries: Queries;
  /** The prefixes that the server had when it was last asked. */
  #stored: Prefixes = {};

  /** It connects on first use, and must be closed. */
  constructor(url: string) {
    this.#client = new Client(parseAddress(url));
    this.#queries = new Queries(this.#client);
  }

  async prefixes(options?: CallOptions): Promise<Prefixes> {
    return (await this.#info(options)).prefixes;
  }

  async stats(options: StatsOptions): Promise<Stats> {
    return (await this.#info(options)).stats;
  }

  answer(text: string, language: Language, options: QueryOptions): Promise<Answer> {
    return this.#queries.answer(text, language, options, this.#stored);
  }

  explain(text: string, options: ExplainOptions): Promise<string> {
    return this.#queries.explain(text, options, this.#stored);
  }

  update(text: string, options: QueryOptions): Promise<WriteResult> {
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

  /** Gives the number of new quads. A server that would refuse them is found out before they are read. */
  async load(content: Upload, options: CallOptions): Promise<number> {
    const info = await this.#info(options);
    if (info.readOnly) throw readOnly(this.#client.address);
    return upload(this.#client, content, info.prefixes, options);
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
  compact(options: CallOptions): Promise<Compaction> {
    return this.#client.json({ method: 'POST', route: 'admin/compact', ...options }, isCompaction);
  }

  async backup(location: string, options: CallOptions): Promise<WriteResult> {
    const call = { method: 'GET', route: 'admin/backup', accept: ['application/gzip'], ...options } as const;
    const { body } = await this.#client.send(call);
    return fillStore(location, async (target) => {
      if ((await target.count()) === 0) return restoreBackup(target, body, options);
      throw new QuadratError(
        'CONFLICT',
        `The store at ${location} already has quads. Back up to a new place.`,
      );
    });
  }

  async close(): Promise<void> {
    this.#client.close();
  }

  async #info({ space, ...options }: StatsOptions = {}): Promise<Info> {
    const parameters = new URLSearchParams(space ? { space: 'true' } : {});
    const info = await this.#client.json({ method: 'GET', route: 'info', parameters, ...options }, isInfo);
    this.#stored = info.prefixes;
    return info;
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
