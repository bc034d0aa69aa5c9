/** The answer to a `CONSTRUCT` or a `DESCRIBE`. */
import { writeQuads } from '../../format/write-quads.ts';
import {
  type Quad,
  QuadratError,
  type QueryOptions,
  type QueryResult,
  type QueryWarning,
} from '../../index.ts';
import { Pacer } from '../../pacer.ts';
import { chooseDocument, mayRewrite, Style } from '../documents.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { GRAPH_OFFERS } from '../media.ts';
import type { Parameters } from '../parameters.ts';
import { badRequest, Refusal, statusOf } from '../refusal.ts';
import { WARNED, WARNING_OFFERS, withWarningComments } from '../warnings.ts';

type Quads = (QueryResult & { form: 'construct' })['quads'];

export interface Construction {
  readonly text: string;
  readonly options: QueryOptions;
  /** Its quads, none of which has been computed yet. */
  readonly quads: Quads;
  readonly warnings: readonly QueryWarning[] | undefined;
}

/** Tells `onCount` how many there have been. What the query does not support is no fault of a format. */
async function* counted(quads: Quads, onCount: (count: number) => void): AsyncGenerator<readonly Quad[]> {
  let count = 0;
  try {
    for await (const batch of quads.batches()) {
      count += batch.length;
      onCount(count);
      yield batch;
    }
  } catch (error) {
    const isUnsupported = error instanceof QuadratError && error.code === 'UNSUPPORTED';
    throw isUnsupported ? new Refusal(statusOf(error), error.code, error.message) : error;
  }
}

export async function constructReply(
  exchange: Exchange,
  parameters: Parameters,
  { text, options, quads, warnings }: Construction,
): Promise<Reply> {
  const { prefixes, signal, timeoutMs, memoryBytes = Infinity } = options;
  const style = new Style(exchange, parameters);
  if (warnings && style.isExact)
    throw badRequest('With canonical or context, the answer has no room for warnings.');
  const offers = warnings ? style.rank(WARNING_OFFERS.graph, WARNED) : style.rank(GRAPH_OFFERS);
  const snapshot = mayRewrite(offers) ? await exchange.snapshot(parameters) : undefined;
  // One clock for every attempt, and for a writer that goes on after the query's last quad.
  const pacer = new Pacer({ signal, timeoutMs });
  const { offer, body } = await chooseDocument(exchange, offers, (offer) => {
    const source = snapshot?.construct(text, options) ?? quads;
    const batches = counted(source, (count) => {
      pacer.check();
      style.checkSize(offer, count, memoryBytes);
    });
    return writeQuads(batches, { ...style.optionsFor(offer), prefixes, pacer });
  });
  return { type: offer.contentType, body: warnings ? withWarningComments(body, warnings) : body };
}
