import type { QuadChunk, QuadChunks } from '../../value/chunk.ts';
import { hashAll } from '../../value/hash.ts';
import { fitsJob, HashThread } from './hash-thread.ts';

/** A write with fewer values is over before a thread has started. */
const THREAD_FROM_VALUES = 60_000;

/** About as many chunks as are read before the thread has started. */
const CHUNKS_AHEAD = 16;

export interface HashedChunk extends QuadChunk {
  /** What `hashAll` gives for the values. It is valid until the next chunk is pulled. */
  readonly hashes: Uint32Array;
}

interface Task {
  readonly chunk: QuadChunk;
  elsewhere?: Promise<Uint32Array | undefined> | undefined;
  isReady?: boolean;
}

function offer(task: Task, thread: HashThread): void {
  task.elsewhere ??= thread.offer(task.chunk.values)?.finally(() => {
    task.isReady = true;
  });
}

async function* complete(
  { chunk, elsewhere }: Task,
  thread: HashThread | undefined,
): AsyncGenerator<HashedChunk> {
  const hashes = thread?.hasAnswered ? await elsewhere : undefined;
  yield { ...chunk, hashes: hashes ?? hashAll(chunk.values) };
  elsewhere?.then((used) => used && thread?.recycle(used));
}

/** The chunks, in order, with their hashes. A second thread works those out, if the write proves long enough. */
export async function* withHashes(chunks: QuadChunks): AsyncGenerator<HashedChunk> {
  const tasks: Task[] = [];
  let thread: HashThread | undefined;
  let valueCount = 0;
  try {
    for await (const chunk of chunks) {
      tasks.push({ chunk });
      valueCount += chunk.values.count;
      if (valueCount >= THREAD_FROM_VALUES) {
        thread ??= await HashThread.start();
        for (const task of tasks) offer(task, thread);
      }
      const mayWait = thread ? tasks.at(-1)?.elsewhere : fitsJob(chunk.values);
      while (tasks[0]?.isReady || tasks.length > (mayWait ? CHUNKS_AHEAD : 0))
        yield* complete(tasks.shift() as Task, thread);
    }
    for (const task of tasks) yield* complete(task, thread);
  } finally {
    thread?.stop();
  }
}
