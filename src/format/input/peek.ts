import { ByteWriter } from '../../value/byte-buffer.ts';

const MAX_HEAD_BYTES = 1024;

interface Peeked {
  /** The first bytes, each as the character of the same number. */
  readonly head: string;
  /** All the bytes, the head included. */
  readonly pieces: AsyncGenerator<Uint8Array>;
}

/** Reads until the head is enough to judge by, 1,024 bytes long, or all there is. */
export async function peek(
  source: AsyncGenerator<Uint8Array>,
  isEnough: (head: string) => boolean,
): Promise<Peeked> {
  const held = new ByteWriter();
  let head = '';
  let failure: { error: unknown } | undefined;
  try {
    while (held.length < MAX_HEAD_BYTES && !isEnough(head)) {
      const { done, value } = await source.next();
      if (done) break;
      held.append(value);
      head += String.fromCharCode(...value.subarray(0, MAX_HEAD_BYTES - head.length));
    }
  } catch (error) {
    failure = { error };
  }
  async function* pieces(): AsyncGenerator<Uint8Array> {
    try {
      yield held.view();
      // A failure comes in its place, so that a reader knows its line.
      if (failure) throw failure.error;
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  return { head, pieces: pieces() };
}
