/**
 * Builds and runs the recipes of `docs/deployment.md` outside the checkout, on the packed tarball.
 * Arguments choose among the checks, by a word of their names.
 */
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { install, pack } from '../install/project.ts';
import { PostgresServer } from '../postgres/server.ts';
import { Application } from './application.ts';
import { checkEsbuild } from './esbuild.ts';
import { checkImage } from './image.ts';
import { checkBundled, checkConfigured, checkHotReload } from './next.ts';

const PACKAGES = ['esbuild@0.28.2', 'next@16.5.3', 'react@19.3.1', 'react-dom@19.3.1'];

const CHECKS: Record<string, (application: Application) => Promise<void>> = {
  'An esbuild bundle works, and alone says what it lacks': checkEsbuild,
  'Another user reads a store in an image, also without the native module': checkImage,
  'A standalone Next.js build works with the line of the manual': (it) => checkConfigured(it, 'turbopack'),
  'Without that line, a Turbopack build works, and standalone asks for it': (it) =>
    checkBundled(it, 'turbopack'),
  'Without that line, a webpack build does the same': (it) => checkBundled(it, 'webpack'),
  'The store outlasts a hot reload under next dev': (it) => checkHotReload(it, 'turbopack'),
};

const words = process.argv.slice(2);
const temporary = mkdtempSync(join(tmpdir(), 'quadrat-frameworks-'));
// One check runs as another user.
chmodSync(temporary, 0o755);
const postgres = await PostgresServer.create();
try {
  const project = join(temporary, 'project');
  install(project, pack(join(temporary, 'pack')), ...PACKAGES);
  const application = new Application(project, temporary, postgres);
  for (const [name, check] of Object.entries(CHECKS)) {
    if (words.length > 0 && !words.some((word) => name.includes(word))) continue;
    await check(application);
    console.log(`${name}.`);
  }
} finally {
  await postgres.remove();
  rmSync(temporary, { recursive: true, force: true });
}
