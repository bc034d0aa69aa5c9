/** A user's project with the recipes in it, and the ways to run it. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { PostgresServer } from '../postgres/server.ts';
import { writeRecipes } from './recipes.ts';

export const PATIENCE_MS = 300_000;
export const TOKEN = 'meadow';

/** What `files/survey.js` gives where everything works. */
export const SURVEY = {
  memory: 'daisy',
  folder: 'daisy',
  postgres: 'daisy',
  turtle: 'daisy',
  jsonld: 'daisy',
  rdfxml: 'daisy',
  regex: 'daisy',
  md5: '900150983cd24fb0d6963f7d28e17f72',
  objects: 'daisy',
  yaml: 'daisy',
  keys: 'daisy',
  traversal: 'daisy',
  bulk: {
    kernels: ['nquads', 'sha256'],
    problems: [],
    unspilled: 'LIMIT',
    spilled: '99999!',
  },
  workbench: '200 Quadrat',
  hasGlobalRequire: false,
};

export class Application {
  readonly folder: string;
  readonly #scratch: string;
  readonly #postgres: PostgresServer;

  /** `folder` has the packages installed. `scratch` has no `node_modules` in or above it. */
  constructor(folder: string, scratch: string, postgres: PostgresServer) {
    this.folder = folder;
    this.#scratch = scratch;
    this.#postgres = postgres;
    writeRecipes(folder);
    cpSync(new URL('files', import.meta.url), folder, { recursive: true });
  }

  /** An environment that names new stores. */
  newEnvironment(): NodeJS.ProcessEnv & { STORE: string } {
    return {
      ...process.env,
      STORE: join(mkdtempSync(join(this.#scratch, 'run-')), 'store'),
      POSTGRES: this.#postgres.url(),
      QUADRAT_TOKEN: TOKEN,
      NEXT_TELEMETRY_DISABLED: '1',
    };
  }

  /** Runs a command of the shell, which must give no warning, and gives its output. */
  async run(command: string, env = this.newEnvironment()): Promise<string> {
    const options = { cwd: this.folder, env, timeout: PATIENCE_MS };
    const { stdout, stderr } = await promisify(execFile)('sh', ['-c', command], options).catch(
      ({ message, stdout }) => assert.fail(message + stdout),
    );
    assert.doesNotMatch(stdout + stderr, /warning/i);
    return stdout;
  }

  /** Uses a copy of a build's output as on another machine, where the project is not. */
  async shipped(output: string, use: (copy: string) => Promise<void>): Promise<void> {
    const copy = mkdtempSync(join(this.#scratch, 'shipped-'));
    cpSync(join(this.folder, output), copy, { recursive: true, verbatimSymlinks: true });
    const [modules, hidden] = [join(this.folder, 'node_modules'), join(this.folder, 'hidden')];
    renameSync(modules, hidden);
    await use(copy).finally(() => renameSync(hidden, modules));
  }
}
