import { createHash, randomBytes } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import type { Streamed } from '../child/bytes.ts';
import { median } from '../child/timing.ts';
import { formatMegabytes, formatMs, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { SystemProcess } from '../system-process.ts';
import { QUADRAT } from '../systems.ts';
import type { Section } from './section.ts';

const SIZE = 120 * 1024 * 1024;
const RANGE = { start: SIZE / 2 + 5000, end: SIZE / 2 + 6000 };

export const bytesSection: Section = {
  id: 'bytes',
  usesQueries: false,
  ownsData: true,
  async run({ settings: { runs }, workspace, report }) {
    const [bytes, file, folder] = [randomBytes(SIZE), workspace.path('bytes.bin'), workspace.path('bytes')];
    await writeFile(file, bytes);
    const ways = [
      { label: '120 MiB in', what: { file }, expected: undefined },
      { label: '120 MiB out', what: { start: 0, end: SIZE }, expected: bytes },
      { label: 'A range of 1 kB', what: RANGE, expected: bytes.subarray(RANGE.start, RANGE.end) },
    ];
    const results = ways.map((): Streamed[] => []);
    for (let round = 1; round <= runs; round++) {
      progress(`bytes: run ${round} of ${runs}`);
      for (const [at, { label, what, expected }] of ways.entries()) {
        const result = await SystemProcess.run(QUADRAT, { data: file, folder }, (child) =>
          child.call('stream', [what]),
        );
        if (expected && result.digest !== createHash('sha256').update(expected).digest('hex'))
          throw new Error(`${label} gave other bytes.`);
        results[at].push(result);
      }
      await rm(folder, { recursive: true });
    }
    await rm(file);
    report.section(
      'Bytes as streams',
      'Random bytes from a file into a folder, and out again, each in a new process. Memory is the resident peak ' +
        `above that of the process with the store open, mapped files included. Medians of ${runs}.`,
    );
    report.print(
      formatTable(
        ['', 'Time', 'Memory above idle'],
        ways.map(({ label }, at) => [
          label,
          formatMs(median(results[at].map(({ ms }) => ms))),
          formatMegabytes(median(results[at].map(({ extraBytes }) => extraBytes))),
        ]),
      ),
    );
  },
};
