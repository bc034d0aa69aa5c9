/** The second thread of a long load. It answers each section with its result, hashes included. */
import { requireNodeModule } from '../../platform.ts';
import { hashAll } from '../../value/hash.ts';
import type { LineBlock } from './lines.ts';
import { readSection, type SectionResult } from './sections.ts';

const { parentPort, workerData } = requireNodeModule('node:worker_threads');

parentPort?.on('message', (section: LineBlock) => {
  const steps = readSection(section, workerData);
  let step = steps.next();
  while (!step.done) step = steps.next();
  const chunks = step.value.chunks.map(({ values: { count, bytes, offsets }, quads }) => {
    const values = { count, bytes, offsets };
    return { values, quads, hashes: hashAll(values) };
  });
  const arrays = chunks.flatMap(({ values, quads, hashes }) => [values.bytes, values.offsets, quads, hashes]);
  const result: SectionResult = { ...step.value, chunks };
  parentPort.postMessage(
    result,
    arrays.map(({ buffer }) => buffer as ArrayBuffer),
  );
});
