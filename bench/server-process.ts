import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const MAIN = fileURLToPath(new URL('../dist/bundle/quadrat.js', import.meta.url));

/** A row of SPARQL results JSON. */
export type Bindings = Readonly<Record<string, { readonly value: string }>>;

export async function loadStore(folder: string, file: string): Promise<void> {
  await promisify(execFile)(process.execPath, [MAIN, 'load', folder, file]);
}

function addressOf(child: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    let messages = '';
    child.once('close', () => reject(new Error(`The server did not start: ${messages}`)));
    child.stderr?.on('data', function watch(chunk) {
      messages += chunk;
      const [, url] = /^Listening on (\S+)\n/m.exec(messages) ?? [];
      if (!url) return;
      // The request log flows on, and is dropped.
      child.stderr?.off('data', watch).resume();
      resolve(url);
    });
  });
}

/** `quadrat serve` with its default options, and a client for it that keeps its connections. */
export class ServerProcess {
  readonly #child: ChildProcess;
  readonly url: string;
  readonly #agent = new Agent({ keepAlive: true });

  private constructor(child: ChildProcess, url: string) {
    this.#child = child;
    this.url = url;
  }

  /** Runs the server for as long as `use` takes, and then stops it with SIGTERM, or kills it if `use` failed. */
  static async run<T>(folder: string, use: (server: ServerProcess) => Promise<T>): Promise<T> {
    const env = { ...process.env, QUADRAT_TOKEN: undefined };
    const child = spawn(process.execPath, [MAIN, 'serve', folder, '--port', '0'], { env });
    const kill = (): boolean => child.kill('SIGKILL');
    process.prependOnceListener('exit', kill);
    try {
      const server = new ServerProcess(child, await addressOf(child));
      const result = await use(server);
      await server.#stop();
      return result;
    } finally {
      // The next server needs the store's lock.
      if (kill()) await once(child, 'exit');
      process.off('exit', kill);
    }
  }

  async select(query: string, signal?: AbortSignal): Promise<Bindings[]> {
    const answer = await this.get(`sparql?union-graph=true&query=${encodeURIComponent(query)}`, signal);
    return JSON.parse(answer).results.bindings;
  }

  async update(update: string): Promise<void> {
    await this.#send('sparql', update);
  }

  get(path: string, signal?: AbortSignal): Promise<string> {
    return this.#send(path, undefined, signal);
  }

  async #send(path: string, update: string | undefined, signal?: AbortSignal): Promise<string> {
    const posting = update && { method: 'POST', headers: { 'content-type': 'application/sparql-update' } };
    const sent = request(this.url + path, { agent: this.#agent, signal, ...posting }).end(update);
    const [response] = await once(sent, 'response');
    const body = await text(response);
    if (response.statusCode >= 300) throw new Error(`The server answered ${response.statusCode}: ${body}`);
    return body;
  }

  async #stop(): Promise<void> {
    this.#agent.destroy();
    if (this.#child.kill('SIGTERM')) await once(this.#child, 'exit');
    const { exitCode, signalCode } = this.#child;
    if (exitCode !== 0) throw new Error(`The server ended with ${signalCode ?? exitCode}.`);
  }
}
