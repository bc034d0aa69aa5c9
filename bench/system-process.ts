import { type ChildProcess, execFileSync, fork } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Paths } from './child/adapter.ts';
import type { Reply, Request } from './child/main.ts';
import type { Operations } from './child/operations.ts';
import { Timeout } from './outcome.ts';
import type { System } from './systems.ts';

const BENCH = dirname(fileURLToPath(import.meta.url));

/** Compiles `child/` into `dist/`, so that the measured processes are plain Node with no loader. */
export function compileChild(): void {
  const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
  execFileSync(process.execPath, [join(typescript, 'bin/tsc'), '-p', join(BENCH, 'child')], {
    stdio: ['ignore', 2, 2],
  });
}

/** A child process that runs one system, one call at a time. */
export class SystemProcess {
  readonly #started = performance.now();
  readonly #child: ChildProcess;
  readonly #ended: Promise<string>;

  constructor(system: System, { data, folder }: Paths) {
    // Without execArgv the child would inherit tsx. Its output goes to standard error, clear of the report.
    this.#child = fork(
      join(BENCH, 'dist/main.js'),
      [system.id, data, folder, JSON.stringify(system.setup ?? {})],
      {
        execArgv: system.heapMebibytes ? [`--max-old-space-size=${system.heapMebibytes}`] : [],
        stdio: ['ignore', 2, 2, 'ipc'],
      },
    );
    const kill = (): boolean => this.#child.kill('SIGKILL');
    process.prependOnceListener('exit', kill);
    this.#ended = new Promise((resolve) => {
      this.#child.on('error', (error) => resolve(error.message));
      this.#child.once('exit', (code, signal) => {
        process.off('exit', kill);
        resolve(signal ?? `exit code ${code}`);
      });
    });
  }

  /** Starts a process, which lasts as long as `use` does. */
  static async run<T>(system: System, paths: Paths, use: (child: SystemProcess) => Promise<T>): Promise<T> {
    const child = new SystemProcess(system, paths);
    try {
      return await use(child);
    } finally {
      await child.stop();
    }
  }

  /** Milliseconds since just before the process was started. */
  get age(): number {
    return performance.now() - this.#started;
  }

  /** After a `Timeout` the process is still busy, and is fit only to be stopped. */
  call<Name extends keyof Operations>(
    name: Name,
    args: Parameters<Operations[Name]>,
    timeoutMs?: number,
  ): Promise<Awaited<ReturnType<Operations[Name]>>> {
    let timer: NodeJS.Timeout | undefined;
    return new Promise<Awaited<ReturnType<Operations[Name]>>>((resolve, reject) => {
      if (timeoutMs !== undefined) timer = setTimeout(() => reject(new Timeout(timeoutMs)), timeoutMs);
      this.#ended.then((cause) => reject(new Error(`The process ended with ${cause}.`)));
      this.#child.once('message', ({ result, error }: Reply) => {
        if (error === undefined) resolve(result as Awaited<ReturnType<Operations[Name]>>);
        else reject(new Error(error));
      });
      this.#child.send({ name, args } satisfies Request);
    }).finally(() => clearTimeout(timer));
  }

  /** Resolves once the process is gone, and its store's lock with it. */
  async stop(): Promise<void> {
    this.#child.kill('SIGKILL');
    await this.#ended;
  }
}
