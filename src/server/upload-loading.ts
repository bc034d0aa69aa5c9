/** From the documents of a request into a transaction. */
import { excerpt } from '../errors.ts';
import { FORMATS, type Format, formatOfPath, isLineFormat } from '../format/formats.ts';
import { writeDocument } from '../format/write.ts';
import { GRAPH } from '../ids/layout.ts';
import {
  defaultGraph,
  formatValue,
  type LoadOptions,
  type LoadResult,
  type SkippedLine,
  type Transaction,
} from '../index.ts';
import { Pacer } from '../pacer.ts';
import { Documents } from '../transfer/documents.ts';
import { onlyAdding } from '../transfer/load.ts';
import type { QuadChunk } from '../value/chunk.ts';
import { decodeValue } from '../value/encoding.ts';
import { notePrefix, type Prefixes } from '../value/prefix.ts';
import type { Graph } from './graph-tags.ts';
import { badRequest } from './refusal.ts';
import type { Upload } from './upload.ts';

const MOST_REASONS = 10;
const MOST_WARNINGS = 100;

export interface Loaded extends LoadResult {
  /** Why the first few parts were skipped. */
  readonly reasons: readonly Omit<SkippedLine, 'bytes'>[];
  readonly warnings: readonly { readonly message: string }[];
}

export interface Loading extends LoadOptions {
  readonly graph: Graph;
  /**
   * Whether the documents are the whole content of `graph`, whatever they call that, or without it of the
   * dataset. Else quads keep their graphs, and a patch may delete.
   */
  readonly replaces: boolean;
  /** Stored as if a last document had declared them. */
  readonly prefixes: Prefixes;
}

function graphName({ values: { bytes, offsets } }: QuadChunk, reference: number): string {
  if (reference === 0) return 'the default graph';
  return formatValue(decodeValue(bytes, offsets[reference - 1], offsets[reference]));
}

/** The triples of quads that must all be in one graph. */
async function* triplesOfOneGraph(chunks: AsyncIterable<QuadChunk>): AsyncGenerator<QuadChunk> {
  let only: string | undefined;
  for await (const chunk of chunks) {
    const { quads } = chunk;
    for (let at = GRAPH, checked = -1; at < quads.length; at += 4) {
      if (quads[at] !== checked) {
        checked = quads[at];
        const name = graphName(chunk, checked);
        only ??= name;
        if (name !== only) {
          throw badRequest(
            `The document has quads for both ${excerpt(only)} and ${excerpt(name)}, and a PUT to one graph ` +
              'writes no other graphs. Send one graph, or add them all with POST.',
          );
        }
      }
      quads[at] = 0;
    }
    yield chunk;
  }
}

async function notePrefixes(transaction: Transaction, declared: Iterable<[string, string]>): Promise<void> {
  const pairs = [...declared];
  if (pairs.length === 0) return;
  const prefixes = new Map(Object.entries(await transaction.prefixes()));
  for (const [name, namespace] of pairs) notePrefix(prefixes, name, namespace);
  await transaction.setPrefixes(Object.fromEntries(prefixes));
}

/** A load would leave each quad in the graph that it names, so it is given the triples alone. */
async function loadAsOneGraph(
  transaction: Transaction,
  source: Upload['source'],
  options: LoadOptions,
): Promise<LoadResult> {
  const { graph = defaultGraph, signal } = options;
  const documents = new Documents(options);
  const triples = triplesOfOneGraph(documents.read(source, new Pacer({ signal })));
  const text = writeDocument(triples, { format: 'ntriples' });
  // The first reading has made the labels fresh, unless they are to be kept.
  const result = await transaction.load(text, { format: 'ntriples', graph, keepBlankLabels: true, signal });
  await notePrefixes(transaction, documents.prefixes);
  return { ...result, skipped: documents.skipped };
}

/**
 * Whether the graph's IRI serves as the base. The line formats have no relative IRIs, so there one is a
 * fault, and the predicates of a table with no map must not depend on where it is put.
 */
function takesGraphAsBase(format: Format | undefined, { map, dialect }: LoadOptions): boolean {
  if (dialect !== undefined || (format && isLineFormat(format))) return false;
  return format?.family !== 'table' || map !== undefined;
}

export async function loadUploads(
  transaction: Transaction,
  uploads: readonly Upload[],
  { replaces, prefixes, ...settings }: Loading,
): Promise<Loaded> {
  const { graph } = settings;
  const reasons: Loaded['reasons'][number][] = [];
  const warnings: Loaded['warnings'][number][] = [];
  const listeners: LoadOptions = {
    onSkip: ({ name, line, reason }) => reasons.length < MOST_REASONS && reasons.push({ name, line, reason }),
    onWarning: (warning) => warnings.length < MOST_WARNINGS && warnings.push(warning),
  };
  let [added, deleted, skipped] = [0, 0, 0];
  for (const { source, ...upload } of uploads) {
    const likely = upload.format ?? formatOfPath(upload.name ?? '');
    const hasOwnBase = graph?.kind === 'iri' && takesGraphAsBase(likely && FORMATS[likely], settings);
    const base = settings.base ?? (hasOwnBase ? graph.value : undefined);
    const options = {
      ...settings,
      ...listeners,
      ...upload,
      base,
      encoding: upload.encoding ?? settings.encoding,
    };
    const mayHoldGraphs = upload.format === undefined || FORMATS[upload.format].holdsGraphs;
    const result = await (replaces && graph && mayHoldGraphs
      ? loadAsOneGraph(transaction, source, options)
      : transaction.load(source, replaces ? onlyAdding(options) : options));
    added += result.added;
    deleted += result.deleted;
    skipped += result.skipped;
  }
  await notePrefixes(transaction, Object.entries(prefixes));
  return { added, deleted, skipped, reasons, warnings };
}
