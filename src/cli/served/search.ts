/** A search of a store that a running server holds. */
import { valueOfTerm } from '../../format/results/read-json.ts';
import { type CallOptions, defaultGraph, type Hit, type Quad } from '../../index.ts';
import type { SearchRequest } from '../../server/common/search.ts';
import type { Client } from './client.ts';
import { JSON_TYPE, textBody } from './exchange.ts';
import { itemsOf } from './lines.ts';
import { parametersFrom, settingAsText } from './parameters.ts';
import { areSpans } from './replies.ts';

/** The hit on a line of `/search`, if that is what it holds. */
function hitIn(line: string): Hit | undefined {
  try {
    const { subject, predicate, object, graph, score, matches } = JSON.parse(line.replace(/,$/, ''));
    if (typeof score !== 'number' || (matches !== undefined && !areSpans(matches))) return undefined;
    const quad = {
      subject: valueOfTerm(subject),
      predicate: valueOfTerm(predicate),
      object: valueOfTerm(object),
      graph: graph === undefined ? defaultGraph : valueOfTerm(graph),
    };
    return { quad: quad as Quad, score, matches };
  } catch {
    return undefined;
  }
}

export async function* servedHits(
  client: Client,
  { vector, among, ...settings }: SearchRequest,
  at: string | undefined,
  options: CallOptions,
): AsyncGenerator<readonly Hit[]> {
  const members = Object.fromEntries(parametersFrom({ ...settings, at, 'timeout-ms': options.timeoutMs }));
  const body = textBody(JSON.stringify({ ...members, vector, among: among?.map(settingAsText) }), JSON_TYPE);
  const reply = await client.send({ method: 'POST', route: 'search', body, accept: [JSON_TYPE], ...options });
  yield* itemsOf(client.address, reply.body, {
    route: 'search',
    start: '{"hits":[',
    end: ']}',
    itemIn: hitIn,
  });
}
