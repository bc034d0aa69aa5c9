import { deepStrictEqual, strictEqual } from 'node:assert';
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { iri, open } from '../../src/index.ts';

const SCRIPT = fileURLToPath(new URL('counter.js', import.meta.url));

/** A process that raises the counter of a store. */
export class Counter {
  readonly process: ChildProcess;
  /** The lines that it has printed. */
  readonly acknowledged: string[] = [];
  /** Gives the exit code. */
  readonly ended: Promise<number | null>;
  errors = '';

  constructor(url: string, times: number, mode = 'count') {
    const child = spawn(process.execPath, [SCRIPT, String(times), mode], {
      env: { ...process.env, STORE: url },
    });
    this.process = child;
    createInterface(child.stdout).on('line', (line) => this.acknowledged.push(line));
    child.stderr.on('data', (text) => {
      this.errors += text;
    });
    this.ended = once(child, 'close').then(([code]) => code);
  }

  async reach(lines: number): Promise<void> {
    while (this.acknowledged.length < lines) {
      if (this.process.exitCode !== null) throw new Error(`The counter ended early. ${this.errors}`);
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
  }
}

/** Checks that the store is sound, has whole commits, and has every one that was acknowledged. Gives its count. */
export async function verifyCount(url: string, counters: readonly Counter[]): Promise<number> {
  const store = await open(url, { readOnly: true });
  try {
    const values = await store.from(iri('urn:counter')).out(iri('urn:is')).toArray();
    const count = Number(values[0].value);
    const acknowledged = counters.flatMap((counter) => counter.acknowledged.map(Number));
    strictEqual(new Set(acknowledged).size, acknowledged.length, 'Two commits were given the same count.');
    deepStrictEqual(
      acknowledged.filter((value) => value > count),
      [],
      'Acknowledged commits were lost.',
    );
    deepStrictEqual([values.length, await store.count({ predicate: iri('urn:was') })], [1, count]);
    deepStrictEqual((await store.check()).problems, []);
    return count;
  } finally {
    await store.close();
  }
}
