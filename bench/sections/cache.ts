import { formatMegabytes } from '../report/format.ts';
import { QUADRAT, quadratAs, type System } from '../systems.ts';
import { compareAnswers, toMeasure } from './query-results.ts';
import type { Section } from './section.ts';
import { describeRepeats, measureWarmQueries } from './warm-queries.ts';

const SHARE = 0.1;

function withCache(label: string, cacheBytes: number): System {
  return quadratAs(label, { setup: { openOptions: { cacheBytes } } });
}

export const cacheSection: Section = {
  id: 'cache',
  usesQueries: true,
  onRequest: true,
  async run(context) {
    const { settings, queries, workspace, report } = context;
    await workspace.ensureLoaded(QUADRAT);
    const diskBytes = await workspace.sizeOf(QUADRAT);
    const cacheBytes = Math.round(SHARE * diskBytes);
    const systems = [withCache('Full cache', Number.MAX_SAFE_INTEGER), withCache('Small cache', cacheBytes)];
    const results = await measureWarmQueries('cache', { ...context, systems });

    report.section(
      'A small cache',
      `The store's folder has ${formatMegabytes(diskBytes)} on disk. Warm queries run with \`cacheBytes\` at ` +
        `${100 * SHARE}% of that, ${formatMegabytes(cacheBytes)}, and with no limit. The files are in the ` +
        `operating system's cache. ${describeRepeats(settings)}`,
    );
    report.table(queries.map(({ name }, at) => toMeasure(name, results[at])));
    compareAnswers(report, queries, results);
  },
};
