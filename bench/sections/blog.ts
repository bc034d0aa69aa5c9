import { cp, rm } from 'node:fs/promises';
import type { BlogTimes, Comparison } from '../child/blog/measure.ts';
import { median } from '../child/timing.ts';
import { formatMs, formatRatio, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { SystemProcess } from '../system-process.ts';
import { QUADRAT } from '../systems.ts';
import type { Section } from './section.ts';

/** Each line's times, and the ratios of its first to the others, as medians of the runs. */
function linesOf(runs: readonly (readonly Comparison[])[]): string[][] {
  return runs[0].map(([label, ...times], line) => {
    const timesOf = (side: number): number[] => runs.map((run) => run[line][side + 1] as number);
    const ratioTo = (side: number): number => median(timesOf(0).map((ms, run) => ms / timesOf(side)[run]));
    const sides = [...times.keys()];
    return [
      label,
      ...sides.map((side) => formatMs(median(timesOf(side)))),
      ...sides.slice(1).map((side) => formatRatio(ratioTo(side))),
    ];
  });
}

export const blogSection: Section = {
  id: 'blog',
  usesQueries: false,
  ownsData: true,
  onRequest: true,
  async run({ settings, workspace, report }) {
    const [filled, copy] = [workspace.path('blog'), workspace.path('blog-copy')];
    const runs: BlogTimes[] = [];
    progress('blog: filling');
    await SystemProcess.run(QUADRAT, { data: workspace.data, folder: filled }, (child) =>
      child.call('fillBlog', []),
    );
    for (let round = 1; round <= settings.runs; round++) {
      progress(`blog: run ${round} of ${settings.runs}`);
      await cp(filled, copy, { recursive: true });
      runs.push(
        await SystemProcess.run(QUADRAT, { data: workspace.data, folder: copy }, (child) =>
          child.call('timeBlog', []),
        ),
      );
      await rm(copy, { recursive: true });
    }
    await rm(filled, { recursive: true });
    report.section(
      'A blog',
      'Posts of seven fields with 1,000 authors, on disk. A page has 20 posts, each with its title, its time and its ' +
        `author's name. All sides take turns in one process. Medians of ${settings.runs} new processes.`,
    );
    report.print(
      formatTable(['', '100,000 posts', '1,000 posts', 'Ratio'], linesOf(runs.map(({ pages }) => pages))),
    );
    report.print(
      formatTable(
        ['100,000 posts', 'Quadrat', 'Drizzle', 'Drizzle, prepared', '÷ Drizzle', '÷ prepared'],
        linesOf(runs.map(({ calls }) => calls)),
      ),
    );
    report.print(
      formatTable(
        ['', 'With 1 MB each', 'With none', 'Ratio'],
        linesOf(runs.map(({ attachments }) => [attachments])),
      ),
    );
  },
};
