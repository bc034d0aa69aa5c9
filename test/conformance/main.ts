/** Runs the W3C test suites: `npm run conformance -- DIR [FILTER] [--suites DIR] [--verbose]`. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../../src/errors.ts';
import { EXCEPTIONS } from './exceptions.ts';
import { jsonLd } from './json-ld.ts';
import { lineFormats } from './line-formats.ts';
import { nestedFormats } from './nested-formats.ts';
import { protocols } from './protocol/area.ts';
import { rdfCanon } from './rdf-canon.ts';
import { type Found, runConformance } from './run.ts';
import type { Area } from './runner.ts';
import { sparql } from './sparql/area.ts';

/** Those of w3c/rdf-tests. */
const CORE: readonly Area[] = [lineFormats, nestedFormats, sparql, protocols];

/** Those that have a `suite`. */
const APART: readonly Area[] = [jsonLd, rdfCanon];

const USAGE = `Usage: npm run conformance -- DIR [FILTER] [--suites DIR] [--verbose]

DIR is a checkout of the W3C tests, or of one of the other suites, which then runs alone:
  git clone --depth 1 https://github.com/w3c/rdf-tests DIR
  git clone --depth 1 https://github.com/w3c/json-ld-api suites/json-ld
  git clone --depth 1 https://github.com/w3c/rdf-canon suites/rdf-canon

FILTER     runs only the tests whose id holds this text, such as sparql11/bind#
--suites   the folder that holds json-ld and rdf-canon; by default, suites beside DIR
--verbose  prints what each failed test ran, expected and got`;

const missingOf = ({ area, folder }: Found): string | undefined =>
  area.manifests.find((name) => !existsSync(join(folder, name)));

const isThere = (found: Found): boolean => missingOf(found) === undefined;

/** The areas to run. Those that the arguments promise must be there. */
function find(folder: string, suites: string | undefined): Found[] {
  const within = (parent: string): Found[] =>
    APART.map((area) => ({ area, folder: join(parent, area.suite ?? '') }));
  const alone = [...APART.map((area) => ({ area, folder })), ...within(folder)].filter(isThere);
  if (alone.length > 0) return alone;
  const others = suites === undefined ? within(join(folder, '../suites')).filter(isThere) : within(suites);
  const all = [...CORE.map((area) => ({ area, folder })), ...others];
  const broken = all.find((found) => !isThere(found));
  if (broken) throw new Error(`${broken.folder} has no ${missingOf(broken)}.`);
  return all;
}

function choose(args: string[]): {
  areas: Found[];
  filter: string | undefined;
  verbose: boolean | undefined;
} {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { suites: { type: 'string' }, verbose: { type: 'boolean' } },
  });
  if (positionals.length < 1 || positionals.length > 2)
    throw new Error('Give a folder, and at most one filter.');
  // npm runs a script in the package's folder, wherever it was called.
  const absolute = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);
  const areas = find(absolute(positionals[0]), values.suites && absolute(values.suites));
  return { areas, filter: positionals[1], verbose: values.verbose };
}

async function main(args: string[]): Promise<number> {
  let chosen: ReturnType<typeof choose>;
  try {
    chosen = choose(args);
  } catch (error) {
    console.error(`${messageOf(error)}\n\n${USAGE}`);
    return 2;
  }
  const absent = [...CORE, ...APART].filter((area) => !chosen.areas.some((found) => found.area === area));
  return (await runConformance({ ...chosen, absent, exceptions: EXCEPTIONS, print: console.log })) ? 0 : 1;
}

process.exitCode = await main(process.argv.slice(2));
