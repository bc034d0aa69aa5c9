/** The options that say how to read RDF files, and what the user is told about the reading. */
import { closeSync, existsSync, openSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { excerpt, messageOf, QuadratError } from '../errors.ts';
import type { Wanted } from '../format/file.ts';
import { FORMATS, formatOfPath, isLineFormat } from '../format/formats.ts';
import { resolveEncoding } from '../format/input/encodings.ts';
import type { DefaultGraph, LoadOptions, Resource, SkippedLine, TypedValue } from '../index.ts';
import { checkFetchFrom } from '../remote/origins.ts';
import { formatTerm } from '../value/term-syntax.ts';
import { asUsage, parseBase, parseGraph } from './arguments.ts';
import { readText } from './input.ts';
import { tell } from './output.ts';
import { countOf } from './units.ts';

/** Those that any command takes for a file. */
export interface DecodingOptions {
  readonly encoding?: string | undefined;
  readonly dialect?: 'cayley' | undefined;
  readonly context?: ContextFiles | undefined;
  /** The file of a table's map. */
  readonly map?: string | undefined;
  readonly delimiter?: string | undefined;
  readonly headerLine?: number | undefined;
  /** `true` unless `--no-quotes` is given. */
  readonly quotes?: boolean | undefined;
  readonly fetchFrom?: readonly string[] | undefined;
  readonly lenient?: boolean | undefined;
}

/** What `--context` has named. */
interface ContextFiles {
  /** The local copy of each remote context, by its URL. */
  readonly copies: ReadonlyMap<string, string>;
  /** The context for plain JSON, or to compact with: a file or a URL. */
  readonly own?: string | undefined;
}

/** Those of `load` and `convert`. */
export interface ImportOptions extends DecodingOptions {
  readonly base?: string | undefined;
  readonly baseFolder?: string | undefined;
  readonly graph?: Resource | DefaultGraph | undefined;
  readonly rejects?: string | undefined;
}

const MAX_OPTION_FILE_LENGTH = 16 * 2 ** 20;

function addContext(text: string, earlier: ContextFiles = { copies: new Map() }): ContextFiles {
  const [, url, file] = (!existsSync(text) && /^(.+)=([^=]+)$/s.exec(text)) || [];
  if (url) return { ...earlier, copies: new Map(earlier.copies).set(url, file) };
  if (earlier.own === undefined && text !== '') return { ...earlier, own: text };
  throw new InvalidArgumentError('Give one file, and for each remote context its URL, = and a file.');
}

async function textOf(file: string, signal: AbortSignal): Promise<string> {
  let text = '';
  for await (const part of readText(file, signal)) {
    text += part;
    if (text.length > MAX_OPTION_FILE_LENGTH)
      throw new QuadratError('LIMIT', `${file} is over the limit of 16 MiB for a map or a context.`);
  }
  return text;
}

/** The context of `--context FILE` or `--context URL`. */
export async function contextOf(
  { context }: DecodingOptions,
  signal: AbortSignal,
): Promise<string | undefined> {
  return context?.own === undefined || /^https?:\/\//i.test(context.own)
    ? context?.own
    : textOf(context.own, signal);
}

function parseLine(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, 0 or more.');
}

export function fetchFromOption(): Option {
  const option = new Option('--fetch-from <origin>', 'fetch JSON-LD contexts from here (repeatable)');
  return option.argParser((origin, earlier: readonly string[] = []) => [
    ...earlier,
    ...asUsage(() => checkFetchFrom([origin])),
  ]);
}

export function encodingOption(): Option {
  const option = new Option('--encoding <name>', 'such as windows-1252 (default: UTF-8 or UTF-16)');
  return option.argParser((name) => asUsage(() => resolveEncoding(name)));
}

export function decodingOptions(): Option[] {
  return [
    encodingOption(),
    new Option('--dialect <name>', 'read N-Quads as Cayley writes them').choices(['cayley']),
    new Option('--context <file>', 'a JSON-LD context; url=file is a copy of a remote one').argParser(
      addContext,
    ),
    fetchFromOption(),
    new Option('--map <file>', 'a SPARQL CONSTRUCT to run on each row of a table'),
    new Option('--delimiter <character>', "between a table's cells, or tab"),
    new Option('--header-line <number>', "the line of a table's header; 0 for none").argParser(parseLine),
    new Option('--no-quotes', "take a table's quotes as plain text"),
    new Option('--lenient', 'skip and report bad statements, nodes, keys and rows'),
  ];
}

/** Adds the options behind `ImportOptions`. */
export function addImportOptions(command: Command): Command {
  const baseFolder = new Option('--base-folder <iri>', "each file's base is this and its path in the folder");
  const rejects = new Option('--rejects <file>', 'write what is skipped to this file; implies --lenient');
  command
    .option('--base <iri>', "resolve relative IRIs against this, not the file's URL", parseBase)
    .addOption(baseFolder.argParser(parseBase).conflicts('base'))
    .option('--graph <graph>', 'the graph for statements that name none', parseGraph);
  for (const option of decodingOptions()) command.addOption(option);
  return command.addOption(rejects.implies({ lenient: true }));
}

/** The options of the library for these, with the files that they name read. */
export async function decodingOf(options: DecodingOptions, signal: AbortSignal): Promise<LoadOptions> {
  const { encoding, dialect, delimiter, headerLine, fetchFrom, lenient } = options;
  const copies = options.context?.copies;
  const documentLoader = (url: string): Uint8Array | undefined => {
    const file = copies?.get(url) ?? copies?.get(url.endsWith('/') ? url.slice(0, -1) : `${url}/`);
    return file === undefined ? undefined : readFileSync(file);
  };
  const map = options.map === undefined ? undefined : await textOf(options.map, signal);
  return {
    encoding,
    dialect,
    delimiter,
    headerLine,
    quotes: options.quotes === false ? false : undefined,
    fetchFrom,
    lenient,
    documentLoader,
    map,
    context: await contextOf(options, signal),
  };
}

/** Which files of a folder a load with these options takes. */
export function wantedBy({ map, context }: DecodingOptions, format: string | undefined): Wanted {
  return { format, map, context: context?.own };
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

/** Runs an import of these files with options that report its warnings, what it skips, and ill-formed literals. */
export async function reporting<Result>(
  inputs: readonly string[],
  options: ImportOptions,
  signal: AbortSignal,
  run: (options: LoadOptions) => Promise<Result>,
): Promise<Result> {
  const { rejects, base, baseFolder, graph } = options;
  const reading = await decodingOf(options, signal);
  const descriptor = rejects === undefined ? undefined : openRejects(rejects, inputs);
  const illFormed = new Set<string>();
  let skipped = 0;
  const areLines = inputs.every((input) => isLineFormat(FORMATS[formatOfPath(input) ?? 'nquads']));
  const onSkip = ({ name, line, reason, bytes }: SkippedLine): void => {
    skipped++;
    tell(`${name}:${line}: skipped. ${reason}`);
    if (descriptor !== undefined) writeFileSync(descriptor, Buffer.concat([bytes, Buffer.from('\n')]));
  };
  const onWarning = ({ message }: { message: string }): void => tell(message);
  const onIllFormed = (literal: TypedValue): void => {
    if (illFormed.size < COUNTED_LITERALS) illFormed.add(excerpt(formatTerm(literal), 160));
  };
  try {
    const result = await run({ ...reading, base, baseFolder, graph, onSkip, onIllFormed, onWarning });
    warnOfLiterals(illFormed);
    if (skipped > 0)
      tell(`Skipped ${countOf(skipped, areLines ? 'line' : 'part')}${rejects ? `, now in ${rejects}` : ''}.`);
    return result;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
