import { Agent, type IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { type Answer, Summary } from '../child/answer.ts';
import { formOf } from '../child/form.ts';
import { JSON_RESULTS, type JsonRow, N_TRIPLES, toBindings } from './results.ts';

/** Virtuoso gives 200 for an answer that it has cut short, and says so in one of these. */
const PARTIAL_HEADERS = ['x-sparql-maxrows', 'x-sql-state'];

/** Longer parameters go in the body of a POST, as servers limit the URL. */
const MOST_IN_URL = 8000;

async function checkResponse(response: IncomingMessage): Promise<void> {
  const { statusCode, headers } = response;
  if (statusCode !== 200) throw new Error(`HTTP ${statusCode}: ${(await text(response)).trim()}`);
  const partial = PARTIAL_HEADERS.find((name) => name in headers);
  if (partial) throw new Error(`The answer is partial (${partial}: ${headers[partial]}).`);
}

/** Sends queries to one endpoint, over one connection that it keeps. */
export class SparqlClient {
  readonly #agent = new Agent({ keepAlive: true, maxSockets: 1 });
  readonly #url: string;
  readonly #prefix: string;
  readonly #timeoutMs: number;

  /** The endpoint may have parameters of its own, such as a dataset. */
  constructor(endpoint: string, timeoutMs: number) {
    const [url, parameters] = endpoint.split('?');
    this.#url = url;
    this.#prefix = parameters ? `${parameters}&query=` : 'query=';
    this.#timeoutMs = timeoutMs;
  }

  /** Keeps every row, and so is for small answers. */
  async select(query: string): Promise<JsonRow[]> {
    const parts: JsonRow[][] = [];
    await this.#stream(query, (rows) => parts.push(rows));
    return parts.flat();
  }

  async answer(query: string): Promise<Answer> {
    const summary = new Summary(query);
    await this.#stream(query, (rows) => summary.add(rows.map(toBindings)));
    return summary.answer;
  }

  /** Reads the value of every term of every row, and gives the number of terms. */
  async read(query: string): Promise<number> {
    let terms = 0;
    await this.#stream(query, (rows) => {
      for (const row of rows) {
        for (const variable in row) if (row[variable].value !== undefined) terms++;
      }
    });
    return terms;
  }

  async #stream(query: string, visit: (rows: JsonRow[]) => void): Promise<void> {
    const format = formOf(query) === 'construct' ? N_TRIPLES : JSON_RESULTS;
    const parameters = this.#prefix + encodeURIComponent(query);
    const options = { agent: this.#agent, headers: { accept: format.type } };
    const sent =
      parameters.length <= MOST_IN_URL
        ? request(`${this.#url}?${parameters}`, options).end()
        : request(this.#url, { ...options, method: 'POST' })
            .setHeader('content-type', 'application/x-www-form-urlencoded')
            .end(parameters);
    let timer: NodeJS.Timeout | undefined;
    try {
      await new Promise<void>((resolve, reject) => {
        // A failure, and so left out of the mean: Virtuoso's long runs tend to end in an error, not an answer.
        timer = setTimeout(
          () => reject(new Error(`No answer within ${this.#timeoutMs / 1000} s.`)),
          this.#timeoutMs,
        );
        sent.on('error', reject).on('response', (response) => {
          checkResponse(response)
            .then(() => format.read(response.setEncoding('utf8'), visit))
            .then(resolve, reject);
        });
      });
    } catch (error) {
      sent.destroy();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }
}
