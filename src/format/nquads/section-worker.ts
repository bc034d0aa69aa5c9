/** The second thread of a long load. It answers each section with its result, hashes included. */
import { requireNodeModule } from '../../platform.ts';
import { hashAll } from '../../value/hash.ts';
import type { LineBlock } from './lines.ts';
import { readSection, type SectionResult } from './sections.ts';
import { StatementParser } from './statement.ts';

const { parentPort, workerData } = requireNodeModule('node:worker_threads');
const parser = new StatementParser(workerData);

parentPort?.on('message', (section: LineBlock) => {
  const steps = readSection(section, parser, workerData.lenient);
  let step = steps.next();
  while (!step.done) step = steps.next();
  const chunks = step.value.chunks.map(({ values: { count, bytes, offsets }, quads }) => {
    const values = { count, bytes: bytes.slice(0, offsets[count]), offsets };
    return { values, quads, hashes: hashAll(values) };
  });
  // Copied, not transferred: once a buffer has been detached, V8 compiles every loop again, and slower.
  parentPort.postMessage({ ...step.value, chunks } satisfies SectionResult);
});
