import { type Command, InvalidArgumentError, Option } from 'commander';
import { xsd } from '../../../vocab/index.ts';
import { excerpt, printable, QuadratError } from '../../errors.ts';
import {
  type DefaultGraph,
  formatValue,
  type Resource,
  toNative,
  toTerm,
  typed,
  type ValueInput,
} from '../../index.ts';
import { type Key, type KeyTree, keyName, keyTree } from '../../keys/index.ts';
import { parseWritableName } from '../../keys/name.ts';
import { bytesOf } from '../../server/common/slots.ts';
import { fillStore } from '../../store/fill.ts';
import { asUsage, parseGraph, parseTerm, parseWritableStore } from '../arguments.ts';
import { type AtOptions, addNoteOptions, atOption, type Note, noteIn } from '../history-options.ts';
import { readBytes } from '../input.ts';
import { printableLines, tell, writeOutput } from '../output.ts';
import { writeBytes } from '../stored-bytes.ts';
import {
  type FileStoreOptions,
  readingCommand,
  withVersion,
  withWritableStore,
  writingCommand,
} from '../stores.ts';
import { countOf } from '../units.ts';

interface Options extends FileStoreOptions, AtOptions, Note {
  readonly graph?: Resource | DefaultGraph;
  readonly recursive?: boolean;
  readonly long?: boolean;
}

interface GetOptions extends Options {
  readonly meta?: string;
}

interface SetOptions extends Options {
  readonly type?: keyof typeof TYPES;
  readonly file?: string;
  readonly link?: string;
  readonly null?: boolean;
  readonly meta?: Readonly<Record<string, string>>;
}

const HELP = `
A name is a namespace and a path, as in user:/app/port. To read, leave out the
namespace: /app/port is the first key of proc, dir, user, system and default.

Examples:
  quadrat keys set ./data system:/app/port 80 --type int
  quadrat keys set ./data user:/app/cert --file cert.der
  quadrat keys get ./data /app/port
  quadrat keys ls ./data /app --recursive --long`;

/** How each `--type` reads a value. */
const TYPES = {
  string: (text: string): ValueInput => text,
  int: (text: string): ValueInput => toNative(typed(text, xsd.integer)) as number | bigint,
  float(text: string): ValueInput {
    const value = toNative(typed(text, xsd.double)) as number;
    if (Number.isFinite(value) || !/\d/.test(text)) return { kind: 'float', value };
    throw new RangeError('It is too large for a float.');
  },
  bool: (text: string): ValueInput => toNative(typed(text, xsd.boolean)) as boolean,
  term: parseTerm,
};

const parseName = (text: string): string => asUsage(() => keyName(text));

function parseNameToWrite(text: string): string {
  asUsage(() => parseWritableName(text));
  return keyName(text);
}

function parseMeta(text: string, earlier: SetOptions['meta']): SetOptions['meta'] {
  const equalsAt = text.indexOf('=');
  if (equalsAt < 1) throw new InvalidArgumentError('Write it as ITEM=TEXT.');
  return { ...earlier, [text.slice(0, equalsAt)]: text.slice(equalsAt + 1) };
}

function reading<T>(
  location: string,
  options: Options,
  signal: AbortSignal,
  use: (keys: KeyTree) => Promise<T>,
): Promise<T> {
  return withVersion(location, options, signal, (store) => use(keyTree(store, { graph: options.graph })));
}

function writeLine(text: string, signal: AbortSignal): Promise<void> {
  return writeOutput(`${process.stdout.isTTY ? printableLines(text) : text}\n`, signal);
}

/** `ls` also lists names that lead to no key, so the refusal says what such a name is. */
async function requireKey(keys: KeyTree, name: string, signal: AbortSignal): Promise<Key> {
  const key = await keys.get(name, { signal });
  if (key) return key;
  const hasChildren = (await keys.children(name, { signal })).length > 0;
  const advice = hasChildren ? ' It has keys below it, which keys ls lists.' : '';
  throw new QuadratError('NOT_FOUND', `${name} leads to no key.${advice}`);
}

async function get(location: string, name: string, options: GetOptions, signal: AbortSignal): Promise<void> {
  const key = await reading(location, options, signal, (keys) => requireKey(keys, name, signal));
  if (options.meta !== undefined) {
    if (Object.hasOwn(key.meta, options.meta)) return writeLine(key.meta[options.meta], signal);
    throw new QuadratError('NOT_FOUND', `${key.name} has no metadata "${options.meta}".`);
  }
  if (!key.value) return;
  const bytes = bytesOf(key.value);
  if (bytes) return writeBytes(bytes, signal);
  const term = toTerm(key.value);
  return writeLine(term.termType === 'Literal' ? term.value : formatValue(key.value), signal);
}

