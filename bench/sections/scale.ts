import { readFile } from 'node:fs/promises';
import { writeGenerated } from '../data/generate.ts';
import { formatCount, formatMegabytes, formatMs, formatRatio, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { QUADRAT } from '../systems.ts';
import { Workspace } from '../workspace.ts';
import { type Load, measureLoad } from './load.ts';
import type { Section, Settings } from './section.ts';
import { describeRepeats, measureQuery } from './warm-queries.ts';

const FACTOR = 10;
const LOOKUP = new URL('../queries/01-lookup.rq', import.meta.url);

interface Figures extends Load {
  readonly lookupMs: number;
}

function measureSize(quads: number, settings: Settings): Promise<Figures> {
  return Workspace.run(async (workspace) => {
    progress(`scale: generating ${formatCount(quads)} quads`);
    await writeGenerated(quads, settings.seed, workspace.data);
    progress('scale: loading them');
    const load = await measureLoad(workspace, QUADRAT);
    if (load.quads !== quads) throw new Error(`Of ${quads} quads, ${load.quads} are stored.`);
    const query = { name: 'lookup', text: await readFile(LOOKUP, 'utf8') };
    const { answer, ms } = await workspace.open(QUADRAT, (child) => measureQuery(child, query, settings));
    if (answer.rows !== 1)
      throw new Error(`The lookup gave ${answer.rows} rows, not 1. It needs a --scale of 5000 or more.`);
    return { ...load, lookupMs: ms };
  });
}

export const scaleSection: Section = {
  id: 'scale',
  usesQueries: false,
  ownsData: true,
  onRequest: true,
  async run({ settings, report }) {
    const small = await measureSize(settings.scaleQuads, settings);
    const large = await measureSize(settings.scaleQuads * FACTOR, settings);
    const row = (label: string, figure: keyof Figures, format: (value: number) => string): string[] => [
      label,
      format(small[figure]),
      format(large[figure]),
      formatRatio(large[figure] / small[figure]),
    ];

    report.section(
      'Scale',
      `Quadrat alone, on generated data with seed ${settings.seed}. Each size is loaded once, timed as a whole ` +
        `process. The lookup finds one subject by a literal. ${describeRepeats(settings)}`,
    );
    report.print(
      formatTable(
        ['', ...[small, large].map(({ quads }) => `${formatCount(quads)} quads`), 'Larger ÷ smaller'],
        [
          row('Load', 'ms', formatMs),
          row('Peak memory', 'peakBytes', formatMegabytes),
          row('Size on disk', 'diskBytes', formatMegabytes),
          row('Warm lookup', 'lookupMs', formatMs),
        ],
      ),
    );
  },
};
