import { Worker } from 'node:worker_threads';
import { MAX_INPUT_BYTES } from './mutate.ts';

const PATIENCE_MS = 60_000;

const WATCH = `
  const { turn, length, bytes, name } = require('node:worker_threads').workerData;
  for (let seen; seen !== Atomics.load(turn, 0); Atomics.wait(turn, 0, seen, ${PATIENCE_MS}))
    seen = Atomics.load(turn, 0);
  const input = Buffer.from(bytes.subarray(0, length[0])).toString('base64url');
  require('node:fs').writeSync(1, name + ': It hangs.\\nReplay: npm run fuzz -- --target ' + name + ' --replay=' + input + '\\n');
  process.kill(process.pid, 'SIGKILL');`;

/** An endless loop cannot report itself, so another thread prints its input and ends the process. */
export class Watchdog implements AsyncDisposable {
  readonly #turn = new Int32Array(new SharedArrayBuffer(4));
  readonly #length = new Int32Array(new SharedArrayBuffer(4));
  readonly #bytes = new Uint8Array(new SharedArrayBuffer(MAX_INPUT_BYTES));
  readonly #worker: Worker;

  constructor(name: string) {
    const workerData = { turn: this.#turn, length: this.#length, bytes: this.#bytes, name };
    this.#worker = new Worker(WATCH, { eval: true, execArgv: [], workerData });
  }

  /** Tells of the input that is tried next. */
  note(input: Buffer): void {
    this.#bytes.set(input);
    this.#length[0] = input.length;
    Atomics.add(this.#turn, 0, 1);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#worker.terminate();
  }
}
