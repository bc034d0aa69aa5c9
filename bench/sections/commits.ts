import { cp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { formatCount, formatRatio, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { SystemProcess } from '../system-process.ts';
import { QUADRAT } from '../systems.ts';
import type { Section } from './section.ts';

const CALLERS = 64;

function row(label: string, ours: number, bare: number): string[] {
  return [label, formatCount(ours), formatCount(bare), formatRatio(ours / bare)];
}

export const commitsSection: Section = {
  id: 'commits',
  usesQueries: false,
  async run({ settings: { budgetMs }, workspace, report }) {
    progress('commits');
    await workspace.ensureLoaded(QUADRAT);
    // A copy, so that other sections find the store as it was loaded.
    const scratch = workspace.path('commits');
    const folder = join(scratch, 'store');
    await cp(workspace.folderOf(QUADRAT), folder, { recursive: true });
    const { store, bare } = await SystemProcess.run(QUADRAT, { data: workspace.data, folder }, (child) =>
      child.call('timeCommits', [join(scratch, 'bare'), CALLERS, budgetMs]),
    );
    await rm(scratch, { recursive: true });

    report.section(
      'Small commits',
      '`store.add` of one quad with a new subject and a new literal, into the loaded store, against a synced `put` ' +
        `of the same quad's text into a new \`level\`. The four kinds take short turns, for ${budgetMs / 1000} s ` +
        'each in all, and a rate is all the writes over all the time. Every commit was there after reopening.',
    );
    report.print(
      formatTable(
        ['Writes a second', 'Quadrat', '`level`', 'Quadrat ÷ `level`'],
        [
          row('One caller', store.alone, bare.alone),
          row(`${CALLERS} callers, against one on \`level\``, store.together, bare.alone),
          row(`${CALLERS} callers on both`, store.together, bare.together),
        ],
      ),
    );
  },
};
