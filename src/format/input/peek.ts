import { ByteWriter } from '../../value/byte-buffer.ts';

interface Peeked {
  /** The first bytes, each as the character of the same number. */
  readonly head: string;
  /** Whether the source has ended within the head. */
  readonly isWhole: boolean;
  /** All the bytes, the head included. */
  readonly pieces: AsyncGenerator<Uint8Array>;
}

/** Reads until the head is enough to judge by, `maxBytes` long, or all there is. */
export async function peek(
  source: AsyncGenerator<Uint8Array>,
  isEnough: (head: string) => boolean,
  maxBytes = 1024,
): Promise<Peeked> {
  const held = new ByteWriter();
  let head = '';
  let askAt = 0;
  let isWhole = false;
  let failure: { error: unknown } | undefined;
  try {
    while (held.length < maxBytes) {
      // Ever more seldom, so that tiny pieces do not make it quadratic.
      if (head.length >= askAt) {
        if (isEnough(head)) break;
        askAt = head.length < 256 ? 0 : head.length * 1.25;
      }
      const { done, value } = await source.next();
      isWhole = done === true;
      if (done) break;
      held.append(value);
      head += Reflect.apply(String.fromCharCode, undefined, value.subarray(0, maxBytes - head.length));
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
  return { head, isWhole, pieces: pieces() };
}
