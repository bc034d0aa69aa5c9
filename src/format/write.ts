/**
 * Writes chunks of encoded quads as a document.
 *
 * ```ts
 * const builder = new ChunkBuilder();
 * builder.add(quad(iri('urn:s'), iri('urn:p'), 'o'));
 * for await (const bytes of writeDocument([builder.take()], { format: 'nquads' })) stdout.write(bytes);
 * ```
 */
import { describeInput, excerpt, QuadratError } from '../errors.ts';
import { Pacer } from '../pacer.ts';
import type { QuadChunk, QuadChunks } from '../value/chunk.ts';
import { decodeValue } from '../value/encoding.ts';
import { checkPrefix, type Prefixes } from '../value/prefix.ts';
import { formatTerm } from '../value/term-syntax.ts';
import { strictPrefixes } from './abbreviate.ts';
import { writeDot } from './dot/write.ts';
import { cannot, type Family, FORMATS, type Format, type FormatName } from './formats.ts';
import { writeJsonLd } from './jsonld/write.ts';
import { writeNQuads } from './nquads/write.ts';
import type { JsonLdContext, ReadSettings } from './reader.ts';
import { writeTurtle } from './turtle/write.ts';

/** How a document is laid out, and where a remote `context` comes from. */
export interface WriteStyle extends Pick<ReadSettings, 'documentLoader' | 'fetchFrom' | 'fetch'> {
  /**
   * Turtle, TriG and JSON-LD with nested blank nodes and lists, for which the data is held in memory.
   * With `auto`, only small data is, and the rest streams. Other formats ignore it.
   */
  readonly pretty?: boolean | 'auto' | undefined;
  /** N-Quads by RDFC-1.0, so that equal data gives equal bytes. */
  readonly canonical?: boolean | undefined;
  /** The context to compact JSON-LD with. */
  readonly context?: JsonLdContext | undefined;
}

export interface WriteOptions extends WriteStyle {
  readonly format: FormatName;
  /**
   * Namespaces by the name of their prefix, for the formats that have prefixes. A function is called as
   * late as the style allows: after the first chunk, or after all that are held.
   */
  readonly prefixes?: Prefixes | (() => Prefixes) | undefined;
  /** For the writers that work long between two chunks. */
  readonly pacer?: Pacer | undefined;
}

/** The most that is held in memory of a caller who did not ask for that. */
const SMALL = { quads: 100_000, bytes: 32 * 2 ** 20 };
const FIRST_CHUNK = { quads: 0, bytes: 0 };

type Writer = (chunks: QuadChunks, format: Format, prefixes: Prefixes) => AsyncIterable<Uint8Array>;

const WRITERS: Readonly<Record<Family, Writer | undefined>> = {
  nquads: writeNQuads,
  turtle: writeTurtle,
  jsonld: writeJsonLd,
  async *rdfxml(chunks, _format, prefixes) {
    yield* (await import('./rdfxml/write.ts')).writeRdfXml(chunks, prefixes);
  },
  async *patch(chunks, _format, prefixes) {
    yield* (await import('./patch/write.ts')).writeAdditions(chunks, prefixes);
  },
  html: undefined,
  table: undefined,
  dot: writeDot,
};

function refuseNamedGraphs({ values, quads }: QuadChunk, format: Format): void {
  for (let at = 3; at < quads.length; at += 4) {
    if (quads[at] === 0) continue;
    const graph = decodeValue(values.bytes, values.offsets[quads[at] - 1], values.offsets[quads[at]]);
    throw new QuadratError(
      'UNSUPPORTED',
      `${format.title} cannot hold the named graph ${excerpt(formatTerm(graph))}. ` +
        'Use the format nquads or trig, or choose one graph with --graph or the graph option.',
    );
  }
}

async function* withoutGraphs(chunks: QuadChunks, format: Format): AsyncIterable<QuadChunk> {
  for await (const chunk of chunks) {
    refuseNamedGraphs(chunk, format);
    yield chunk;
  }
}

/** Takes chunks from a source, some ahead of their turn. */
class Lookahead {
  /** Whether the source is known to have no more. */
  isOver = false;
  readonly #source: AsyncGenerator<QuadChunk>;

  constructor(chunks: QuadChunks) {
    this.#source = (async function* () {
      yield* chunks;
    })();
  }

  /** The next chunks, up to the one that passes the limit. */
  async take(limit: typeof SMALL): Promise<QuadChunk[]> {
    const taken: QuadChunk[] = [];
    for (let quads = 0, bytes = 0; quads <= limit.quads && bytes <= limit.bytes; ) {
      const { done, value: chunk } = await this.#source.next();
      this.isOver = done === true;
      if (done) break;
      taken.push(chunk);
      quads += chunk.quads.length / 4;
      bytes += chunk.values.offsets[chunk.values.count] - chunk.values.offsets[0];
    }
    return taken;
  }

  async *after(taken: QuadChunk[]): AsyncGenerator<QuadChunk> {
    yield* taken.splice(0);
    yield* this.#source;
  }

  async *batchesAfter(taken: QuadChunk[]): AsyncGenerator<QuadChunk[]> {
    yield taken.splice(0);
    while (!this.isOver) yield this.take(SMALL);
  }

  async close(): Promise<void> {
    await this.#source.return(undefined);
  }
}

