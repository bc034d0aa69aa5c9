import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { median } from '../child/timing.ts';
import { formatMs, formatRatio, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import type { Section } from './section.ts';

/** In the package's own folder, its name resolves through its `exports`, as it does for a user. */
const ROOT = new URL('../..', import.meta.url);

/** An import is short, and so needs more runs than a load. */
const RUNS_PER_RUN = 3;

/** The first is the yardstick. */
const IMPORTS = [['level', 'n3'], ['quadrat'], ['quadrat/schema'], ['quadrat', 'level']];

async function timeImport(names: readonly string[]): Promise<number> {
  const script = `const start = performance.now();
    await Promise.all(${JSON.stringify(names)}.map((name) => import(name)));
    const ms = performance.now() - start;
    process.stdout.write(String(ms));`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', script], {
    cwd: ROOT,
  });
  return Number(stdout);
}

export const importSection: Section = {
  id: 'import',
  usesQueries: false,
  ownsData: true,
  async run({ settings, report }) {
    progress('import');
    const runs = settings.runs * RUNS_PER_RUN;
    const times = IMPORTS.map((): number[] => []);
    for (let run = 0; run < runs; run++) {
      for (const [at, names] of IMPORTS.entries()) times[at].push(await timeImport(names));
    }
    const medians = times.map(median);

    report.section(
      'Import',
      `The import alone, in a new process, without the start of Node. Medians of ${runs}, taken in turn. ` +
        'Quadrat imports `level` only when it opens a folder, which the last row allows for.',
    );
    report.print(
      formatTable(
        ['', 'Time', '`level` and `n3` ÷ this'],
        IMPORTS.map((names, at) => [
          names.map((name) => `\`${name}\``).join(' and '),
          formatMs(medians[at]),
          formatRatio(medians[0] / medians[at]),
        ]),
      ),
    );
  },
};
