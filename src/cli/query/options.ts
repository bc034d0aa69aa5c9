/** The options that `query`, `update` and `repl` share. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { resolveFormat } from '../../format/formats.ts';
import { isResultFormat, RESULT_MEDIA_TYPES, type ResultFormat } from '../../format/results/write.ts';
import { isPrefixName } from '../../value/prefix.ts';
import { parseBase, parseIri } from '../arguments.ts';
import { isDocument } from '../stores.ts';
import { addStyleOptions, divideOptions, type StyleOptions } from '../writing.ts';
import { addBinding, type Bindings } from './bindings.ts';
import type { Prefixes } from './prefixes.ts';
import type { OutputFormat } from './print.ts';

export interface RequestOptions {
  readonly base?: string | undefined;
  readonly prefix?: Prefixes | undefined;
  readonly bind?: Bindings | undefined;
  readonly unionGraph?: boolean | undefined;
  /** In milliseconds. */
  readonly timeout?: number | undefined;
  /** In bytes. */
  readonly memory?: number | undefined;
  readonly spill?: number | undefined;
}

export interface OutputOptions {
  /** For the triples of `CONSTRUCT` and `DESCRIBE`. */
  readonly writing?: StyleOptions | undefined;
  readonly format?: OutputFormat | undefined;
  readonly raw?: boolean | undefined;
}

const MILLISECONDS = new Map(
  Object.entries({ '': 1000, ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 }),
);

const BYTES = new Map(
  ['k', 'm', 'g', 't'].flatMap((letter, at): [string, number][] => [
    [letter, 1024 ** (at + 1)],
    [`${letter}ib`, 1024 ** (at + 1)],
    [`${letter}b`, 1000 ** (at + 1)],
  ]),
);

function parseAmount(text: string, units: ReadonlyMap<string, number>, advice: string): number {
  const [, number, unit] = /^(\d+(?:\.\d+)?|\.\d+) ?([a-z]*)$/.exec(text.toLowerCase()) ?? [];
  const amount = Number(number) * (units.get(unit) ?? 0);
  if (amount > 0) return Math.ceil(amount);
  throw new InvalidArgumentError(advice);
}

/** A time in milliseconds. A bare number is seconds. */
export function parseDuration(text: string): number {
  return parseAmount(text, MILLISECONDS, 'Give a time above 0, such as 500ms, 30s or 2m.');
}

/** A size in bytes. It needs a unit. */
export function parseSize(text: string): number {
  return parseAmount(text, BYTES, 'Give a size above 0 with its unit, such as 256MB or 2GiB.');
}

export function parseSizeOrZero(text: string): number {
  return text === '0'
    ? 0
    : parseAmount(text, BYTES, 'Give 0, or a size with its unit, such as 256MB or 2GiB.');
}

/** `table`, or the name or media type of a results format or an RDF format. */
export function parseOutputFormat(text: string): OutputFormat {
  const name = text.toLowerCase();
  if (name === 'table' || isResultFormat(name)) return name;
  const [format] = Object.entries(RESULT_MEDIA_TYPES).find(([, mediaType]) => mediaType === name) ?? [];
  try {
    return (format as ResultFormat | undefined) ?? resolveFormat(name);
  } catch {
    throw new InvalidArgumentError(
      'Give table, json, csv, tsv, xml, nquads, ntriples, turtle, trig, jsonld, rdfxml, patch or dot.',
    );
  }
}

function addPrefix(text: string, earlier: Prefixes = new Map()): Prefixes {
  const [, name, namespace] = /^([^=]*?):?=(.*)$/s.exec(text) ?? [];
  if (name === undefined || !isPrefixName(name)) {
    throw new InvalidArgumentError('Give a name, = and an IRI, such as ex=https://example.org/.');
  }
  return new Map(earlier).set(name, parseIri(namespace).value);
}

/** Sets `writing`, and leaves in `context` only what is for reading the command's first argument. */
async function settleStyle(command: Command): Promise<void> {
  const options = command.opts<OutputOptions & StyleOptions>();
  const { format = options.canonical ? 'nquads' : undefined } = options;
  const [location] = command.args;
  const { reading, writing } = divideOptions(
    options,
    (await isDocument(location)) ? location : undefined,
    format === undefined || format === 'table' || isResultFormat(format) ? undefined : format,
  );
  for (const [name, value] of Object.entries({ format, context: reading.context, writing }))
    command.setOptionValue(name, value);
}

/** Adds the options behind `OutputOptions`, to a command whose first argument is a store. */
export function addOutputOptions(command: Command): Command {
  const formats =
    'table, json, csv, tsv or xml; for CONSTRUCT and DESCRIBE also nquads, ntriples, turtle, trig, jsonld, rdfxml, patch or dot';
  command
    .option('--format <format>', formats, parseOutputFormat)
    .option('--raw', "in CSV, put no ' before text that looks like a formula");
  return addStyleOptions(command)
    .addHelpText('after', '\nWith --format jsonld, --context also gives the context to compact with.')
    .hook('preAction', settleStyle);
}

export function timeoutOption(): Option {
  const description = 'stop after this long, such as 500ms or 30 (seconds)';
  return new Option('--timeout <time>', description).argParser(parseDuration);
}

/** Adds the options behind `RequestOptions`, but for `bind`. */
export function addRequestOptions(command: Command): Command {
  return command
    .option('--prefix <name=iri>', 'declare a prefix (repeatable)', addPrefix)
    .option('--base <iri>', 'resolve relative IRIs against this', parseBase)
    .option('--union-graph', 'take all graphs together as the default graph')
    .addOption(timeoutOption())
    .option('--memory <size>', 'limit sorts, groups and joins (default: 512MiB)', parseSize)
    .option(
      '--spill <size>',
      'limit the temporary disk (default: 8GiB, or 0 with --memory)',
      parseSizeOrZero,
    );
}

/** Adds the options of a command that runs one text: `file`, and `bind`. */
export function addTextOptions(command: Command): Command {
  return command
    .option('-f, --file <file>', 'read the text from this file')
    .option('--bind <name=term>', 'give a variable a value (repeatable)', addBinding);
}
