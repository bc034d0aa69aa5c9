import { inspect } from 'node:util';
import { CommanderError, InvalidArgumentError } from 'commander';
import { QuadratError } from '../errors.ts';
import { ClosedPipe, printableLines, tell } from './output.ts';

export const EXIT_CODE = { success: 0, failure: 1, usage: 2 } as const;

/** A failure whose message is followed by lines that show its place. */
export class MarkedFailure extends Error {
  readonly lines: readonly string[];

  constructor(message: string, lines: readonly string[]) {
    super(message);
    this.lines = lines;
  }
}

/** Whether a signal caused the error. */
export function isInterruption(error: unknown): boolean {
  return error instanceof Error && (error.name === 'AbortError' || isInterruption(error.cause));
}

/** Tells the user what went wrong, and gives the exit code. Only a bug shows a stack trace. */
export function reportFailure(error: unknown): number {
  if (error instanceof ClosedPipe) return EXIT_CODE.success;
  // This is an argument that was read only once the store's prefixes were known.
  if (error instanceof InvalidArgumentError) tell(`quadrat: ${error.message}`);
  // Otherwise Commander has printed its message, or the help, already.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT_CODE.success : EXIT_CODE.usage;
  if (isInterruption(error)) {
    tell('quadrat: Interrupted. Nothing was changed.');
  } else if (error instanceof MarkedFailure) {
    for (const line of [`quadrat: ${error.message}`, ...error.lines]) tell(line);
  } else if (error instanceof QuadratError || (error instanceof Error && 'syscall' in error)) {
    tell(`quadrat: ${error.message}`);
  } else {
    tell('quadrat: This is a bug in Quadrat. Please report it, with what follows.');
    process.stderr.write(`${printableLines(inspect(error))}\n`);
  }
  return EXIT_CODE.failure;
}
