// Measures Quadrat beside its peers. `npm run bench -- --help` lists the options.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { rename, stat } from 'node:fs/promises';
import { constants } from 'node:os';
import { basename, resolve } from 'node:path';
import { writeGenerated } from './data/generate.ts';
import { writeResolved } from './data/prepare.ts';
import { readQueries } from './data/queries.ts';
import { type Options, parseOptions, USAGE } from './options.ts';
import { formatCount, formatMegabytes } from './report/format.ts';
import { heading } from './report/heading.ts';
import { progress } from './report/progress.ts';
import { Report } from './report/report.ts';
import { compileChild } from './system-process.ts';
import { SYSTEMS } from './systems.ts';
import { Workspace } from './workspace.ts';

/** Each source has a folder of its own under `--keep`, so that a store never serves for other data. */
async function keptFolder({ keep, source }: Options): Promise<string | undefined> {
  if (keep === undefined) return undefined;
  const identity =
    'file' in source ? [resolve(source.file), source.base, (await stat(source.file)).mtimeMs] : source;
  return resolve(keep, createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 16));
}

async function writeData(source: Options['source'], target: string): Promise<void> {
  progress('preparing the data');
  const partial = `${target}.partial`;
  if ('file' in source) await writeResolved(source.file, source.base, partial);
  else await writeGenerated(source.quads, source.seed, partial);
  await rename(partial, target);
}

/** Provides the file that every system gets, and says what it is. */
async function prepareData(source: Options['source'], target: string): Promise<string> {
  const isKept = existsSync(target);
  if (!isKept) await writeData(source, target);
  const name =
    'file' in source
      ? basename(source.file)
      : `${formatCount(source.quads)} generated quads, seed ${source.seed}`;
  const origin = isKept ? ', with the stores and load times that an earlier run kept' : '';
  return `${name}, ${formatMegabytes((await stat(target)).size)} of N-Quads${origin}`;
}

async function run(options: Options): Promise<number> {
  const sections = options.plan.map(({ section }) => section);
  const measured = SYSTEMS.filter((system) => options.plan.some(({ systems }) => systems.includes(system)));
  const queries = sections.some((section) => section.usesQueries)
    ? await readQueries(options.queryFolder, options.match)
    : [];
  const workspace = new Workspace(await keptFolder(options));
  compileChild();
  const data = sections.every((section) => section.ownsData)
    ? undefined
    : await prepareData(options.source, workspace.data);

  const report = new Report();
  report.print(heading(measured, data));
  for (const { section, systems } of options.plan)
    await section.run({ settings: options, systems, queries, workspace, report });
  return report.finish() ? 0 : 1;
}

function exitWith(code: number, error: unknown): never {
  console.error(`bench: ${error instanceof Error ? error.message : error}`);
  process.exit(code);
}

function readOptions(): Options {
  try {
    return parseOptions(process.argv.slice(2));
  } catch (error) {
    return exitWith(2, error);
  }
}

// An orderly exit stops the child process and removes the temporary folder.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

const options = readOptions();
if (options.help) console.log(USAGE);
else process.exitCode = await run(options).catch((error: unknown) => exitWith(1, error));
