import type { Pacer } from '../../pacer.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { LF } from '../ascii.ts';
import { Fault, locate } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import { type LineBlock, lineBlocks } from './lines.ts';
import { LineScanner } from './scanner.ts';
import { SecondThread } from './second-thread.ts';
import { readSection, SECTION_BYTES, SectionBuffers, type SectionResult, sectionsOf } from './sections.ts';
import { StatementParser } from './statement.ts';

/** How many sections may be read before the oldest is handed on. */
const SECTIONS_AHEAD = 10;

interface Task {
  readonly section: LineBlock;
  readonly elsewhere: Promise<SectionResult | undefined> | undefined;
  result?: SectionResult | undefined;
}

async function withPauses<Result>(steps: Generator<void, Result>, pacer: Pacer): Promise<Result> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    if (pacer.due) await pacer.pause();
  }
}

/** The result of each section, in order. This thread reads those that the second has no time for. */
async function* readSections(
  blocks: AsyncIterable<LineBlock>,
  thread: SecondThread,
  readHere: (section: LineBlock) => Promise<SectionResult>,
  pacer: Pacer,
): AsyncGenerator<SectionResult> {
  const buffers = new SectionBuffers();
  const tasks: Task[] = [];
  const takeFirst = async (): Promise<SectionResult> => {
    // Sooner than wait, this thread takes back the sections that the other would come to last.
    for (const task of tasks.slice(1).reverse()) {
      if (!tasks[0].result && !task.result) task.result = await readHere(task.section);
    }
    const { section, elsewhere, result } = tasks.shift() as Task;
    const first = result ?? (elsewhere && (await pacer.race(elsewhere))) ?? (await readHere(section));
    // The other thread may yet read a section that this one took back.
    Promise.resolve(elsewhere).then(() => buffers.giveBack(section));
    return first;
  };
  let failure: Fault | undefined;
  try {
    for await (const section of sectionsOf(blocks, buffers)) {
      const task: Task = { section, elsewhere: thread.offer(section) };
      task.elsewhere?.then((result) => {
        task.result ??= result;
      });
      if (!task.elsewhere) task.result = await readHere(section);
      tasks.push(task);
      while (tasks[0]?.result || tasks.length > SECTIONS_AHEAD) yield takeFirst();
    }
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    failure = error;
  }
  while (tasks.length > 0) yield takeFirst();
  // A fault of the source lies after every line so far.
  if (failure) throw failure;
}

/** The `Reader` of N-Quads and N-Triples, in RDF 1.1 and 1.2. Only a long document gets a second thread. */
export async function* readNQuads(
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
): AsyncIterable<QuadChunk> {
  const { format, base, graph, labelPrefix, lenient, name, onSkip, pacer } = context;
  const parser = new StatementParser(context);
  const scanner = new LineScanner(parser, context);
  const readHere = (section: LineBlock): Promise<SectionResult> =>
    withPauses(readSection(section, parser, lenient), pacer);
  const blocks = lineBlocks(pieces);
  let thread: SecondThread | undefined;
  try {
    for (let read = 0, isAtLineEnd = false; read < SECTION_BYTES || !isAtLineEnd; ) {
      const { done, value: block } = await blocks.next();
      if (done) return yield* scanner.finish();
      yield* scanner.scan(block);
      read += block.bytes.length;
      isAtLineEnd = block.bytes.at(-1) === LF;
      // It takes about as long to start as the rest of the first section takes to read.
      if (read >= SECTION_BYTES / 4)
        thread ??= new SecondThread({ format, base, graph, labelPrefix, lenient });
    }
    yield* scanner.finish();
    for await (const result of readSections(blocks, thread as SecondThread, readHere, pacer)) {
      for (const skipped of result.skipped)
        onSkip?.({ ...skipped, name, line: scanner.line + skipped.line - 1 });
      scanner.line += result.line - 1;
      if (result.fault) throw new Fault(result.fault.message, result.fault.code);
      yield* result.chunks;
    }
  } catch (error) {
    throw locate(error, name, scanner.line);
  } finally {
    thread?.stop();
    await blocks.return(undefined);
  }
}
