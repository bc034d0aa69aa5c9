import { Agent, type IncomingMessage, request } from 'node:http';
import type { Bindings, Term } from '../child/adapter.ts';

interface JsonTerm {
  readonly type: string;
  readonly value: string;
  readonly datatype?: string;
  readonly 'xml:lang'?: string;
}

type JsonRow = Readonly<Record<string, JsonTerm>>;

const XSD = 'http://www.w3.org/2001/XMLSchema#';

/** Virtuoso gives 200 for an answer that it has cut short, and says so in one of these. */
const PARTIAL_HEADERS = ['x-sparql-maxrows', 'x-sql-state'];

function parseRows({ statusCode, headers }: IncomingMessage, body: string): JsonRow[] {
  if (statusCode !== 200) throw new Error(`HTTP ${statusCode}: ${body.trim()}`);
  const partial = PARTIAL_HEADERS.find((name) => name in headers);
  if (partial) throw new Error(`The answer is partial (${partial}: ${headers[partial]}).`);
  return JSON.parse(body).results.bindings;
}

/** Sends SELECT queries to one endpoint, over one connection that it keeps. */
export class SparqlClient {
  readonly #agent = new Agent({ keepAlive: true, maxSockets: 1 });
  readonly #prefix: string;
  readonly #timeoutMs: number;

  /** The endpoint may have parameters of its own, such as a dataset. */
  constructor(endpoint: string, timeoutMs: number) {
    this.#prefix = `${endpoint}${endpoint.includes('?') ? '&' : '?'}query=`;
    this.#timeoutMs = timeoutMs;
  }

  /** Reads the answer whole, and parses it. */
  async select(query: string): Promise<JsonRow[]> {
    let timer: NodeJS.Timeout | undefined;
    const options = { agent: this.#agent, headers: { accept: 'application/sparql-results+json' } };
    const [response, body] = await new Promise<[IncomingMessage, Buffer]>((resolve, reject) => {
      const sent = request(this.#prefix + encodeURIComponent(query), options, (response) => {
        const chunks: Buffer[] = [];
        response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
        response.on('end', () => resolve([response, Buffer.concat(chunks)]));
      });
      sent.on('error', reject).end();
      // A failure, and so left out of the mean: Virtuoso's long runs tend to end in an error, not an answer.
      const giveUp = () => sent.destroy(new Error(`No answer within ${this.#timeoutMs / 1000} s.`));
      timer = setTimeout(giveUp, this.#timeoutMs);
    }).finally(() => clearTimeout(timer));
    return parseRows(response, body.toString());
  }

  /** Reads the value of every term of every row, and gives the number of terms. */
  async read(query: string): Promise<number> {
    let terms = 0;
    for (const row of await this.select(query)) {
      for (const variable in row) if (row[variable].value !== undefined) terms++;
    }
    return terms;
  }
}

/** One spelling for each value of the datatypes that Virtuoso stores by value, and writes in its own way. */
function spellByValue(lexical: string, datatype: string): string {
  switch (datatype.replace(XSD, '')) {
    case 'boolean':
      return String(lexical === 'true' || lexical === '1');
    case 'decimal':
    case 'double':
    case 'float':
      return Number.isNaN(Number(lexical)) ? lexical : String(Number(lexical));
    default:
      return lexical;
  }
}

function toTerm({ type, value, datatype = `${XSD}string`, 'xml:lang': language }: JsonTerm): Term {
  if (type === 'uri') return { termType: 'NamedNode', value };
  if (type === 'bnode') return { termType: 'BlankNode', value };
  return {
    termType: 'Literal',
    value: spellByValue(value, datatype),
    language,
    datatype: { value: datatype },
  };
}

/** A row as answers are compared. */
export function toBindings(row: JsonRow): Bindings {
  return Object.entries(row).map(([variable, term]) => [variable, toTerm(term)] as const);
}