function valueArgument(command: Command, text: string | undefined, options: SetOptions): ValueInput | null {
  const given = [text, options.file, options.link, options.null].filter((source) => source !== undefined);
  if (given.length > 1 || (given.length === 0 && !options.meta)) {
    command.error('error: Give exactly one of a value, --file, --link and --null.');
  }
  if (text === undefined) return options.type ? command.error('error: --type needs a value.') : null;
  try {
    return TYPES[options.type ?? 'string'](text);
  } catch {
    return command.error(`error: "${excerpt(text)}" is not a valid ${options.type}.`);
  }
}

async function set(
  location: string,
  name: string,
  argument: ValueInput | null,
  options: SetOptions,
  signal: AbortSignal,
): Promise<void> {
  const { file, link, graph, meta = {} } = options;
  const value = file === undefined ? argument : await readBytes(file, signal);
  const writing = { ...noteIn(options), signal };
  const isMetaOnly = value === null && link === undefined && !options.null;
  if (isMetaOnly) {
    return withWritableStore(location, { create: false }, (store) =>
      keyTree(store, { graph }).setMeta(name, meta, writing),
    );
  }
  await fillStore(location, (store) => {
    const keys = keyTree(store, { graph });
    return link === undefined
      ? keys.set(name, value, { meta, ...writing })
      : keys.link(name, link, { meta, ...writing });
  });
}

function contentOf({ value, link }: Key): string {
  if (link !== undefined) return `-> ${link}`;
  if (value?.kind === 'bytes') return countOf(value.value.length, 'byte');
  return value ? formatValue(value) : '';
}

async function list(location: string, name: string, options: Options, signal: AbortSignal): Promise<void> {
  const { recursive, long } = options;
  const rows = await reading(location, options, signal, async (keys) => {
    if (!recursive && !long) return (await keys.children(name, { signal })).map((child) => [child]);
    const listed = await keys.list(name, { recursive, signal });
    return listed.map((key) => (long ? [key.name, contentOf(key)] : [key.name]));
  });
  await writeOutput(rows.map((cells) => `${cells.map(printable).join('\t')}\n`).join(''), signal);
}

async function remove(location: string, name: string, options: Options, signal: AbortSignal): Promise<void> {
  const { graph, recursive } = options;
  const count = await withWritableStore(location, { create: false }, (store) =>
    keyTree(store, { graph }).remove(name, { recursive, ...noteIn(options), signal }),
  );
  const advice = recursive ? '' : ' To remove the keys below that name, use --recursive.';
  if (count === 0) throw new QuadratError('NOT_FOUND', `There is no key ${name}.${advice}`);
  tell(`Removed ${countOf(count, 'key')}.`);
}

/** `quadrat keys get|set|ls|rm STORE NAME` */
export function addKeysCommand(program: Command, signal: AbortSignal): void {
  const keys = program
    .command('keys')
    .summary('read and change hierarchical settings')
    .description('Read and change hierarchical settings.');
  readingCommand(keys, 'get')
    .description("Write a key's value to standard output.")
    .argument('<name>', 'the name of a key, with or without its namespace', parseName)
    .option('--meta <item>', 'write this item of its metadata instead')
    .action((location: string, name: string, options: GetOptions) => get(location, name, options, signal));
  writingCommand(keys, 'set')
    .description('Create or change a key.')
    .argument('<name>', 'the name of a key, with its namespace', parseNameToWrite)
    .argument('[value]', 'text, unless --type says otherwise')
    .addOption(
      new Option('--type <type>', 'how to read the value; a term is as in N-Quads').choices(
        Object.keys(TYPES),
      ),
    )
    .option('--file <file>', 'store the bytes of a file, or of - for standard input')
    .option('--link <target>', 'make the key a link to another name', parseName)
    .option('--null', 'store a key with no value')
    .option('--meta <item=text>', 'set metadata; repeatable, and alone it keeps the value', parseMeta)
    .action(
      (location: string, name: string, text: string | undefined, options: SetOptions, command: Command) =>
        set(location, name, valueArgument(command, text, options), options, signal),
    );
  readingCommand(keys, 'ls')
    .description('List the names one level below a name.')
    .argument('[name]', 'a name, with or without its namespace', parseName, '/')
    .option('-r, --recursive', 'list the keys at any depth')
    .option('-l, --long', 'list only keys, each with its value')
    .action((location: string, name: string, options: Options) => list(location, name, options, signal));
  keys
    .command('rm')
    .description('Remove a key.')
    .argument('<store>', 'the folder of a store', parseWritableStore)
    .argument('<name>', 'the name of a key, with its namespace', parseNameToWrite)
    .option('-r, --recursive', 'also remove the keys below it')
    .action((location: string, name: string, options: Options) => remove(location, name, options, signal));
  keys.addHelpText('afterAll', HELP);
  for (const command of keys.commands) {
    if (['set', 'rm'].includes(command.name())) addNoteOptions(command);
    else command.addOption(atOption());
    command
      .option('--graph <graph>', 'the graph of the keys, if not the default graph', parseGraph)
      .showHelpAfterError(`See 'quadrat keys ${command.name()} --help'.`);
  }
}
