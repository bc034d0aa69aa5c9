import { rm } from 'node:fs/promises';
import { median } from '../child/timing.ts';
import { writeTriples } from '../data/turtle.ts';
import { formatCount, formatMs, formatRatio, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { SystemProcess } from '../system-process.ts';
import { OXIGRAPH, QUADRAT, type System } from '../systems.ts';
import { Workspace } from '../workspace.ts';
import type { Section } from './section.ts';

interface Variant {
  readonly label: string;
  readonly system: System;
  readonly data: string;
  readonly times: number[];
}

/** Times one load, and gives the number of its quads. */
async function measure({ system, data, times }: Variant, folder: string): Promise<number> {
  await rm(folder, { recursive: true, force: true });
  return SystemProcess.run(system, { data, folder }, async (child) => {
    await child.call('load', []);
    times.push(child.age);
    await child.call('open', []);
    return child.call('count', []);
  });
}

export const turtleSection: Section = {
  id: 'turtle',
  usesQueries: false,
  run: ({ settings, workspace, report }) =>
    Workspace.run(async (scratch) => {
      const [turtle, lines] = [scratch.path('data.ttl'), scratch.path('data.nt')];
      await writeTriples(workspace.data, turtle, lines);
      const variants: Variant[] = [
        { label: 'Quadrat, Turtle', system: QUADRAT, data: turtle, times: [] },
        { label: 'Quadrat, N-Triples', system: QUADRAT, data: lines, times: [] },
        { label: 'Oxigraph, Turtle', system: OXIGRAPH, data: turtle, times: [] },
      ];
      const counts = new Set<number>();
      for (let round = 1; round <= settings.runs; round++) {
        progress(`turtle: run ${round} of ${settings.runs}`);
        for (const variant of round % 2 ? variants : variants.toReversed())
          counts.add(await measure(variant, scratch.path('store')));
      }
      if (counts.size > 1)
        throw new Error(`The loads disagree on the number of quads: ${[...counts].join(', ')}.`);

      report.section(
        'Turtle',
        `The data's ${formatCount([...counts][0])} distinct triples, written by \`n3\` with prefixes for the commonest ` +
          `namespaces, and timed as the other loads are. Medians of ${settings.runs}.`,
      );
      const own = median(variants[0].times);
      const rows = variants.map(({ label, times }) => [
        label,
        formatMs(median(times)),
        formatRatio(median(times) / own),
      ]);
      report.print(formatTable(['', 'Load', "÷ Quadrat's Turtle"], rows));
    }),
};
