/** `/store`: the Graph Store Protocol. Without a graph, it is about the whole dataset. */
import { excerpt } from '../../errors.ts';
import { type FormatName, holdsGraphs } from '../../format/formats.ts';
import { defaultGraph, type IriValue, QuadratError, type Reader, type Transaction } from '../../index.ts';
import { refuseBody } from '../body.ts';
import { hasTagCondition, isUnmodified, NOT_MODIFIED } from '../conditions.ts';
import type { Exchange, Reply } from '../exchange.ts';
import {
  checkGraph,
  currentOf,
  exists,
  type Graph,
  hashOf,
  precheckGraph,
  quickHashOf,
  tagOf,
} from '../graph-tags.ts';
import { acceptsJson, DATASET_OFFERS, GRAPH_OFFERS, negotiate, type Offer } from '../media.ts';
import { Parameters } from '../parameters.ts';
import { badRequest, Refusal } from '../refusal.ts';
import { uploadsOf } from '../upload.ts';
import { loadUploads } from '../upload-loading.ts';
import { writeReply } from './replies.ts';

interface Target {
  readonly graph: Graph;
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

function missing(graph: IriValue): Refusal {
  return new Refusal(404, 'NOT_FOUND', `The store has no graph <${excerpt(graph.value)}>.`);
}

async function offerFor(
  reader: Reader,
  graph: Graph,
  accept: string | undefined,
): Promise<Offer<FormatName>> {
  if (graph) return negotiate(accept, GRAPH_OFFERS);
  if ((await reader.count()) === (await reader.count({ graph: defaultGraph })))
    return negotiate(accept, DATASET_OFFERS);
  const offers = DATASET_OFFERS.filter(({ format }) => holdsGraphs(format));
  return negotiate(accept, offers, 'A dataset with named graphs');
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
  const { signal } = exchange.request;
  exchange.admit();
  const snapshot = await exchange.snapshot();
  const { format, contentType } = await offerFor(snapshot, graph, exchange.header('accept'));
  if (graph?.kind === 'iri' && !(await exists(snapshot, graph))) throw missing(graph);
  const hash = await (hasTagCondition(exchange) ? hashOf : quickHashOf)(snapshot, graph, signal);
  if (isUnmodified(exchange, currentOf(graph, true, hash), hash && tagOf(hash, format))) return NOT_MODIFIED;
  return { type: contentType, body: refusingFormat(snapshot.dump({ format, graph, signal })) };
}

async function empty(transaction: Transaction, graph: Graph, signal: AbortSignal): Promise<number> {
  const emptying = graph ? transaction.deleteMatches({ graph }, { signal }) : transaction.clear({ signal });
  return (await emptying).deleted;
}

export async function deleteGraph(exchange: Exchange): Promise<Reply> {
  exchange.checkWritable();
  const { graph } = targetOf(new Parameters(exchange.url));
  const { signal } = exchange.request;
  exchange.admit();
  await refuseBody(
    exchange,
    'DELETE removes the whole graph. To remove some triples, send an update to /sparql.',
  );

  async function apply(transaction: Transaction): Promise<Reply> {
    if (graph?.kind === 'iri' && !(await exists(transaction, graph))) throw missing(graph);
    await checkGraph(exchange, transaction, graph);
    return writeReply(exchange, { added: 0, deleted: await empty(transaction, graph, signal) });
  }

  return exchange.store.transaction(apply, { signal });
}

/**
 * The tag with which an editor goes on. It is no `ETag` header, which RFC 9110 allows after a PUT only if
 * the document is kept byte for byte.
 */
async function nextTag(
  exchange: Exchange,
  transaction: Transaction,
  graph: Graph,
): Promise<{ etag?: string }> {
  if (!hasTagCondition(exchange) || !acceptsJson(exchange.header('accept'))) return {};
  const hash =
    (await exists(transaction, graph)) && (await hashOf(transaction, graph, exchange.request.signal));
  const [{ format }] = graph ? GRAPH_OFFERS : DATASET_OFFERS;
  return hash ? { etag: tagOf(hash, format) } : {};
}

async function write(exchange: Exchange, mode: 'add' | 'replace'): Promise<Reply> {
  exchange.checkWritable();
  const parameters = new Parameters(exchange.url);
  const { graph, base } = targetOf(parameters, 'keep-blank-labels', 'prefix');
  const { signal } = exchange.request;
  const loading = {
    ...{ graph, base, signal },
    isOneGraph: mode === 'replace' && graph !== undefined,
    keepBlankLabels: parameters.flag('keep-blank-labels'),
    prefixes: parameters.prefixes(),
  };
  exchange.admit();
  const receive = uploadsOf(exchange);
  await precheckGraph(exchange, graph);
  const uploads = await receive();

  async function apply(transaction: Transaction): Promise<Reply> {
    await checkGraph(exchange, transaction, graph);
    const existed = await exists(transaction, graph);
    const deleted = mode === 'replace' ? await empty(transaction, graph, signal) : 0;
    const loaded = await loadUploads(transaction, uploads, loading);
    const result = { ...loaded, deleted, ...(await nextTag(exchange, transaction, graph)) };
    return writeReply(exchange, result, !existed && (await exists(transaction, graph)));
  }

  return exchange.store.transaction(apply, { signal });
}

export function addToGraph(exchange: Exchange): Promise<Reply> {
  return write(exchange, 'add');
}

export function replaceGraph(exchange: Exchange): Promise<Reply> {
  return write(exchange, 'replace');
}
