import { describeInput, QuadratError } from '../errors.ts';
import type { OptionNames } from '../options.ts';
import { CALL_OPTIONS, type CallOptions } from '../pacer.ts';
import type { Note } from '../storage/commit/journal.ts';

/** The options of every write on a store. A transaction takes `message` and `author` for all its writes. */
export interface WriteOptions extends CallOptions {
  /** Says in the history what the commit is for. It is not stored while no history is kept. */
  readonly message?: string | undefined;
  /** Says in the history who made it. */
  readonly author?: string | undefined;
}

export const WRITE_OPTIONS: OptionNames<WriteOptions> = { ...CALL_OPTIONS, message: true, author: true };

const MAX_LENGTH = { message: 65_536, author: 1024 } as const;

/** `undefined` if the options have neither a message nor an author. */
export function noteOf({ message, author }: WriteOptions = {}): Note | undefined {
  if (message === undefined && author === undefined) return undefined;
  for (const [name, text] of [
    ['message', message],
    ['author', author],
  ] as const) {
    if (text === undefined) continue;
    if (typeof text !== 'string' || !text.isWellFormed())
      throw new QuadratError(
        'INVALID_ARGUMENT',
        `The ${name} must be well-formed text, not ${describeInput(text)}.`,
      );
    if (text.length > MAX_LENGTH[name])
      throw new QuadratError(
        'LIMIT',
        `The ${name} has ${text.length} characters, and may have ${MAX_LENGTH[name]}.`,
      );
  }
  return { message, author };
}
