/** The options by which commands read the past, and describe what they write. */
import { type Command, Option } from 'commander';
import type { WriteOptions } from '../index.ts';

export interface AtOptions {
  readonly at?: string | undefined;
}

export type Note = Pick<WriteOptions, 'message' | 'author'>;

/** For the help of each command that takes a version. */
export const VERSIONS_HELP = `
A version is a tag, a number from quadrat log, or a time: 2026-06-30 or
2026-06-30T12:00+02:00. Without an offset, a time is UTC.`;

export function atOption(description = 'read this version: a tag, a number or a time'): Option {
  return new Option('--at <version>', description);
}

/** Adds the options behind `Note`. */
export function addNoteOptions(command: Command): Command {
  return command
    .option('-m, --message <text>', 'say why, in the history if one is kept')
    .option('--author <name>', 'say who, in the history if one is kept');
}

/** Those options alone. */
export function noteIn({ message, author }: Note): Note {
  return { message, author };
}
