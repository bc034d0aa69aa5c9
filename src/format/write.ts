/**
 * Writes chunks of encoded quads as a document.
 *
 * ```ts
 * const builder = new ChunkBuilder();
 * builder.add(quad(iri('urn:s'), iri('urn:p'), 'o'));
 * for await (const bytes of writeDocument([builder.take()], { format: 'nquads' })) stdout.write(bytes);
 * ```
 */
import { excerpt, QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import type { QuadChunk, QuadChunks } from '../value/chunk.ts';
import { decodeValue } from '../value/encoding.ts';
import { checkPrefix, type Prefixes } from '../value/prefix.ts';
import { formatTerm } from '../value/term-syntax.ts';
import { writeDot } from './dot/write.ts';
import { cannot, type Family, FORMATS, type Format, type FormatName } from './formats.ts';
import { writeJsonLd } from './jsonld/write.ts';
import { writeNQuads } from './nquads/write.ts';
import type { JsonLdContext } from './reader.ts';
import { writeTurtle } from './turtle/write.ts';

export interface WriteOptions {
  readonly format: FormatName;
  /** Namespaces by the name of their prefix, for the formats that have prefixes. */
  readonly prefixes?: Prefixes | undefined;
  /** Turtle, TriG and JSON-LD with nested blank nodes and lists. */
  readonly pretty?: boolean | undefined;
  /** N-Quads by RDFC-1.0, so that equal data gives equal bytes. */
  readonly canonical?: boolean | undefined;
  /** The context to compact JSON-LD with. */
  readonly context?: JsonLdContext | undefined;
  /** For the writers that work long between two chunks. */
  readonly pacer?: Pacer | undefined;
}

type Writer = (chunks: QuadChunks, format: Format, prefixes: Prefixes) => AsyncIterable<Uint8Array>;

const WRITERS: Readonly<Record<Family, Writer | undefined>> = {
  nquads: writeNQuads,
  turtle: writeTurtle,
  jsonld: writeJsonLd,
  async *rdfxml(chunks, _format, prefixes) {
    yield* (await import('./rdfxml/write.ts')).writeRdfXml(chunks, prefixes);
  },
  html: undefined,
  table: undefined,
  dot: writeDot,
};

async function* canonical(chunks: QuadChunks, pacer: Pacer | undefined): AsyncIterable<Uint8Array> {
  yield* (await import('./canonical/write.ts')).writeCanonical(chunks, pacer);
}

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

/**
 * The document of these quads, in their order, as UTF-8. The caller may keep each array.
 *
 * @throws `UNSUPPORTED` at once for a format that is only read, and on reaching a named graph or triple
 * term that the format cannot hold.
 */
export function writeDocument(chunks: QuadChunks, options: WriteOptions): AsyncIterable<Uint8Array> {
  const format = FORMATS[options.format];
  const writer = WRITERS[format.family];
  if (!writer) throw cannot('write', format);
  const { prefixes = {} } = options;
  for (const [name, namespace] of Object.entries(prefixes)) checkPrefix(name, namespace);
  const checked = format.holdsGraphs ? chunks : withoutGraphs(chunks, format);
  if (options.canonical) return canonical(checked, options.pacer);
  return writer(checked, format, prefixes);
}
