/**
 * Loads `level`, whose native part only a folder needs. A bundler takes in the package's JavaScript, which then
 * looks for that part in the wrong place. So a bundle turns to the copy in the `node_modules` above it.
 */
import { messageOf, printable, QuadratError } from '../errors.ts';
import { commonJsExports, requireNodeModule } from '../platform.ts';

type LevelModule = typeof import('level');

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function requireInstalled(): LevelModule | undefined {
  const requireFrom = requireNodeModule('node:module').createRequire;
  // A bundler may drop either name of this file, or leave in it the place of the build.
  for (const place of [() => __filename, () => import.meta.url]) {
    // Under pnpm, only this package sees `level`.
    const manifest = attempt(() => requireFrom(place()).resolve('quadrat/package.json'));
    const path = attempt(() => requireFrom(manifest ?? place()).resolve('level'));
    if (path) return requireFrom(path)(path);
  }
  return undefined;
}

function loadInstalled(importError: unknown): LevelModule {
  try {
    const level = requireInstalled();
    if (!level) throw importError;
    if (!('getSync' in level.Level.prototype)) throw new Error('The installed one is older than version 10.');
    return level;
  } catch (cause) {
    const [reason] = messageOf(cause).trim().split('\n');
    throw new QuadratError(
      'UNSUPPORTED',
      'A store in a folder needs the native module of the package "level", which no bundle can hold. ' +
        "In Next.js, put serverExternalPackages: ['quadrat'] in next.config.js. " +
        `Elsewhere, keep node_modules, with quadrat installed, beside the bundle or above it. Loading it gave: ${printable(reason)}`,
      { cause },
    );
  }
}

// In a bundle, a second import of a module that has failed may give an empty one.
let level: Promise<LevelModule> | undefined;

export function loadLevel(): Promise<LevelModule> {
  level ??= import('level').then(commonJsExports, loadInstalled);
  return level;
}
