/** `/search` and `/indexes`. */
import { describeInput, excerpt, QuadratError } from '../../errors.ts';
import type { IndexChanges } from '../../index.ts';
import { indexesAsJson, indexesFromJson } from '../../transfer/index-json.ts';
import { readJsonObject } from '../body.ts';
import { jsonList } from '../common/pieces.ts';
import {
  DEFAULT_HITS,
  hitAsJson,
  hitsFor,
  numbersIn,
  parseJson,
  type SearchRequest,
} from '../common/search.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { JSON_TYPE } from '../media.ts';
import { NOTE_PARAMETERS, Parameters } from '../parameters.ts';
import { badRequest, refusingMissing } from '../refusal.ts';
import { jsonReply } from './replies.ts';

const MAX_HITS = 10_000;

const SOUGHT = ['q', 'vector', 'like'];
const FOR_WORDS = ['match', 'language', 'highlight'];
const FOR_VECTORS = ['exact'];
const FOR_BOTH = ['limit', 'index', 'predicate', 'graph', 'among', 'at', 'timeout-ms'];

/** @param posted The member `vector` of a body. */
function requestOf(parameters: Parameters, posted: unknown): SearchRequest {
  parameters.allowOnly([...SOUGHT, ...FOR_BOTH, ...FOR_WORDS, ...FOR_VECTORS]);
  if (SOUGHT.filter((name) => parameters.has(name)).length + Number(posted !== undefined) !== 1)
    throw badRequest('Give one of the parameters q, vector and like: words, numbers or a subject.');
  const [q, text] = [parameters.one('q'), parameters.one('vector')];
  const misfit = (q === undefined ? FOR_WORDS : FOR_VECTORS).find((name) => parameters.has(name));
  if (misfit)
    throw badRequest(`The parameter ${misfit} goes only with ${q === undefined ? 'q' : 'vector and like'}.`);
  const limit = parameters.wholeNumber('limit', 0) ?? DEFAULT_HITS;
  if (limit > MAX_HITS)
    throw new QuadratError('LIMIT', `The server gives at most ${MAX_HITS} hits. Lower the limit.`);
  const numbers = text === undefined ? posted : parseJson(text, 'The parameter vector');
  const { predicate, graph } = parameters.pattern();
  return {
    q,
    vector: numbers === undefined ? undefined : numbersIn(numbers),
    like: parameters.resource('like'),
    limit,
    index: parameters.one('index'),
    predicate,
    graph,
    among: parameters.has('among') ? parameters.resources('among') : undefined,
    match: parameters.choice('match', ['all', 'any']),
    language: parameters.one('language'),
    highlight: parameters.flag('highlight'),
    exact: parameters.flag('exact'),
  };
}

/** A member of a body counts as the parameter of its name, and `null` as none. */
function addMember(parameters: Parameters, name: string, member: unknown): void {
  if (member === null) return;
  const isList = name === 'among' && Array.isArray(member);
  // An empty list must still narrow the search.
  for (const each of isList ? ['', ...member] : [member]) {
    if (typeof each !== 'object') parameters.add(name, String(each));
    else throw badRequest(`The parameter ${excerpt(name)} cannot take ${describeInput(each)}.`);
  }
}

async function search(exchange: Exchange, parameters: Parameters, posted?: unknown): Promise<Reply> {
  const request = requestOf(parameters, posted);
  const { signal, timeoutMs } = exchange.admitQuery(parameters);
  const snapshot = await exchange.snapshot(parameters);
  const hits = refusingMissing(hitsFor(snapshot, request, { signal, timeoutMs }));
  return { type: JSON_TYPE, body: jsonList('hits', hits, hitAsJson) };
}

export function getSearch(exchange: Exchange): Promise<Reply> {
  return search(exchange, new Parameters(exchange.url));
}

export async function postSearch(exchange: Exchange): Promise<Reply> {
  const parameters = new Parameters(exchange.url);
  const { vector, ...members } = await readJsonObject(exchange);
  for (const [name, member] of Object.entries(members)) addMember(parameters, name, member);
  return search(exchange, parameters, vector ?? undefined);
}

export async function listIndexes(exchange: Exchange): Promise<Reply> {
  const parameters = new Parameters(exchange.url);
  parameters.allowOnly(['at']);
  exchange.admit();
  const reader = await exchange.reader(parameters);
  return jsonReply(indexesAsJson(await reader.indexes({ signal: exchange.request.signal })));
}

/** A build has no time limit, but its client must stay. */
export async function changeIndexes(exchange: Exchange): Promise<Reply> {
  const { store, request, url } = exchange;
  exchange.checkWritable();
  const parameters = new Parameters(url);
  parameters.allowOnly(NOTE_PARAMETERS);
  const options = { ...parameters.note(), signal: request.signal };
  const changes = indexesFromJson<IndexChanges>(await readJsonObject(exchange));
  exchange.admit();
  await store.setIndexes(changes, options);
  // The change is made, so it must not be reported as stopped.
  return jsonReply(indexesAsJson(await store.indexes()));
}
