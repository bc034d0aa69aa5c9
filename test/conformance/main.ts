/** Runs the W3C test suites: `npm run conformance -- DIR`. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { EXCEPTIONS } from './exceptions.ts';
import { lineFormats } from './line-formats.ts';
import { runConformance } from './run.ts';
import type { Area } from './runner.ts';

const AREAS: readonly Area[] = [lineFormats];

const USAGE = `Usage: npm run conformance -- DIR

DIR is a checkout of the W3C tests, made with:
  git clone --depth 1 https://github.com/w3c/rdf-tests DIR`;

async function main(args: readonly string[]): Promise<number> {
  if (args.length !== 1 || args[0].startsWith('-')) {
    console.error(USAGE);
    return 2;
  }
  // npm runs a script in the package's folder, wherever it was called.
  const checkout = resolve(process.env.INIT_CWD ?? '.', args[0]);
  const missing = AREAS.flatMap(({ manifests }) => manifests).find(
    (name) => !existsSync(join(checkout, name)),
  );
  if (missing) {
    console.error(`${checkout} has no ${missing}.\n\n${USAGE}`);
    return 2;
  }
  return (await runConformance({ checkout, areas: AREAS, exceptions: EXCEPTIONS, print: console.log }))
    ? 0
    : 1;
}

process.exitCode = await main(process.argv.slice(2));