/** The pieces of the writer that the style, and where that leaves it open the size of the data, calls for. */
async function styled(
  source: Lookahead,
  writer: Writer,
  options: WriteOptions,
  pacer: Pacer,
): Promise<AsyncIterable<Uint8Array>> {
  const { canonical, context, documentLoader, fetchFrom, fetch, prefixes: given = {} } = options;
  const format = FORMATS[options.format];
  if (canonical) return (await import('./canonical/write.ts')).writeCanonical(source.after([]), pacer);
  const prefixes = (): Prefixes => strictPrefixes(typeof given === 'function' ? given() : given);
  const pretty = hasPrettyStyle(options.format) && options.pretty;
  const dependsOnSize = pretty === 'auto' || (!pretty && context !== undefined);
  const awaitsPrefixes = typeof given === 'function';
  const taken = dependsOnSize
    ? await source.take(SMALL)
    : awaitsPrefixes
      ? await source.take(FIRST_CHUNK)
      : [];
  const isPretty = pretty === true || (pretty === 'auto' && source.isOver);
  const all = source.after(taken);
  if (context !== undefined) {
    const quads =
      isPretty || source.isOver
        ? ({ all, nesting: isPretty ? 'all' : 'lists' } as const)
        : { batches: source.batchesAfter(taken) };
    const { writeCompacted } = await import('./pretty/jsonld.ts');
    return writeCompacted(quads, context, { pacer, documentLoader, fetchFrom, fetch });
  }
  if (!isPretty) return writer(all, format, prefixes());
  if (format.family === 'turtle')
    return (await import('./pretty/turtle.ts')).writePrettyTurtle(all, prefixes, pacer);
  return (await import('./pretty/jsonld.ts')).writePrettyJsonLd(all, prefixes, pacer);
}

export function hasPrettyStyle(format: FormatName): boolean {
  return FORMATS[format].family === 'turtle' || FORMATS[format].family === 'jsonld';
}

function styleProblem(
  { family, title }: Format,
  { pretty, canonical, context }: WriteStyle,
): string | undefined {
  if (pretty !== undefined && typeof pretty !== 'boolean' && pretty !== 'auto')
    return `pretty must be true, false or "auto", not ${describeInput(pretty)}.`;
  if (canonical !== undefined && typeof canonical !== 'boolean')
    return `canonical must be true or false, not ${describeInput(canonical)}.`;
  if (canonical && pretty === true)
    return 'Output cannot be both canonical and pretty. Leave one of them out.';
  if (canonical && family !== 'nquads')
    return `Canonical output is N-Quads or N-Triples, not ${title}. Use the format nquads or ntriples.`;
  return context === undefined || family === 'jsonld'
    ? undefined
    : `A context is for JSON-LD, not for ${title}. Use the format jsonld, or leave out the context.`;
}

/**
 * @throws `UNSUPPORTED` for a format that is only read, and `INVALID_ARGUMENT` for a style that it cannot have.
 */
export function checkStyle(name: FormatName, style: WriteStyle): void {
  const format = FORMATS[name];
  if (format.only === 'read') throw cannot('write', format);
  const problem = styleProblem(format, style);
  if (problem) throw new QuadratError('INVALID_ARGUMENT', problem);
}

/**
 * The document of these quads, as UTF-8. They keep their order and repeats, unless the options ask for a
 * style. The caller may keep each array.
 *
 * @throws At once, as `checkStyle` does; and `UNSUPPORTED` on reaching a named graph or triple term that the
 * format cannot hold.
 */
export function writeDocument(chunks: QuadChunks, options: WriteOptions): AsyncIterable<Uint8Array> {
  checkStyle(options.format, options);
  const format = FORMATS[options.format];
  const { prefixes = {}, pacer = new Pacer() } = options;
  for (const [name, namespace] of Object.entries(prefixes)) checkPrefix(name, namespace);
  const source = new Lookahead(format.holdsGraphs ? chunks : withoutGraphs(chunks, format));
  return (async function* () {
    try {
      for await (const piece of await styled(source, WRITERS[format.family] as Writer, options, pacer)) {
        yield piece;
        await pacer.pause();
      }
    } finally {
      await source.close();
    }
  })();
}
