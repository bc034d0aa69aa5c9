import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';

export const MAIN = fileURLToPath(new URL('../../dist/bundle/quadrat.js', import.meta.url));

const POSE_AS_TERMINAL = 'data:text/javascript,process.stdout.isTTY = process.stderr.isTTY = true';

const POSE_AS_KEYBOARD = `${POSE_AS_TERMINAL}; process.stdin.isTTY = true`;

export interface Outcome {
  readonly code: number | null;
  readonly bytes: Buffer;
  readonly stdout: string;
  readonly stderr: string;
}

/** Words split at spaces, or a list where a word holds one. */
type CommandLine = string | readonly string[];

interface RunOptions {
  readonly input?: string | Uint8Array;
  /** Makes the command take both of its outputs for a terminal. */
  readonly terminal?: boolean;
  /** Makes it take its input for a terminal too. */
  readonly keyboard?: boolean;
  readonly env?: Readonly<Record<string, string>>;
}

/** Collects what a running command writes from now on, until it ends. */
export async function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  const [stdout, stderr]: Buffer[][] = [[], []];
  child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
  child.stderr.on('data', (chunk: Buffer) => stderr.push(chunk));
  const [code] = await once(child, 'close');
  const bytes = Buffer.concat(stdout);
  return { code, bytes, stdout: bytes.toString(), stderr: Buffer.concat(stderr).toString() };
}

/** A temporary folder in which to run the built command. It lasts as long as the current test. */
export class Shell {
  readonly folder = mkdtempSync(join(tmpdir(), 'quadrat-cli-'));

  constructor(files: Readonly<Record<string, string | Uint8Array>> = {}) {
    onTestFinished(() => rmSync(this.folder, { recursive: true, force: true }));
    for (const [name, content] of Object.entries(files)) writeFileSync(this.path(name), content);
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  start(
    line: CommandLine,
    { terminal, keyboard, env: own }: RunOptions = {},
  ): ChildProcessWithoutNullStreams {
    const words = typeof line === 'string' ? line.split(' ') : line;
    const flags = terminal || keyboard ? ['--import', keyboard ? POSE_AS_KEYBOARD : POSE_AS_TERMINAL] : [];
    const env = {
      ...process.env,
      TERM: 'xterm',
      QUADRAT_HISTORY: this.path('history'),
      QUADRAT_TOKEN: undefined,
      ...own,
    };
    const child = spawn(process.execPath, [...flags, MAIN, ...words], { cwd: this.folder, env });
    // A command that fails early does not read its input.
    child.stdin.on('error', () => {});
    onTestFinished(() => void child.kill('SIGKILL'));
    return child;
  }

  run(line: CommandLine, options: RunOptions = {}): Promise<Outcome> {
    const child = this.start(line, options);
    child.stdin.end(options.input);
    return outcomeOf(child);
  }

  /** Runs a command that must succeed. */
  async ok(line: CommandLine, options?: RunOptions): Promise<Outcome> {
    const outcome = await this.run(line, options);
    expect(outcome.code, outcome.stderr).toBe(0);
    return outcome;
  }

  /** Runs a command that must succeed, and gives the lines of its output in sorted order. */
  async lines(line: CommandLine, options?: RunOptions): Promise<string[]> {
    return (await this.ok(line, options)).stdout.split('\n').filter(Boolean).sort();
  }

  /** Runs a command that must end with this code, no data and no stack trace. Gives its message. */
  async fails(code: 1 | 2, line: CommandLine, options?: RunOptions): Promise<string> {
    const outcome = await this.run(line, options);
    expect(outcome, outcome.stderr).toMatchObject({ code, stdout: '' });
    expect(outcome.stderr).not.toMatch(/^\s+at /m);
    return outcome.stderr;
  }
}

/** A document of this many distinct quads. */
export function manyQuads(count: number): string {
  return Array.from({ length: count }, (_, at) => `<urn:s:${at}> <urn:p> "value ${at}" .\n`).join('');
}
