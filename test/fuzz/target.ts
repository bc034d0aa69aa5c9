import { QuadratError } from '../../src/index.ts';

/** Something to feed with mutated inputs. */
export interface Target {
  /** Valid inputs to start from. */
  readonly samples: readonly (string | Uint8Array)[];
  /** Pieces of the grammar, to splice in. */
  readonly words: readonly string[];
  /** Throws if the outcome is wrong. Otherwise it tells whether the input was accepted. */
  check(input: Buffer): Promise<boolean>;
}

/** The result of a call, or its `QuadratError`. Any other error is a find. */
export async function attempt<T>(call: () => T | Promise<T>): Promise<T | QuadratError> {
  try {
    return await call();
  } catch (error) {
    if (error instanceof QuadratError) return error;
    throw error;
  }
}

export const isRefusal = (outcome: unknown): outcome is QuadratError => outcome instanceof QuadratError;

/** The words of a text, and the white space and odd characters that every textual grammar must cope with. */
export function wordsOf(text: string): string[] {
  return [...text.trim().split(/\s+/), ...' \t\n\r\0\x7f\x85é€𝄞\u2028\ufeff\uffff', '\r\n', '__proto__'];
}
