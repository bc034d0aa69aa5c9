import type { Worker } from 'node:worker_threads';
import { nodeModule } from '../../platform.ts';
import type { LineBlock } from './lines.ts';
import type { SectionContext, SectionResult } from './sections.ts';

/** Not written inside `new URL`, where a browser's bundler would take it for an asset. */
const SCRIPT = './section-worker.js';

/** With one section under way and others waiting, the thread stays busy while the main one is at work. */
const QUEUED_SECTIONS = 3;

/** Reads sections on another thread. It is only ever a help: if it cannot start, or fails, it gives no results. */
export class SecondThread {
  #worker: Worker | undefined;
  readonly #waiting: ((result: SectionResult | undefined) => void)[] = [];

  constructor(context: SectionContext) {
    const threads = nodeModule('node:worker_threads');
    if (!threads || (nodeModule('node:os')?.availableParallelism() ?? 1) < 2) return;
    try {
      this.#worker = new threads.Worker(new URL(SCRIPT, import.meta.url), {
        workerData: context,
        execArgv: [],
      })
        .on('message', (result: SectionResult) => this.#answer(result))
        .on('error', () => this.stop())
        .on('exit', () => this.stop());
      this.#worker.unref();
    } catch {
      this.stop();
    }
  }

  /** Takes the section on, unless the thread has enough to do. It must not change until the answer. */
  offer(section: LineBlock): Promise<SectionResult | undefined> | undefined {
    const worker = this.#worker;
    if (!worker || this.#waiting.length >= QUEUED_SECTIONS) return undefined;
    worker.ref();
    worker.postMessage(section);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  stop(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const resolve of this.#waiting.splice(0)) resolve(undefined);
  }

  #answer(result: SectionResult): void {
    this.#waiting.shift()?.(result);
    if (this.#waiting.length === 0) this.#worker?.unref();
  }
}
