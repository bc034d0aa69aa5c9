/** Runs the W3C test suites: `npm run conformance -- DIR [FILTER] [--verbose]`. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { EXCEPTIONS } from './exceptions.ts';
import { lineFormats } from './line-formats.ts';
import { nestedFormats } from './nested-formats.ts';
import { protocols } from './protocol/area.ts';
import { runConformance } from './run.ts';
import type { Area } from './runner.ts';
import { sparql } from './sparql/area.ts';

const AREAS: readonly Area[] = [lineFormats, nestedFormats, sparql, protocols];

const USAGE = `Usage: npm run conformance -- DIR [FILTER] [--verbose]

DIR is a checkout of the W3C tests, made with:
  git clone --depth 1 https://github.com/w3c/rdf-tests DIR

FILTER     runs only the tests whose id holds this text, such as sparql11/bind#
--verbose  prints what each failed test ran, expected and got`;

async function main(args: readonly string[]): Promise<number> {
  const operands = args.filter((arg) => arg !== '--verbose');
  if (operands.length < 1 || operands.length > 2 || operands.some((arg) => arg.startsWith('-'))) {
    console.error(USAGE);
    return 2;
  }
  const [folder, filter] = operands;
  // npm runs a script in the package's folder, wherever it was called.
  const checkout = resolve(process.env.INIT_CWD ?? '.', folder);
  const missing = AREAS.flatMap(({ manifests }) => manifests).find(
    (name) => !existsSync(join(checkout, name)),
  );
  if (missing) {
    console.error(`${checkout} has no ${missing}.\n\n${USAGE}`);
    return 2;
  }
  const verbose = operands.length < args.length;
  const options = { checkout, areas: AREAS, exceptions: EXCEPTIONS, filter, verbose, print: console.log };
  return (await runConformance(options)) ? 0 : 1;
}

process.exitCode = await main(process.argv.slice(2));
