import { rm } from 'node:fs/promises';
import type { RoundTrip, Way } from '../child/objects.ts';
import { median } from '../child/timing.ts';
import { formatCount, formatMs, formatRatio, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { SystemProcess } from '../system-process.ts';
import { QUADRAT } from '../systems.ts';
import type { Workspace } from '../workspace.ts';
import type { Section } from './section.ts';

const OBJECTS = 50_000;

async function measure(way: Way, workspace: Workspace): Promise<RoundTrip> {
  const folder = workspace.path('objects');
  try {
    return await SystemProcess.run(QUADRAT, { data: workspace.data, folder }, (child) =>
      child.call('timeRoundTrip', [way, OBJECTS]),
    );
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export const objectsSection: Section = {
  id: 'objects',
  usesQueries: false,
  ownsData: true,
  async run({ settings, systems, workspace, report }) {
    if (!systems.includes(QUADRAT)) return;
    const trips: Record<Way, RoundTrip[]> = { quads: [], objects: [] };
    for (let round = 1; round <= settings.runs; round++) {
      progress(`objects: run ${round} of ${settings.runs}`);
      for (const way of ['quads', 'objects'] as const) trips[way].push(await measure(way, workspace));
    }
    const counts = new Set([...trips.quads, ...trips.objects].map(({ quads }) => quads));
    if (counts.size > 1)
      throw new Error(`The objects and their quads differ in number: ${[...counts].join(', ')}.`);

    const row = (label: string, figure: 'writeMs' | 'readMs'): string[] => {
      const [quads, objects] = [trips.quads, trips.objects].map((runs) =>
        median(runs.map((run) => run[figure])),
      );
      return [label, formatMs(quads), formatMs(objects), formatRatio(objects / quads)];
    };
    report.section(
      'Objects',
      `${formatCount(OBJECTS)} objects of eight fields, or the same ${formatCount(trips.quads[0].quads)} quads, ` +
        `written to a new store on disk and read into an array, in a new process. Medians of ${settings.runs}.`,
    );
    report.print(
      formatTable(
        ['', 'Quads', 'Objects', 'Objects ÷ quads'],
        [row('`add`, `save`', 'writeMs'), row('`match`, `find`', 'readMs')],
      ),
    );
  },
};
