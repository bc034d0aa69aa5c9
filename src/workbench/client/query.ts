/** Queries and updates. Only `runUpdate` can write: the server refuses an update that is sent as a query. */
import type { Term } from '../terms/term.ts';
import { type Answer, BROKEN_OFF, readAnswer } from './answer.ts';
import { request } from './http.ts';
import { isWarning, type Warned, warningOf } from './warnings.ts';

export type Language = 'sparql' | 'gizmo';

export interface Query {
  readonly language: Language;
  readonly text: string;
  readonly unionGraph?: boolean;
}

export interface Plan extends Warned {
  readonly text: string;
}

/** What to ask of the server besides the answer, or in its place. */
interface Extras {
  readonly explain?: string;
  readonly warnings?: boolean;
}

interface Changes extends Warned {
  readonly added: number;
  readonly deleted: number;
}

const ANSWER_TYPES = 'application/sparql-results+json, application/n-triples';

const TOKENS = /#.*|<[^>]*>|[^\s#<]+/g;
const UPDATE_KEYWORD = /^(?:INSERT|DELETE|WITH|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY)(?![\w.-]*:)\b/i;
const QUERY_KEYWORD = /^(?:SELECT|ASK|CONSTRUCT|DESCRIBE)(?![\w.-]*:)\b/i;

/** Judges by the first keyword after the declarations. */
export function isUpdate({ language, text }: Query): boolean {
  if (language !== 'sparql') return false;
  for (const [token] of text.matchAll(TOKENS)) {
    if (UPDATE_KEYWORD.test(token)) return true;
    if (QUERY_KEYWORD.test(token)) break;
  }
  return false;
}

function urlOf({ language, unionGraph }: Query, { explain, warnings }: Extras = {}): string {
  const parameters = new URLSearchParams(explain ? { explain } : {});
  if (language === 'sparql') parameters.set('union-graph', String(unionGraph === true));
  if (language === 'sparql' && warnings) parameters.set('warnings', 'true');
  return parameters.size > 0 ? `${language}?${parameters}` : language;
}

function send(query: Query, accept: string, signal?: AbortSignal, extras?: Extras): Promise<Response> {
  const type = query.language === 'sparql' ? 'application/sparql-query' : 'text/plain';
  return request(urlOf(query, extras), { accept, body: { type, text: query.text }, signal });
}

export async function runQuery(
  query: Query,
  signal?: AbortSignal,
  onProgress?: (rows: number) => void,
): Promise<Answer> {
  const response = await send(query, ANSWER_TYPES, signal, { warnings: true });
  return readAnswer(response, signal, onProgress);
}

export async function runUpdate(update: Query, signal: AbortSignal): Promise<Changes> {
  const body = { type: 'application/sparql-update', text: update.text };
  return (await request(urlOf(update, { warnings: true }), { body, signal })).json();
}

export async function planOf(query: Query, mode: 'plan' | 'analyze', signal: AbortSignal): Promise<Plan> {
  const response = await send(query, 'text/plain', signal, { explain: mode, warnings: true });
  const lines = (await response.text()).split('\n');
  return {
    text: lines.filter((line) => !isWarning(line)).join('\n'),
    warnings: lines.filter(isWarning).map(warningOf),
  };
}

/** The whole answer, as the server writes it in a format. */
export async function answerAs(query: Query, mediaType: string, signal: AbortSignal): Promise<Blob> {
  return (await send(query, mediaType, signal)).blob().catch(() => {
    throw new Error(BROKEN_OFF);
  });
}

/** The rows of one of the page's own queries, by column name. */
export async function select<Rows = Record<string, Term>>(
  query: Query,
  signal?: AbortSignal,
): Promise<Rows[]> {
  const answer = await readAnswer(await send(query, ANSWER_TYPES, signal), signal);
  if (answer.form === 'boolean') return [];
  const { columns, rows } = answer;
  return rows.map((row) => Object.fromEntries(columns.map((name, at) => [name, row[at]])) as Rows);
}
