/** Queries and updates through a server, with the options, answers and faults that a store of our own has. */
import { QuadratError } from '../../errors.ts';
import { FORMATS } from '../../format/formats.ts';
import { readDocument } from '../../format/read.ts';
import { readJsonResults } from '../../format/results/read-json.ts';
import { RESULT_MEDIA_TYPES } from '../../format/results/write.ts';
import {
  type ExplainOptions,
  formatValue,
  type Quad,
  type QueryOptions,
  type WriteOptions,
  type WriteResult,
} from '../../index.ts';
import { type CallOptions, Pacer } from '../../pacer.ts';
import { prepare, queryRequestOf } from '../../sparql/query.ts';
import { decodeChunk } from '../../value/chunk.ts';
import type { Prefixes } from '../../value/prefix.ts';
import type { Answer } from '../query/answer.ts';
import type { Language } from '../query/tokens.ts';
import type { Client } from './client.ts';
import { type Call, textBody } from './exchange.ts';
import { tooOld } from './failures.ts';
import { linesOf } from './lines.ts';
import { isWriteResult, warningsIn } from './replies.ts';

type Kind = 'query' | 'update' | 'gizmo';

const WARNING = '# warning: ';
const TRIPLES_TYPE = FORMATS.ntriples.mediaType;

/** Within what usual proxies take of a URL. */
export const MAX_PARAMETERS_LENGTH = 6000;

/** The parameters that the first release does not know, and ignores. */
const LATER_PARAMETERS = ['bind', 'base', 'timeout-ms', 'memory-bytes', 'spill-bytes'];

/** A prefix that the text names is sent even if the server has it, since a load may have changed it there. */
function parametersOf(text: string, options: QueryOptions & WriteOptions, stored: Prefixes): URLSearchParams {
  const {
    prefixes = {},
    bindings = {},
    base,
    unionGraph = false,
    timeoutMs,
    memoryBytes,
    spillBytes,
    message,
    author,
  } = options;
  const parameters = new URLSearchParams({ 'union-graph': String(unionGraph), warnings: 'true' });
  const settings = {
    base,
    message,
    author,
    'timeout-ms': timeoutMs,
    'memory-bytes': memoryBytes,
    'spill-bytes': spillBytes,
  };
  for (const [name, setting] of Object.entries(settings)) {
    if (setting === undefined) continue;
    parameters.set(name, typeof setting === 'string' ? setting : String(Math.min(setting, 2 ** 53)));
  }
  for (const [name, namespace] of Object.entries(prefixes))
    if (stored[name] !== namespace || text.includes(`${name}:`))
      parameters.append('prefix', `${name}=${namespace}`);
  for (const [name, value] of Object.entries(bindings))
    parameters.append('bind', `${name}=${formatValue(value)}`);
  return parameters;
}

/** The text is the body where it can be, since a form may triple its size. */
function placed(
  kind: Kind,
  text: string,
  parameters: URLSearchParams,
): Pick<Call, 'route' | 'parameters' | 'body'> {
  if (kind === 'gizmo')
    return { route: 'gizmo', parameters, body: textBody(text, 'text/plain; charset=utf-8') };
  if (parameters.toString().length <= MAX_PARAMETERS_LENGTH)
    return { route: 'sparql', parameters, body: textBody(text, `application/sparql-${kind}`) };
  const form = new URLSearchParams([...parameters, [kind, text]]);
  return { route: 'sparql', body: textBody(form.toString(), 'application/x-www-form-urlencoded') };
}

/** The server would resolve a relative IRI against its own URL, where a store of our own refuses it. */
async function checkText(kind: Kind, text: string, options: QueryOptions): Promise<void> {
  const pacer = new Pacer(options);
  if (kind === 'query') await queryRequestOf(text, options, pacer);
  if (kind !== 'update') return;
  const { form } = await prepare(text, options, pacer);
  if (form === 'update') return;
  const found = `a query of the form ${form.toUpperCase()}`;
  throw new QuadratError('TYPE_MISMATCH', `The text is ${found}. Run it with query.`);
}

function reportWarnings(warnings: unknown, { onWarning }: QueryOptions): void {
  for (const warning of warningsIn(warnings)) onWarning?.(warning);
}

