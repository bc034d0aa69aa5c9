/**
 * Installs the package outside the checkout, as a user would, and checks that the library, its types
 * and the command work. The tarball holds the working tree; the git URL gives the last commit.
 *
 * An argument names a further program to run there, as `node PROGRAM SCRATCH_FOLDER PATH_OF_QUADRAT`.
 */
import assert from 'node:assert/strict';
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CHECKOUT, install, pack, run } from './project.ts';

const TSCONFIG = {
  compilerOptions: { target: 'es2022', module: 'nodenext', strict: true, declaration: true, types: [] },
  files: ['consumer.ts'],
};

function checkLibrary(project: string): void {
  copyFileSync(new URL('consumer.ts', import.meta.url), join(project, 'consumer.ts'));
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify(TSCONFIG));
  run(project, process.execPath, join(CHECKOUT, 'node_modules/typescript/bin/tsc'));
  const output = run(project, process.execPath, 'consumer.js');
  assert.deepEqual(JSON.parse(output.toString()), { bytes: ['137 80 0 255'], code: 'SYNTAX' });
}

/** Reads the store that `checkLibrary` wrote. */
function checkCommand(project: string): void {
  const quadrat = (...args: string[]): Buffer =>
    run(project, join(project, 'node_modules/.bin/quadrat'), ...args);
  assert.match(quadrat('--version').toString(), /^\d+\.\d+\.\d+/);
  quadrat('dump', 'data', '-o', 'data.nq.gz');
  quadrat('load', 'copy', 'data.nq.gz');
  assert.deepEqual([...quadrat('cat', 'copy', 'urn:plot:1', 'https://schema.org/image')], [137, 80, 0, 255]);
}

/** It is copied, so that it imports the installed package. */
function checkProgram(project: string, program: string): void {
  copyFileSync(program, join(project, basename(program)));
  run(project, process.execPath, basename(program), 'scratch', join(project, 'node_modules/.bin/quadrat'));
}

// npm runs a script in the checkout, wherever it was called from.
const program = process.argv[2] && resolve(process.env.INIT_CWD ?? '.', process.argv[2]);
const temporary = mkdtempSync(join(tmpdir(), 'quadrat-install-'));
try {
  const sources = {
    tarball: pack(join(temporary, 'pack')),
    git: `git+${pathToFileURL(join(CHECKOUT, '.'))}`,
  };
  for (const [name, source] of Object.entries(sources)) {
    const project = join(temporary, name);
    install(project, source);
    checkLibrary(project);
    checkCommand(project);
    console.log(`Installed from ${name}: the library, its types and the command work.`);
    if (!program) continue;
    checkProgram(project, program);
    console.log(`So does ${basename(program)}.`);
  }
} finally {
  rmSync(temporary, { recursive: true, force: true });
}
