/**
 * The entity tags of a graph or of the dataset. A tag is a hash of the quads, as they are dumped, and the
 * name of a format. So it depends on no other graph, no process and no store's history.
 */
import { createHash } from 'node:crypto';
import { excerpt } from '../errors.ts';
import { type FormatName, formatsTo } from '../format/formats.ts';
import type { DefaultGraph, IriValue, Reader } from '../index.ts';
import { type Current, checkConditions, comparesTags, isConditional } from './conditions.ts';
import type { Exchange } from './exchange.ts';

/** `undefined` is the whole dataset. */
export type Graph = IriValue | DefaultGraph | undefined;

/** No request waits for the hash of more than this, unless its conditions need it. */
const QUICK_QUADS = 500_000;
const QUICK_BYTES = 128 * 1024 ** 2;

/** Some clients see only a broken connection if they are answered while they send, so this much is let in. */
const MODEST_UPLOAD_BYTES = 32 * 1024 ** 2;

/** A named graph exists while it has quads. The default graph and the dataset always do. */
export async function exists(reader: Reader, graph: Graph): Promise<boolean> {
  return graph?.kind !== 'iri' || (await reader.count({ graph })) > 0;
}

/** `undefined` if the quads take more than `maxBytes` as N-Quads. */
export async function hashOf(
  reader: Reader,
  graph: Graph,
  signal: AbortSignal,
  maxBytes = Infinity,
): Promise<string | undefined> {
  const hash = createHash('sha256');
  let size = 0;
  for await (const piece of reader.dump({ format: 'nquads', graph, signal })) {
    size += piece.length;
    if (size > maxBytes) return undefined;
    hash.update(piece);
  }
  return hash.digest('hex').slice(0, 40);
}

/** `undefined` for a very large graph. */
export async function quickHashOf(
  reader: Reader,
  graph: Graph,
  signal: AbortSignal,
): Promise<string | undefined> {
  return (await reader.count(graph && { graph })) > QUICK_QUADS
    ? undefined
    : hashOf(reader, graph, signal, QUICK_BYTES);
}

export function tagOf(hash: string, format: FormatName): string {
  return `"${hash}-${format}"`;
}

function nameOf(graph: Graph): string {
  if (graph?.kind === 'iri') return `The graph <${excerpt(graph.value)}>`;
  return graph ? 'The default graph' : 'The dataset';
}

export function currentOf(graph: Graph, exists: boolean, hash: string | undefined): Current {
  const tags = hash === undefined ? [] : formatsTo('write').map((format) => tagOf(hash, format));
  return { name: nameOf(graph), exists, tags };
}

/**
 * Refuses a write whose conditions do not hold. Only the write's own transaction can tell that they do: a
 * snapshot, even one taken inside it, may lack a commit that is not yet durable.
 */
export async function checkGraph(exchange: Exchange, transaction: Reader, graph: Graph): Promise<void> {
  if (!isConditional(exchange)) return;
  const isThere = await exists(transaction, graph);
  const needsHash = isThere && comparesTags(exchange);
  const hash = needsHash ? await hashOf(transaction, graph, exchange.request.signal) : undefined;
  checkConditions(exchange, currentOf(graph, isThere, hash));
}

/** Spares the client an upload that would be refused, where that is quick to tell. */
export async function precheckGraph(exchange: Exchange, graph: Graph): Promise<void> {
  const isModest = Number(exchange.header('content-length')) <= MODEST_UPLOAD_BYTES;
  if (!isConditional(exchange) || (isModest && !exchange.header('expect'))) return;
  const snapshot = await exchange.store.snapshot();
  try {
    const isThere = await exists(snapshot, graph);
    const needsHash = isThere && comparesTags(exchange);
    const hash = needsHash ? await quickHashOf(snapshot, graph, exchange.request.signal) : undefined;
    if (hash || !needsHash) checkConditions(exchange, currentOf(graph, isThere, hash));
  } finally {
    await snapshot.close();
  }
}
