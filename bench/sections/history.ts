import { cp, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { median } from '../child/timing.ts';
import { writeGenerated } from '../data/generate.ts';
import { formatCount, formatMegabytes, formatMs, formatRatio, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { SystemProcess } from '../system-process.ts';
import { QUADRAT } from '../systems.ts';
import { Workspace } from '../workspace.ts';
import type { Context, Section } from './section.ts';

const CALLERS = 64;

const inChild = <T>(folder: string, use: (child: SystemProcess) => Promise<T>): Promise<T> =>
  SystemProcess.run(QUADRAT, { data: '', folder }, use);

/** Copies, so that other sections find the store as it was loaded. */
async function withCopies<T>(
  { workspace }: Context,
  use: (first: string, second: string) => Promise<T>,
): Promise<T> {
  await workspace.ensureLoaded(QUADRAT);
  const scratch = workspace.path('history');
  const [first, second] = [join(scratch, 'first'), join(scratch, 'second')];
  for (const folder of [first, second]) await cp(workspace.folderOf(QUADRAT), folder, { recursive: true });
  return use(first, second).finally(() => rm(scratch, { recursive: true }));
}

async function commitRows(context: Context): Promise<string[][]> {
  progress('history: commits');
  const { on, off } = await withCopies(context, (first, second) =>
    inChild(first, (child) =>
      child.call('timeCommitsWithHistory', [second, CALLERS, context.settings.budgetMs]),
    ),
  );
  const row = (label: string, ours: number, base: number): string[] => [
    label,
    formatCount(ours),
    formatCount(base),
    formatRatio(ours / base),
  ];
  return [
    row('Commits a second with history on, against off: one caller', on.alone, off.alone),
    row(`The same with ${CALLERS} callers`, on.together, off.together),
  ];
}

async function queryRows(context: Context): Promise<string[][]> {
  progress('history: queries');
  const { queries, settings } = context;
  const { snapshotMs, times } = await withCopies(context, (folder) =>
    inChild(folder, (child) =>
      child.call('timePastQueries', [queries.map(({ text }) => text), settings.budgetMs]),
    ),
  );
  const mean = (side: 'past' | 'present'): number =>
    Math.exp(times.reduce((sum, each) => sum + Math.log(each[side]), 0) / times.length);
  const ratios = times.map(({ past, present }) => past / present);
  const worst = ratios.indexOf(Math.max(...ratios));
  const row = (label: string, past: number, present: number): string[] => [
    label,
    formatMs(past),
    formatMs(present),
    formatRatio(past / present),
  ];
  return [
    row(
      'Warm queries 1,000 scattered commits back, against the present: geometric mean',
      mean('past'),
      mean('present'),
    ),
    row(`The worst of them, ${queries[worst].name}`, times[worst].past, times[worst].present),
    ['Making that snapshot, in a store that has just been opened', formatMs(snapshotMs), '', ''],
  ];
}

async function releaseRows({ settings: { releases } }: Context): Promise<string[][]> {
  if (releases === undefined) return [];
  progress('history: releases');
  const names = (await readdir(releases)).sort(new Intl.Collator('en', { numeric: true }).compare);
  const files = names.map((name) => join(releases, name));
  const sizesOf = (some: readonly string[], keepsHistory: boolean): Promise<number[]> =>
    Workspace.run((scratch) =>
      inChild(scratch.folderOf(QUADRAT), async (child) => {
        await child.call('storeReleases', [some, keepsHistory]);
        const sizes: number[] = [];
        for (const compacts of [false, true])
          sizes.push(await child.call('reopen', [compacts]).then(() => scratch.sizeOf(QUADRAT)));
        return sizes;
      }),
    );
  const [all, last] = [await sizesOf(files, true), await sizesOf(files.slice(-1), false)];
  return [
    `Disk for ${files.length} releases as tagged versions, against the last alone`,
    'The same after `compact`',
  ].map((label, at) => [
    label,
    formatMegabytes(all[at]),
    formatMegabytes(last[at]),
    formatRatio(all[at] / last[at]),
  ]);
}

/** The first and the warm time of a diff, with a history and then with tags alone. */
function diffTimes(quads: number, { settings }: Context): Promise<number[]> {
  return Workspace.run(async (scratch) => {
    progress(`history: a diff in ${formatCount(quads)} quads`);
    await writeGenerated(quads, settings.seed, scratch.data);
    await scratch.ensureLoaded(QUADRAT);
    const folder = scratch.folderOf(QUADRAT);
    const times: number[] = [];
    for (const keepsHistory of [true, false]) {
      await inChild(folder, (child) => child.call('changeTenQuads', [keepsHistory]));
      const runs = [];
      for (let run = 0; run < settings.runs; run++)
        runs.push(
          await inChild(folder, (child) => child.call('timeDiff', [settings.budgetMs / settings.runs])),
        );
      times.push(median(runs.map(({ first }) => first)), median(runs.map(({ warm }) => warm)));
    }
    return times;
  });
}

async function diffRows(context: Context): Promise<string[][]> {
  const sizes = [context.settings.scaleQuads * 10, Math.ceil(context.settings.scaleQuads / 10)];
  const [large, small] = [await diffTimes(sizes[0], context), await diffTimes(sizes[1], context)];
  return [
    `The first diff of a ten-quad change, in ${formatCount(sizes[0])} quads against ${formatCount(sizes[1])}`,
    'The same, warm',
    'The first between two tags with no history, which compares their trees',
    'The same, warm',
  ].map((label, at) => [label, formatMs(large[at]), formatMs(small[at]), formatRatio(large[at] / small[at])]);
}

export const historySection: Section = {
  id: 'history',
  usesQueries: true,
  onRequest: true,
  async run(context) {
    const rows: string[][] = [];
    for (const measure of [commitRows, releaseRows, queryRows, diffRows])
      rows.push(...(await measure(context)));
    context.report.section(
      'History',
      'Quadrat against itself, in a folder. Commits and queries take short turns in one process. Each release is one ' +
        'transaction that clears the store and loads the file, and sizes are taken after reopening.',
    );
    context.report.print(formatTable(['', 'Measured', 'Against', 'Ratio'], rows));
  },
};
