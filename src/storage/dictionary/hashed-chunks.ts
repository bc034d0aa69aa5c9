import type { QuadChunk, QuadChunks } from '../../value/chunk.ts';
import { hashAll } from '../../value/hash.ts';
import { HashThread } from './hash-thread.ts';

/** A write with fewer values is over before a thread has started. */
const THREAD_FROM_VALUES = 8192;

/** About as many chunks as are read while the thread starts. */
const CHUNKS_AHEAD = 12;

export interface HashedChunk extends QuadChunk {
  /** What `hashAll` gives for the values. It is valid until the next chunk is pulled. */
  readonly hashes: Uint32Array;
}

interface Task {
  readonly chunk: QuadChunk;
  readonly elsewhere: Promise<Uint32Array | undefined> | undefined;
  isReady?: boolean;
}

/** The chunks, in order, with their hashes. A second thread works them out, if the write is long enough for it to start. */
export async function* withHashes(chunks: QuadChunks): AsyncGenerator<HashedChunk> {
  const tasks: Task[] = [];
  let thread: HashThread | undefined;
  async function* takeFirst(): AsyncGenerator<HashedChunk> {
    const { chunk, elsewhere } = tasks.shift() as Task;
    const hashes = thread?.hasAnswered ? await elsewhere : undefined;
    yield { ...chunk, hashes: hashes ?? hashAll(chunk.values) };
    elsewhere?.then((used) => used && thread?.recycle(used));
  }
  try {
    for await (const chunk of chunks) {
      if (chunk.values.count >= THREAD_FROM_VALUES) thread ??= new HashThread();
      const task: Task = { chunk, elsewhere: thread?.offer(chunk.values) };
      task.elsewhere?.then(() => {
        task.isReady = true;
      });
      tasks.push(task);
      while (tasks[0]?.isReady || tasks.length > (task.elsewhere ? CHUNKS_AHEAD : 0)) yield* takeFirst();
    }
    while (tasks.length > 0) yield* takeFirst();
  } finally {
    thread?.stop();
  }
}
