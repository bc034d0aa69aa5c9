/** Child processes that run a TypeScript file of the tests on the built package, and start quickly. */
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'esbuild';

const BUILT_PACKAGE: Plugin = {
  name: 'built-package',
  setup: ({ onResolve }) =>
    onResolve({ filter: /\.\.\/src\// }, ({ path }) => ({
      path: new URL(path.replace(/.*\.\.\/src(.*)\.ts$/, '../../dist/src$1.js'), import.meta.url).href,
      external: true,
    })),
};

/** A temporary folder with a compiled program in it, and room for the program's files. */
export class Program implements Disposable {
  readonly #folder = mkdtempSync(join(tmpdir(), 'quadrat-'));
  readonly script = this.path('program.mjs');

  /** The source may import only from `src/`, from Node and from files that do likewise. */
  static async compile(source: URL): Promise<Program> {
    const program = new Program();
    await build({
      entryPoints: [fileURLToPath(source)],
      outfile: program.script,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      plugins: [BUILT_PACKAGE],
    });
    return program;
  }

  path(name: string): string {
    return join(this.#folder, name);
  }

  [Symbol.dispose](): void {
    rmSync(this.#folder, { recursive: true, force: true });
  }
}

/** How a child ended that gave no answer. */
export interface Death {
  readonly signal: NodeJS.Signals | null;
  readonly stderr: string;
}

export const isDeath = (answer: object): answer is Death => 'stderr' in answer;

/** Puts questions to a program that calls `answerWith`. One process serves until it dies. */
export class Respondent<Question extends string | object, Answer extends object> implements AsyncDisposable {
  readonly #program: Program;
  readonly #nodeFlags: string[];
  #running: { child: ChildProcess; death: Promise<Death> } | undefined;

  constructor(program: Program, nodeFlags: string[] = []) {
    this.#program = program;
    this.#nodeFlags = nodeFlags;
  }

  /** A child that outlasts `patienceMs` is killed. */
  async ask(question: Question, patienceMs = 100_000): Promise<Answer | Death> {
    this.#running ??= this.#start();
    const { child, death } = this.#running;
    const timer = setTimeout(() => child.kill('SIGKILL'), patienceMs);
    const answer = new Promise<Answer>((resolve) => child.once('message', resolve));
    // A failure to send shows as the child's death.
    child.send(question, () => {});
    return Promise.race([answer, death]).finally(() => clearTimeout(timer));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#running?.child.kill('SIGKILL');
    await this.#running?.death;
  }

  #start(): { child: ChildProcess; death: Promise<Death> } {
    const child = fork(this.#program.script, {
      execArgv: this.#nodeFlags,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    let stderr = '';
    child.stderr?.on('data', (piece) => {
      stderr += piece;
    });
    const death = once(child, 'close').then(([, signal]) => {
      this.#running = undefined;
      return { signal, stderr };
    });
    return { child, death };
  }
}
