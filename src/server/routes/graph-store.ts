/** `/store`: the Graph Store Protocol. Without a graph, it is about the whole dataset. */
import { excerpt } from '../../errors.ts';
import { type FormatName, holdsGraphs } from '../../format/formats.ts';
import { defaultGraph, type IriValue, type Reader, type Transaction } from '../../index.ts';
import { refuseBody } from '../body.ts';
import { hasTagCondition, isUnmodified, NOT_MODIFIED, styledTag } from '../conditions.ts';
import { chooseDocument, STYLE_PARAMETERS, Style } from '../documents.ts';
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
import { acceptsJson, DATASET_OFFERS, GRAPH_OFFERS, type Offer } from '../media.ts';
import { contextSourcesOf } from '../options.ts';
import { NOTE_PARAMETERS, Parameters } from '../parameters.ts';
import { badRequest, Refusal } from '../refusal.ts';
import { uploadsOf } from '../upload.ts';
import { loadUploads } from '../upload-loading.ts';
import { READING_PARAMETERS, readingOf } from '../upload-settings.ts';
import { negotiateWarned, WARNING_OFFERS } from '../warnings.ts';
import { jsonReply, writeReply } from './replies.ts';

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

async function offersFor(reader: Reader, graph: Graph, style: Style): Promise<Offer<FormatName>[]> {
  if (graph) return style.rank(GRAPH_OFFERS);
  if ((await reader.count()) === (await reader.count({ graph: defaultGraph })))
    return style.rank(DATASET_OFFERS);
  const offers = DATASET_OFFERS.filter(({ format }) => holdsGraphs(format));
  return style.rank(offers, 'A dataset with named graphs');
}

export async function readGraph(exchange: Exchange): Promise<Reply> {
  const parameters = new Parameters(exchange.url);
  const { graph } = targetOf(parameters, 'at', ...STYLE_PARAMETERS);
  const style = new Style(exchange, parameters);
  const { signal } = exchange.request;
  exchange.admit();
  const snapshot = await exchange.snapshot(parameters);
  const offers = await offersFor(snapshot, graph, style);
  const count = await snapshot.count(graph && { graph });
  if (graph?.kind === 'iri' && count === 0) throw missing(graph);
  const hash = await (hasTagCondition(exchange) ? hashOf : quickHashOf)(snapshot, graph, signal);

  function isKnown(offer: Offer<FormatName>): boolean {
    const tag = hash && styledTag(tagOf(hash, offer.format), style.nameFor(offer));
    return isUnmodified(exchange, currentOf(graph, true, hash), tag);
  }

  if (isKnown(offers[0])) return NOT_MODIFIED;
  const { offer, body } = await chooseDocument(exchange, offers, (offer) => {
    style.checkSize(offer, count, exchange.settings.memoryBytes);
    return snapshot.dump({ ...style.optionsFor(offer), graph, signal });
  });
  return offer !== offers[0] && isKnown(offer) ? NOT_MODIFIED : { type: offer.contentType, body };
}

async function empty(transaction: Transaction, graph: Graph, signal: AbortSignal): Promise<number> {
  const emptying = graph ? transaction.deleteMatches({ graph }, { signal }) : transaction.clear({ signal });
  return (await emptying).deleted;
}

export async function deleteGraph(exchange: Exchange): Promise<Reply> {
  exchange.checkWritable();
  const parameters = new Parameters(exchange.url);
  const { graph } = targetOf(parameters, ...NOTE_PARAMETERS);
  const note = parameters.note();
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

  return exchange.store.transaction(apply, { signal, ...note });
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
  const { graph, base } = targetOf(
    parameters,
    'prefix',
    'warnings',
    ...NOTE_PARAMETERS,
    ...READING_PARAMETERS,
  );
  const note = parameters.note();
  const { signal } = exchange.request;
  const wantsWarnings = parameters.flag('warnings');
  if (wantsWarnings) negotiateWarned(exchange.header('accept'), WARNING_OFFERS.update);
  const { lenient } = readingOf(parameters);
  const loading = {
    ...{ graph, base, signal, ...contextSourcesOf(exchange.settings) },
    replaces: mode === 'replace',
    prefixes: parameters.prefixes(),
  };
  exchange.admit();
  const receive = uploadsOf(exchange, parameters);
  await precheckGraph(exchange, graph);
  const uploads = await receive();

  async function apply(transaction: Transaction): Promise<Reply> {
    await checkGraph(exchange, transaction, graph);
    const existed = await exists(transaction, graph);
    const emptied = mode === 'replace' ? await empty(transaction, graph, signal) : 0;
    // A form may have added to the parameters.
    const { reasons, warnings, ...counts } = await loadUploads(transaction, uploads, {
      ...readingOf(parameters),
      ...loading,
    });
    const result = {
      ...{ ...counts, deleted: emptied + counts.deleted, ...(await nextTag(exchange, transaction, graph)) },
      ...((lenient || reasons.length > 0) && { reasons }),
      ...((wantsWarnings || warnings.length > 0) && { warnings }),
    };
    const isCreated = !existed && (await exists(transaction, graph));
    // What may have been left out is told to every client.
    return lenient || wantsWarnings
      ? jsonReply(result, isCreated ? 201 : 200)
      : writeReply(exchange, result, isCreated);
  }

  return exchange.store.transaction(apply, { signal, ...note });
}

export function addToGraph(exchange: Exchange): Promise<Reply> {
  return write(exchange, 'add');
}

export function replaceGraph(exchange: Exchange): Promise<Reply> {
  return write(exchange, 'replace');
}
