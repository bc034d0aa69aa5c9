/** The text of a query or an update: an argument, a file or standard input. */
import type { Command } from 'commander';
import { QuadratError } from '../../errors.ts';
import { nameOf, readText, STANDARD_STREAM } from '../input.ts';

export interface Source {
  readonly text: string;
  /** The file, for messages. */
  readonly name?: string | undefined;
  /** The number of the text's first line within that file. */
  readonly firstLine?: number | undefined;
}

/** What a command was given. */
interface Given {
  readonly location: string;
  readonly text: string | undefined;
  readonly file: string | undefined;
  readonly encoding: string | undefined;
}

/** The parsers take no more, so an endless input need not be read on. */
const MAX_LENGTH = 16 * 2 ** 20;

export async function readFile(file: string, signal: AbortSignal, encoding?: string): Promise<Source> {
  const name = nameOf(file);
  let text = '';
  for await (const piece of readText(file, signal, encoding)) {
    text += piece;
    if (text.length > MAX_LENGTH) {
      throw new QuadratError('LIMIT', `${name} has more than 16 Mi characters. Use quadrat load for data.`);
    }
  }
  return { text, name };
}

function usageProblem({ location, text, file }: Given): string | undefined {
  if (text !== undefined && file !== undefined) return 'give the text or --file, not both.';
  if (text !== undefined && /^[^\s(){}]+\.(?:rq|ru|sparql|js)$/i.test(text)) {
    return `to read the text from a file, write -f ${text}.`;
  }
  if (location === STANDARD_STREAM && (text ?? file ?? STANDARD_STREAM) === STANDARD_STREAM) {
    return 'standard input holds the data, so give the text as an argument or with --file.';
  }
  const isMissing = text === undefined && file === undefined && process.stdin.isTTY;
  return isMissing ? 'give the text as an argument, with --file, or on standard input.' : undefined;
}

/** Call it before the store is opened, so that a mistyped name creates nothing and wastes no time. */
export async function readSource(command: Command, given: Given, signal: AbortSignal): Promise<Source> {
  const problem = usageProblem(given);
  if (problem) command.error(`error: ${problem}`);
  const { text = STANDARD_STREAM, file = STANDARD_STREAM } = given;
  return text === STANDARD_STREAM ? readFile(file, signal, given.encoding) : { text };
}
