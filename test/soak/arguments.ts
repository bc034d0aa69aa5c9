import { InvalidArgumentError } from 'commander';

/** Reads the value of a command-line option. */
export function wholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}
