/** The `<store>` argument of a command: its help, and opening and closing what it names. */
import { stat } from 'node:fs/promises';
import { Argument, type Command, Option } from 'commander';
import { open, QuadratError, type Snapshot, type Store } from '../index.ts';
import { type History, StoreHistory } from '../server/common/history.ts';
import { snapshotAt } from '../server/common/versions.ts';
import { onlyAdding } from '../transfer/load.ts';
import { parseBase, parseFormat, parseWritableStore } from './arguments.ts';
import type { AtOptions } from './history-options.ts';
import { checkReadable, loadDocuments, nameOf, STANDARD_STREAM } from './input.ts';
import { type DecodingOptions, decodingOptions, reporting } from './reading.ts';
import { isServerUrl } from './served/address.ts';
import type { ServedStore } from './served/store.ts';

/** How to read an RDF file that is given in place of a store. */
export interface FileStoreOptions extends DecodingOptions {
  readonly base?: string | undefined;
  readonly inputFormat?: string | undefined;
}

/** A store that this process has open, or one that a server holds. */
export type AnyStore = Store | ServedStore;

/** Such a store, or one of its versions. */
export type AnyReader = AnyStore | Snapshot;

type Use<Result, Kind = Store> = (store: Kind) => Promise<Result>;

/** The heading, in the help, of the options that only an RDF file takes. */
export const FILE_OPTIONS = 'If <store> is an RDF file:';

/** The commands that work through a server. */
export const SERVED_COMMANDS = [
  ...'query update repl load dump match put cat stats check compact backup'.split(' '),
  ...'history log diff tag restore search index'.split(' '),
];

/** For the help: where the store of this command may be. */
export function placesFor(name: string): string {
  return SERVED_COMMANDS.includes(name)
    ? "a folder, a postgres:// URL or a server's URL"
    : 'a folder or a postgres:// URL';
}

/** Adds a command whose first argument is a store to write to. */
export function writingCommand(program: Command, name: string): Command {
  const store = new Argument('<store>', `${placesFor(name)}; a missing store is created`);
  return program.command(name).addArgument(store.argParser(parseWritableStore));
}

/** Adds the options behind `FileStoreOptions`, but for `base`. */
export function addFileOptions(command: Command): Command {
  const format = new Option('--input-format <format>', 'its format, whatever its name and content show');
  for (const option of [format.argParser(parseFormat), ...decodingOptions()]) {
    command.addOption(option.helpGroup(FILE_OPTIONS));
  }
  return command;
}

/** The argument that `withReadableStore` takes. */
export function readableStoreArgument(name: string): Argument {
  return new Argument('<store>', `${placesFor(name)}; or an RDF file, or - for standard input`);
}

/** Adds a command whose first argument is a store or a file to read. It takes `FileStoreOptions`. */
export function readingCommand(program: Command, name: string): Command {
  const base = new Option('--base <iri>', 'resolve its relative IRIs against this');
  const command = program.command(name).addArgument(readableStoreArgument(name));
  return addFileOptions(command.addOption(base.argParser(parseBase).helpGroup(FILE_OPTIONS)));
}

async function closingAfter<Result, Kind extends AnyReader>(
  store: Kind,
  use: Use<Result, Kind>,
): Promise<Result> {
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
  if (isServerUrl(location)) return false;
  const stats = await stat(location).catch(() => undefined);
  return stats !== undefined && !stats.isDirectory();
}

/** Opens a store, and closes it after `use`. Only with `create` is a missing one made, and then it stays. */
export async function withWritableStore<Result>(
  location: string,
  { create }: { readonly create: boolean },
  use: Use<Result>,
): Promise<Result> {
  return closingAfter(await open(location, { create }), use);
}

/** Reaches the store at a server's URL, to read it as it is or `at` a version, and ends the connections after `use`. */
export async function withServedStore<Result>(
  url: string,
  use: Use<Result, ServedStore>,
  at?: string,
): Promise<Result> {
  const { ServedStore } = await import('./served/store.ts');
  return closingAfter(new ServedStore(url, at), use);
}

/** As `withReadableStore`, but it also takes a server's URL. */
export function withAnyStore<Result>(
  location: string,
  options: FileStoreOptions,
  signal: AbortSignal,
  use: Use<Result, AnyStore>,
): Promise<Result> {
  return isServerUrl(location)
    ? withServedStore(location, use)
    : withReadableStore(location, options, signal, use);
}

/** Opens a store, or loads an RDF file into memory, and closes it after `use`. It creates nothing. */
export async function withReadableStore<Result>(
  location: string,
  options: FileStoreOptions,
  signal: AbortSignal,
  use: Use<Result>,
): Promise<Result> {
  if (!(await isDocument(location))) return closingAfter(await open(location, { readOnly: true }), use);
  await checkReadable(location);
  return closingAfter(await open(), async (store) => {
    // The document is alone in the store, so its labels can stay, and can be asked for.
    // The --graph of these commands chooses what to read from the store.
    await reporting([location], { ...options, graph: undefined }, signal, (reading) =>
      loadDocuments(
        store,
        [location],
        onlyAdding({
          ...reading,
          onIllFormed: undefined,
          format: options.inputFormat,
          keepBlankLabels: true,
          signal,
        }),
      ),
    );
    return use(store);
  });
}

/** As `withReadableStore`, but with `--at` it gives that version. */
export async function withVersion<Result>(
  location: string,
  options: FileStoreOptions & AtOptions,
  signal: AbortSignal,
  use: Use<Result, Store | Snapshot>,
): Promise<Result> {
  if (options.at === undefined) return withReadableStore(location, options, signal, use);
  await refuseDocument(location);
  return withReadableStore(location, options, signal, async (store) =>
    closingAfter(await snapshotAt(store, options.at, { signal }), use),
  );
}

/** As `withVersion`, but it also takes a server's URL. */
export function withAnyReader<Result>(
  location: string,
  options: FileStoreOptions & AtOptions,
  signal: AbortSignal,
  use: Use<Result, AnyReader>,
): Promise<Result> {
  if (!isServerUrl(location)) return withVersion(location, options, signal, use);
  const read = async (store: ServedStore): Promise<Result> => {
    await store.checkVersion({ signal });
    return use(store);
  };
  return withServedStore(location, read, options.at);
}

async function refuseDocument(location: string): Promise<void> {
  if (!(await isDocument(location))) return;
  const message = `${nameOf(location)} is an RDF file, which has no history. Give a store.`;
  throw new QuadratError('INVALID_ARGUMENT', message);
}

/** Adds a command whose first argument is a store that `withHistory` takes. */
export function historyCommand(program: Command, name: string): Command {
  return program.command(name).argument('<store>', placesFor(name));
}

/** Reaches the history of a store, wherever that is. Only with `create` is a missing one made. */
export async function withHistory<Result>(
  location: string,
  access: 'read' | 'write' | 'create',
  use: Use<Result, History>,
): Promise<Result> {
  if (isServerUrl(location)) return withServedStore(location, (store) => use(store.history));
  await refuseDocument(location);
  const store = await open(location, { readOnly: access === 'read', create: access === 'create' });
  return closingAfter(store, () => use(new StoreHistory(store)));
}