/** The text of the lines, less those that are warnings, which are reported. */
function withoutWarnings(lines: readonly string[], options: QueryOptions): string {
  let text = '';
  for (const line of lines) {
    try {
      if (line.startsWith(WARNING)) reportWarnings([JSON.parse(line.slice(WARNING.length))], options);
      else text += `${line}\n`;
    } catch {
      // Then it is only a comment.
    }
  }
  return text;
}

export class Queries {
  readonly #client: Client;
  readonly #at: string | undefined;
  #takesOptions = false;

  constructor(client: Client, at: string | undefined) {
    this.#client = client;
    this.#at = at;
  }

  /** `stored` are the prefixes that the server declares by itself. */
  async answer(text: string, language: Language, options: QueryOptions, stored: Prefixes): Promise<Answer> {
    const call = await this.#callOf(language === 'gizmo' ? 'gizmo' : 'query', text, options, stored);
    const reply = await this.#client.send({ ...call, accept: [RESULT_MEDIA_TYPES.json, TRIPLES_TYPE] });
    if (reply.type === TRIPLES_TYPE)
      return { form: 'construct', batches: this.#triples(this.#client.framed(reply), options) };
    const results = await readJsonResults(linesOf(reply.body), ({ warnings }) =>
      reportWarnings(warnings, options),
    );
    return typeof results === 'boolean' ? { form: 'ask', answer: results } : { form: 'select', ...results };
  }

  async explain(text: string, options: ExplainOptions, stored: Prefixes): Promise<string> {
    const kind = options.language === 'gizmo' ? 'gizmo' : 'query';
    const call = await this.#callOf(kind, text, options, stored, options.analyze ? 'analyze' : 'plan');
    const plan = await this.#client.text({ ...call, accept: ['text/plain'] });
    return withoutWarnings(plan.replace(/\n$/, '').split('\n'), options).slice(0, -1);
  }

  async update(text: string, options: QueryOptions & WriteOptions, stored: Prefixes): Promise<WriteResult> {
    const call = await this.#callOf('update', text, options, stored);
    const { added, deleted, warnings } = await this.#client.json({ ...call, isWrite: true }, isWriteResult);
    reportWarnings(warnings, options);
    return { added, deleted };
  }

  async #callOf(
    kind: Kind,
    text: string,
    options: QueryOptions,
    stored: Prefixes,
    explain?: string,
  ): Promise<Omit<Call, 'accept'>> {
    const { prefixes = {}, signal, timeoutMs } = options;
    await checkText(kind, text, options);
    const parameters = parametersOf(text, options, stored);
    if (this.#at !== undefined) parameters.set('at', this.#at);
    if (explain) parameters.set('explain', explain);
    const overridesPrefix = Object.entries(stored).some(([name, iri]) => (prefixes[name] ?? iri) !== iri);
    if (overridesPrefix || LATER_PARAMETERS.some((name) => parameters.has(name)))
      await this.#requireOptions({ signal, timeoutMs });
    return { method: 'POST', ...placed(kind, text, parameters), signal, timeoutMs };
  }

  /** A server that ignored `--bind` would let `DELETE WHERE { ?s ?p ?o }` delete everything. */
  async #requireOptions(options: CallOptions): Promise<void> {
    if (this.#takesOptions) return;
    const probe = placed('query', 'ASK { FILTER(?x = "y") }', new URLSearchParams({ bind: 'x="y"' }));
    const reply = await this.#client.send({
      method: 'POST',
      ...probe,
      accept: [RESULT_MEDIA_TYPES.json],
      ...options,
    });
    this.#takesOptions = (await readJsonResults(linesOf(reply.body), () => {})) === true;
    if (!this.#takesOptions)
      throw tooOld(this.#client.address, 'would ignore the bindings, prefixes, base and limits of a request');
  }

  async *#triples(body: AsyncIterable<Uint8Array>, options: QueryOptions): AsyncGenerator<Quad[]> {
    async function* statements(): AsyncGenerator<string> {
      for await (const lines of linesOf(body)) yield withoutWarnings(lines, options);
    }
    const settings = { name: this.#client.address.name, pacer: new Pacer({ signal: options.signal }) };
    for await (const chunk of readDocument(statements(), {
      format: 'ntriples',
      keepBlankLabels: true,
      ...settings,
    }))
      yield decodeChunk(chunk);
  }
}
