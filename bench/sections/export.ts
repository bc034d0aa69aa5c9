import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { formatCount, formatMs } from '../report/format.ts';
import type { SystemProcess } from '../system-process.ts';
import { OXIGRAPH } from '../systems.ts';
import { distinctCounts, inRounds, medians } from './rounds.ts';
import type { Section } from './section.ts';

const NEWLINE = 0x0a;

interface Export {
  readonly ms: number;
  readonly lines: number;
}

async function countLines(file: string): Promise<number> {
  let lines = 0;
  for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
    for (let at = chunk.indexOf(NEWLINE); at >= 0; at = chunk.indexOf(NEWLINE, at + 1)) lines++;
  }
  return lines;
}

async function measureExport(child: SystemProcess, file: string): Promise<Export> {
  try {
    return { ms: await child.call('timeExport', [file]), lines: await countLines(file) };
  } finally {
    await rm(file, { force: true });
  }
}

export const exportSection: Section = {
  id: 'export',
  usesQueries: false,
  peers: [OXIGRAPH],
  async run({ settings, systems, workspace, report }) {
    const file = workspace.path('export.nq');
    const exports = await inRounds('export', systems, settings.runs, (system) =>
      workspace.open(system, async (child) => ({
        first: await measureExport(child, file),
        second: await measureExport(child, file),
      })),
    );

    report.section(
      'Export',
      'Every quad to an N-Quads file, twice in each new process, without the time to open the store. ' +
        `Medians of ${settings.runs}.`,
    );
    report.table([
      { label: 'First export', figures: medians(exports, ({ first }) => first.ms), format: formatMs },
      { label: 'Second export', figures: medians(exports, ({ second }) => second.ms), format: formatMs },
      {
        label: 'Lines',
        figures: medians(exports, ({ first }) => first.lines),
        format: formatCount,
        neutral: true,
      },
    ]);
    for (const turn of ['first', 'second'] as const) {
      report.expectAgreement(
        `the lines of the ${turn} export`,
        distinctCounts(exports, (run) => run[turn].lines),
      );
    }
  },
};
