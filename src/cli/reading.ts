/** The options that say how to read RDF files, and what the user is told about the reading. */
import { closeSync, openSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { excerpt, messageOf, QuadratError } from '../errors.ts';
import { resolveEncoding } from '../format/input/encodings.ts';
import type { DefaultGraph, LoadOptions, Resource, SkippedLine, TypedValue } from '../index.ts';
import { formatTerm } from '../value/term-syntax.ts';
import { asUsage } from './arguments.ts';
import { tell } from './output.ts';
import { countOf } from './units.ts';

/** Those that any command takes for a file. */
export interface DecodingOptions {
  readonly encoding?: string | undefined;
  readonly dialect?: 'cayley' | undefined;
  /** The local file for each JSON-LD context, by its URL. */
  readonly context?: ReadonlyMap<string, string> | undefined;
}

/** Those of `load` and `convert`. */
export interface ImportOptions extends DecodingOptions {
  readonly base?: string | undefined;
  readonly graph?: Resource | DefaultGraph | undefined;
  readonly lenient?: boolean | undefined;
  readonly rejects?: string | undefined;
}

function addContext(text: string, earlier?: ReadonlyMap<string, string>): ReadonlyMap<string, string> {
  const [, url, file] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  if (url) return new Map(earlier).set(url, file);
  throw new InvalidArgumentError('Give a URL, = and a file, such as https://schema.org/=schema.jsonld.');
}

export function encodingOption(): Option {
  const option = new Option('--encoding <name>', 'such as windows-1252 (default: UTF-8 or UTF-16)');
  return option.argParser((name) => asUsage(() => resolveEncoding(name)));
}

export function decodingOptions(): Option[] {
  return [
    encodingOption(),
    new Option('--dialect <name>', 'read N-Quads as Cayley writes them').choices(['cayley']),
    new Option('--context <url=file>', 'a local copy of a JSON-LD context (repeatable)').argParser(
      addContext,
    ),
  ];
}

export function addLenientOptions(command: Command): Command {
  const rejects = new Option('--rejects <file>', 'write the skipped lines to this file; implies --lenient');
  return command
    .option('--lenient', 'skip the bad lines of N-Quads and N-Triples')
    .addOption(rejects.implies({ lenient: true }));
}

export function decodingOf({ encoding, dialect, context }: DecodingOptions): LoadOptions {
  const documentLoader = (url: string): Uint8Array | undefined => {
    const file = context?.get(url) ?? context?.get(url.endsWith('/') ? url.slice(0, -1) : `${url}/`);
    return file === undefined ? undefined : readFileSync(file);
  };
  return { encoding, dialect, documentLoader };
}

const SHOWN_LITERALS = 5;
const COUNTED_LITERALS = 100_000;

/** Refuses to write over a file that is being read, whose skipped lines would then be gone. */
export function checkNotAmong(inputs: readonly string[], path: string): void {
  const identity = (file: string): string | undefined => {
    const stats = statSync(file === '-' ? '/dev/stdin' : file, { throwIfNoEntry: false });
    return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  };
  const own = identity(path);
  if (own && inputs.some((input) => identity(input) === own)) {
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `${path} is being read, so it cannot be written too. Name another file.`,
    );
  }
}

function openRejects(path: string, inputs: readonly string[]): number {
  checkNotAmong(inputs, path);
  try {
    return openSync(path, 'w');
  } catch (cause) {
    throw new QuadratError('IO', `Cannot write the rejects to ${path}: ${messageOf(cause)}`, { cause });
  }
}

function warnOfLiterals(illFormed: ReadonlySet<string>): void {
  if (illFormed.size === 0) return;
  const count = `${illFormed.size === COUNTED_LITERALS ? 'at least ' : ''}${countOf(illFormed.size, 'literal')}`;
  tell(`Warning: kept ${count} that ${illFormed.size === 1 ? 'is' : 'are'} ill-formed for the datatype:`);
  for (const literal of [...illFormed].slice(0, SHOWN_LITERALS)) tell(`  ${literal}`);
  if (illFormed.size > SHOWN_LITERALS) tell('  …');
}

/** Runs an import of these files with options that report its skipped lines and ill-formed literals. */
export async function reporting<Result>(
  inputs: readonly string[],
  { rejects, base, graph, lenient, ...decoding }: ImportOptions,
  run: (options: LoadOptions) => Promise<Result>,
): Promise<Result> {
  const descriptor = rejects === undefined ? undefined : openRejects(rejects, inputs);
  const illFormed = new Set<string>();
  let skipped = 0;
  const onSkip = ({ name, line, reason, bytes }: SkippedLine): void => {
    skipped++;
    tell(`${name}:${line}: skipped. ${reason}`);
    if (descriptor !== undefined) writeFileSync(descriptor, Buffer.concat([bytes, Buffer.from('\n')]));
  };
  const onIllFormed = (literal: TypedValue): void => {
    if (illFormed.size < COUNTED_LITERALS) illFormed.add(excerpt(formatTerm(literal), 160));
  };
  try {
    const result = await run({ ...decodingOf(decoding), base, graph, lenient, onSkip, onIllFormed });
    warnOfLiterals(illFormed);
    if (skipped > 0) tell(`Skipped ${countOf(skipped, 'line')}${rejects ? `, now in ${rejects}` : ''}.`);
    return result;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
