import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { crc32 } from 'node:zlib';
import { median } from '../child/timing.ts';
import { KINDS_OF_FAULT, LINES_PER_FAULT, writeDamaged } from '../data/damage.ts';
import { formatCount, formatMs, formatRatio, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { SystemProcess } from '../system-process.ts';
import { QUADRAT } from '../systems.ts';
import { Workspace } from '../workspace.ts';
import type { Section } from './section.ts';

/** One of the two loads, with the lines that it must skip. */
interface Variant {
  readonly name: 'clean' | 'lenient';
  readonly skips: readonly number[];
  readonly times: number[];
}

function inProcess<T>(
  scratch: Workspace,
  { name }: Variant,
  use: (child: SystemProcess) => Promise<T>,
): Promise<T> {
  return SystemProcess.run(QUADRAT, { data: scratch.path(`${name}.nq`), folder: scratch.path(name) }, use);
}

async function measure(scratch: Workspace, variant: Variant): Promise<number> {
  const { name, skips } = variant;
  await rm(scratch.path(name), { recursive: true, force: true });
  const { ms, skipped } = await inProcess(scratch, variant, (child) =>
    child.call('timeLoad', [name === 'lenient']),
  );
  if (skipped.join() === skips.join()) return ms;
  throw new Error(
    `The ${name} load skipped ${skipped.length} lines, which are not the ${skips.length} broken ones.`,
  );
}

/** The number of a store's quads and a checksum of them, whatever their order and their blank labels. */
async function contentOf(scratch: Workspace, variant: Variant): Promise<{ quads: number; checksum: number }> {
  const dump = scratch.path('dump.nq');
  await inProcess(scratch, variant, async (child) => {
    await child.call('open', []);
    await child.call('timeExport', [dump]);
  });
  const content = { quads: 0, checksum: 0 };
  for await (const line of createInterface(createReadStream(dump))) {
    content.quads++;
    content.checksum = (content.checksum + crc32(line.replace(/(^| )_:\S+/g, '$1_:'))) % 2 ** 48;
  }
  return content;
}

export const lenientSection: Section = {
  id: 'lenient',
  usesQueries: false,
  async run({ settings, workspace, report }) {
    const scratch = new Workspace();
    const broken = await writeDamaged(workspace.data, scratch.path('lenient.nq'), scratch.path('clean.nq'));
    const variants: Variant[] = [
      { name: 'clean', skips: [], times: [] },
      { name: 'lenient', skips: broken, times: [] },
    ];
    for (let round = 1; round <= settings.runs; round++) {
      progress(`lenient: run ${round} of ${settings.runs}`);
      for (const variant of round % 2 ? variants : variants.toReversed())
        variant.times.push(await measure(scratch, variant));
    }
    const expected = await contentOf(scratch, variants[0]);
    const found = await contentOf(scratch, variants[1]);
    scratch.remove();
    if (found.quads !== expected.quads || found.checksum !== expected.checksum)
      throw new Error(
        `The ${found.quads} quads of the lenient load are not the ${expected.quads} of the clean one.`,
      );

    const [clean, lenient] = variants.map(({ times }) => median(times));
    report.section(
      'Lenient load',
      `One line in ${formatCount(LINES_PER_FAULT)} is broken, in one of ${KINDS_OF_FAULT} ways. The clean load is strict, and ` +
        `its file lacks those lines. From opening a new store until it is closed, in a new process. Medians of ${settings.runs}. ` +
        `Exactly the ${formatCount(broken.length)} broken lines were skipped, and both stores hold the same ${formatCount(found.quads)} quads.`,
    );
    report.print(
      formatTable(
        ['', 'Clean', 'Lenient', 'Lenient ÷ clean'],
        [['Load', formatMs(clean), formatMs(lenient), formatRatio(lenient / clean)]],
      ),
    );
  },
};
