import { formatCount, formatMegabytes, formatMs } from '../report/format.ts';
import { OXIGRAPH, QUADSTORE, type System } from '../systems.ts';
import type { Workspace } from '../workspace.ts';
import { distinctCounts, inRounds, mapResults, medians } from './rounds.ts';
import type { Section } from './section.ts';

export interface Load {
  readonly ms: number;
  readonly peakBytes: number;
  readonly quads: number;
  readonly diskBytes: number;
}

export async function measureLoad(workspace: Workspace, system: System): Promise<Load> {
  const load = await workspace.load(system, async (child, ms) => {
    const peakBytes = await child.call('peakMemory', []);
    await child.call('open', []);
    return { ms, peakBytes, quads: await child.call('count', []) };
  });
  return { ...load, diskBytes: system.onDisk ? await workspace.sizeOf(system) : 0 };
}

export const loadSection: Section = {
  id: 'load',
  usesQueries: false,
  peers: [OXIGRAPH, QUADSTORE],
  async run({ settings, systems, workspace, report }) {
    const runsOf = ({ loadsOnce }: System): number => (loadsOnce ? 1 : settings.runs);
    const exceptions = systems.filter((system) => runsOf(system) < settings.runs);
    const loads = await inRounds('load', systems, runsOf, (system) => measureLoad(workspace, system));
    const onDisk = new Map([...loads].filter(([system]) => system.onDisk));
    const fastest = mapResults(loads, (runs) => Math.min(...runs.map(({ ms }) => ms)));
    const slowest = mapResults(loads, (runs) => Math.max(...runs.map(({ ms }) => ms)));

    report.section(
      'Load',
      'From the start of a new process until the data can be queried and a store on disk is closed. ' +
        `Quads and size are taken after reopening. Medians of ${settings.runs}.` +
        exceptions.map(({ label }) => ` One run of ${label}.`).join(''),
    );
    report.table([
      { label: 'Load', figures: medians(loads, ({ ms }) => ms), format: formatMs },
      { label: 'Fastest run', figures: fastest, format: formatMs, neutral: true },
      { label: 'Slowest run', figures: slowest, format: formatMs, neutral: true },
      {
        label: 'Peak memory',
        figures: medians(loads, ({ peakBytes }) => peakBytes),
        format: formatMegabytes,
      },
      {
        label: 'Size on disk',
        figures: medians(onDisk, ({ diskBytes }) => diskBytes),
        format: formatMegabytes,
      },
      { label: 'Quads', figures: medians(loads, ({ quads }) => quads), format: formatCount, neutral: true },
    ]);
    report.expectAgreement(
      'the number of quads loaded',
      distinctCounts(loads, ({ quads }) => quads),
    );
  },
};
