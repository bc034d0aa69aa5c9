/** Sound folders to damage, and the judgement of what is read from them afterwards. */
import { cpSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { open } from '../../src/index.ts';
import { type Keep, Story } from './history.ts';
import { isDeath, Program, Respondent } from './program.ts';
import type { Damaged, Reading } from './reader.ts';

/** `crashed` has commits that are only in the log. In `reopened`, LevelDB has moved those to a table. */
export const STATES = ['closed', 'crashed', 'reopened'] as const;
export type FolderState = (typeof STATES)[number];

const CRASHES = ['SIGABRT', 'SIGSEGV', 'SIGBUS'];

export const OUTCOME = {
  right: 'the right content',
  corrupt: 'CORRUPT',
  aborted: 'LevelDB aborted the process',
  earlier: 'an earlier commit, as after a crash',
} as const;

export function kindOf(file: string): string {
  const name = basename(file);
  if (name.endsWith('.ldb')) return 'table';
  if (name.endsWith('.log')) return 'log';
  return name === 'QUADRAT' ? 'marker' : name.startsWith('MANIFEST') ? 'manifest' : name;
}

/** Three sessions leave tables of several ages, with old heads and witnesses in them. Gives the last version. */
async function writeFolders(program: Program, story: Story): Promise<number> {
  let version = 0;
  for (const least of [20, 30, 40]) {
    await using store = await open(program.path('closed'));
    while (version < least || story.kindAt(version) !== 'commit') {
      if (story.needsPreparing(++version)) await story.prepare(store, version);
      await story.commit(store, version);
    }
    if (least === 40) cpSync(program.path('closed'), program.path('crashed'), { recursive: true });
  }
  cpSync(program.path('crashed'), program.path('reopened'), { recursive: true });
  await (await open(program.path('reopened'))).close();
  return version;
}

export class DamageBench implements AsyncDisposable {
  readonly #program: Program;
  readonly #reader: Respondent<Damaged, Reading>;
  readonly #keep: Keep;
  readonly #version: number;

  private constructor(program: Program, keep: Keep, version: number) {
    this.#program = program;
    this.#reader = new Respondent(program);
    this.#keep = keep;
    this.#version = version;
  }

  static async create(keep: Keep = 'none'): Promise<DamageBench> {
    const program = await Program.compile(new URL('reader.ts', import.meta.url));
    return new DamageBench(program, keep, await writeFolders(program, new Story(keep)));
  }

  /** The files of a folder, with their sizes. */
  files(state: FolderState): { file: string; size: number }[] {
    const folder = this.#program.path(state);
    return (readdirSync(folder, { recursive: true }) as string[]).sort().flatMap((file) => {
      const stats = statSync(join(folder, file));
      return stats.isFile() ? [{ file, size: stats.size }] : [];
    });
  }

  /** Damages one file in a copy of a folder. Gives an `OUTCOME`, or else what went wrong. */
  async outcomeOf(state: FolderState, file: string, damage: (path: string) => void): Promise<string> {
    const copy = this.#program.path('copy');
    rmSync(copy, { recursive: true, force: true });
    cpSync(this.#program.path(state), copy, { recursive: true });
    damage(join(copy, file));
    const reading = await this.#reader.ask({ folder: copy, keep: this.#keep });
    if (isDeath(reading))
      return CRASHES.includes(String(reading.signal))
        ? OUTCOME.aborted
        : `${reading.signal}: ${reading.stderr}`;
    if ('code' in reading)
      return reading.code === 'CORRUPT' ? OUTCOME.corrupt : `${reading.code}: ${reading.message}`;
    return reading.version === this.#version ? OUTCOME.right : OUTCOME.earlier;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#reader[Symbol.asyncDispose]();
    this.#program[Symbol.dispose]();
  }
}
