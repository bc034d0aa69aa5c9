import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { TableLoad } from '../child/table-load.ts';
import { median } from '../child/timing.ts';
import { QUADS_PER_ROW, TABLE_BASE, TABLE_MAP, type TableFile, writeTableFiles } from '../data/table.ts';
import { formatCount, formatMegabytes, formatMs, formatRatio, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { Workspace } from '../workspace.ts';
import type { Section } from './section.ts';

const CHILD = fileURLToPath(new URL('../dist/table-load.js', import.meta.url));

interface Way {
  readonly label: string;
  readonly file: TableFile;
  readonly options: object;
}

/** Each table is followed by its yardstick. */
const WAYS: readonly Way[] = [
  { label: 'CSV with `base`', file: 'table.csv', options: { base: TABLE_BASE } },
  { label: 'Its quads as N-Quads', file: 'base.nq', options: {} },
  { label: 'CSV with `map`', file: 'table.csv', options: { map: TABLE_MAP } },
  { label: 'Its quads as N-Quads', file: 'map.nq', options: {} },
];

async function measure(scratch: Workspace, way: Way, rows: number, isStored: boolean): Promise<TableLoad> {
  const folder = scratch.path('store');
  const args = [CHILD, scratch.path(way.file), JSON.stringify(way.options), ...(isStored ? [folder] : [])];
  const load: TableLoad = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
  await rm(folder, { recursive: true, force: true });
  if (load.quads === rows * QUADS_PER_ROW) return load;
  throw new Error(`${way.label} gave ${load.quads} quads for ${rows} rows.`);
}

/** For each way: the time of a load, and the peak memory of the reader alone and of the load. */
function measureAll(rows: number, runs: number): Promise<{ ms: number; reading: number; loading: number }[]> {
  return Workspace.run(async (scratch) => {
    await writeTableFiles(rows, (name) => scratch.path(name));
    const loads = new Map(WAYS.map((way) => [way, [] as TableLoad[]]));
    for (let round = 1; round <= runs; round++) {
      progress(`tables: ${formatCount(rows)} rows, run ${round} of ${runs}`);
      for (const way of round % 2 ? WAYS : WAYS.toReversed())
        loads.get(way)?.push(await measure(scratch, way, rows, true));
    }
    const results = [];
    for (const [way, each] of loads)
      results.push({
        ms: median(each.map(({ ms }) => ms)),
        reading: (await measure(scratch, way, rows, false)).peakBytes,
        loading: median(each.map(({ peakBytes }) => peakBytes)),
      });
    return results;
  });
}

export const tablesSection: Section = {
  id: 'tables',
  usesQueries: false,
  ownsData: true,
  async run({ settings: { runs, scaleQuads: rows }, report }) {
    const fewerRows = Math.ceil(rows / 10);
    const small = await measureAll(fewerRows, 1);
    const large = await measureAll(rows, runs);
    report.section(
      'Tables',
      `${formatCount(rows)} rows of ${QUADS_PER_ROW} cells, one of them quoted. The map makes two IRIs, two casts and a ` +
        `language tag. From opening a new store until it is closed, in a new process. Medians of ${runs}. ` +
        `Peak memory is at ${formatCount(fewerRows)} and at ${formatCount(rows)} rows.`,
    );
    report.print(
      formatTable(
        ['', 'Load', '÷ N-Quads', 'Peak of the reader alone', 'Peak of the load'],
        WAYS.map(({ label }, at) => [
          label,
          formatMs(large[at].ms),
          at % 2 === 0 ? formatRatio(large[at].ms / large[at + 1].ms) : '',
          ...(['reading', 'loading'] as const).map((peak) =>
            [small, large].map((results) => formatMegabytes(results[at][peak])).join(', '),
          ),
        ]),
      ),
    );
  },
};
