/** `/store`: the Graph Store Protocol. Without a graph, it is about the whole dataset. */
import { excerpt } from '../../errors.ts';
import { FORMATS } from '../../format/formats.ts';
import {
  type DefaultGraph,
  defaultGraph,
  type IriValue,
  type LoadOptions,
  type LoadResult,
  QuadratError,
  type Reader,
  type Transaction,
} from '../../index.ts';
import { notePrefix, type Prefixes } from '../../value/prefix.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { DATASET_OFFERS, GRAPH_OFFERS, negotiate } from '../media.ts';
import { Parameters } from '../parameters.ts';
import { badRequest, Refusal } from '../refusal.ts';
import { receiveUploads, type Upload } from '../upload.ts';
import { writeReply } from './replies.ts';

interface Target {
  readonly graph: IriValue | DefaultGraph | undefined;
  readonly base: string | undefined;
}

function targetOf(parameters: Parameters, ...others: string[]): Target {
  // A misspelt `graph` would otherwise stand for the whole dataset.
  parameters.allowOnly(['graph', 'default', 'base', ...others]);
  const [named, base] = [parameters.iri('graph'), parameters.iri('base')?.value];
  if (!parameters.has('default')) return { graph: named, base };
  if (named) throw badRequest('Give either the parameter graph or the parameter default.');
  if (!/^(?:true)?$/.test(parameters.one('default') ?? ''))
    throw badRequest('The parameter default takes no value.');
  return { graph: defaultGraph, base };
}

/** A named graph exists while it has quads. The default graph and the dataset always do. */
async function exists(reader: Reader, graph: Target['graph']): Promise<boolean> {
  return graph?.kind !== 'iri' || (await reader.count({ graph })) > 0;
}

function missing(graph: IriValue): Refusal {
  return new Refusal(404, 'NOT_FOUND', `The store has no graph <${excerpt(graph.value)}>.`);
}

async function* refusingFormat(document: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* document;
  } catch (error) {
    const isUnfit = error instanceof QuadratError && error.code === 'UNSUPPORTED';
    throw isUnfit ? new Refusal(406, error.code, error.message) : error;
  }
}

export async function readGraph(exchange: Exchange): Promise<Reply> {
  const { graph } = targetOf(new Parameters(exchange.url));
  const { format, contentType } = negotiate(exchange.header('accept'), graph ? GRAPH_OFFERS : DATASET_OFFERS);
  exchange.admit();
  const snapshot = await exchange.snapshot();
  if (graph?.kind === 'iri' && !(await exists(snapshot, graph))) throw missing(graph);
  const { signal } = exchange.request;
  return { type: contentType, body: refusingFormat(snapshot.dump({ format, graph, signal })) };
}

async function empty(transaction: Transaction, graph: Target['graph'], signal: AbortSignal): Promise<number> {
  const emptying = graph ? transaction.deleteMatches({ graph }, { signal }) : transaction.clear({ signal });
  return (await emptying).deleted;
}

export async function deleteGraph(exchange: Exchange): Promise<Reply> {
  exchange.checkWritable();
  const { graph } = targetOf(new Parameters(exchange.url));
  const { store, request } = exchange;
  const { signal } = request;
  exchange.admit();
  const deleted = await store.transaction((transaction) => empty(transaction, graph, signal), { signal });
  if (deleted === 0 && graph?.kind === 'iri') throw missing(graph);
  return writeReply(exchange, { added: 0, deleted });
}

async function load(
  transaction: Transaction,
  uploads: readonly Upload[],
  { graph, base }: Target,
  settings: LoadOptions,
): Promise<LoadResult> {
  let [added, skipped] = [0, 0];
  for (const { source, ...options } of uploads) {
    // The line formats have no relative IRIs, so there one is a fault, unless the client gives a base.
    const ownBase =
      graph?.kind === 'iri' && FORMATS[options.format].family !== 'nquads' ? graph.value : undefined;
    const result = await transaction.load(source, { ...settings, ...options, graph, base: base ?? ownBase });
    added += result.added;
    skipped += result.skipped;
  }
  return { added, deleted: 0, skipped };
}

/** As if a document had declared them. */
async function notePrefixes(transaction: Transaction, declared: Prefixes): Promise<void> {
  if (Object.keys(declared).length === 0) return;
  const prefixes = new Map(Object.entries(await transaction.prefixes()));
  for (const [name, namespace] of Object.entries(declared)) notePrefix(prefixes, name, namespace);
  await transaction.setPrefixes(Object.fromEntries(prefixes));
}

async function write(exchange: Exchange, mode: 'add' | 'replace'): Promise<Reply> {
  exchange.checkWritable();
  const parameters = new Parameters(exchange.url);
  const target = targetOf(parameters, 'keep-blank-labels', 'prefix');
  const [keepBlankLabels, prefixes] = [parameters.flag('keep-blank-labels'), parameters.prefixes()];
  const { graph } = target;
  const { signal } = exchange.request;
  exchange.admit();
  const uploads = await receiveUploads(exchange);

  async function apply(transaction: Transaction): Promise<Reply> {
    const existed = await exists(transaction, graph);
    const deleted = mode === 'replace' ? await empty(transaction, graph, signal) : 0;
    const result = await load(transaction, uploads, target, { keepBlankLabels, signal });
    await notePrefixes(transaction, prefixes);
    if (mode === 'replace' && graph && (await transaction.count({ graph })) !== result.added) {
      throw badRequest('The document has quads of other graphs than the one to replace. Add it with POST.');
    }
    return writeReply(exchange, { ...result, deleted }, !existed && (await exists(transaction, graph)));
  }

  return exchange.store.transaction(apply, { signal });
}

export function addToGraph(exchange: Exchange): Promise<Reply> {
  return write(exchange, 'add');
}

export function replaceGraph(exchange: Exchange): Promise<Reply> {
  return write(exchange, 'replace');
}
