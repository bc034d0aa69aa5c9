/** The `<store>` argument of a command: its help, and opening and closing what it names. */
import { stat } from 'node:fs/promises';
import { Argument, type Command, Option } from 'commander';
import { type OpenOptions, open, type Store } from '../index.ts';
import { parseBase, parseFormat, parseWritableStore } from './arguments.ts';
import { checkReadable, loadDocument, STANDARD_STREAM } from './input.ts';
import { type DecodingOptions, decodingOf, decodingOptions } from './reading.ts';

/** How to read an RDF file that is given in place of a store. */
export interface FileStoreOptions extends DecodingOptions {
  readonly base?: string | undefined;
  readonly inputFormat?: string | undefined;
}

type Use<Result> = (store: Store) => Promise<Result>;

const FILE_OPTIONS = 'If <store> is an RDF file:';

/** Adds a command whose first argument is a store to write to. */
export function writingCommand(program: Command, name: string): Command {
  const store = new Argument(
    '<store>',
    'a folder or a postgres:// URL; the store is created if it is missing',
  );
  return program.command(name).addArgument(store.argParser(parseWritableStore));
}

/** Adds the options behind `FileStoreOptions`, but for `base`. */
export function addFileOptions(command: Command): Command {
  const format = new Option('--input-format <format>', 'its format, if its name does not tell');
  for (const option of [format.argParser(parseFormat), ...decodingOptions()]) {
    command.addOption(option.helpGroup(FILE_OPTIONS));
  }
  return command;
}

/** The argument that `withReadableStore` takes. */
export function readableStoreArgument(): Argument {
  return new Argument('<store>', 'a folder, a postgres:// URL, an RDF file, or - for standard input');
}

/** Adds a command whose first argument is a store or a file to read. It takes `FileStoreOptions`. */
export function readingCommand(program: Command, name: string): Command {
  const base = new Option('--base <iri>', 'resolve its relative IRIs against this');
  const command = program.command(name).addArgument(readableStoreArgument());
  return addFileOptions(command.addOption(base.argParser(parseBase).helpGroup(FILE_OPTIONS)));
}

async function closingAfter<Result>(store: Store, use: Use<Result>): Promise<Result> {
  let result: Result;
  try {
    result = await use(store);
  } catch (error) {
    // The first failure is the one to report.
    await store.close().catch(() => {});
    throw error;
  }
  await store.close();
  return result;
}

/** Whether the location is an RDF document, not a store. */
export async function isDocument(location: string): Promise<boolean> {
  if (location === STANDARD_STREAM) return true;
  const stats = await stat(location).catch(() => undefined);
  return stats !== undefined && !stats.isDirectory();
}

/** Opens or creates a store, and closes it after `use`. */
export async function withWritableStore<Result>(
  location: string,
  use: Use<Result>,
  options?: OpenOptions,
): Promise<Result> {
  return closingAfter(await open(location, options), use);
}

/** Opens a store, or loads an RDF file into memory, and closes it after `use`. It creates nothing. */
export async function withReadableStore<Result>(
  location: string,
  { base, inputFormat, ...decoding }: FileStoreOptions,
  signal: AbortSignal,
  use: Use<Result>,
): Promise<Result> {
  if (!(await isDocument(location))) return closingAfter(await open(location, { readOnly: true }), use);
  await checkReadable(location);
  return closingAfter(await open(), async (store) => {
    // The document is alone in the store, so its labels can stay, and can be asked for.
    await loadDocument(store, location, {
      ...decodingOf(decoding),
      base,
      format: inputFormat,
      keepBlankLabels: true,
      signal,
    });
    return use(store);
  });
}
