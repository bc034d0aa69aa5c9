import { existsSync } from 'node:fs';
import { Argument, type Command, InvalidArgumentError } from 'commander';
import { formatOfPath } from '../../format/formats.ts';
import { EXIT_CODE } from '../failure.ts';
import { type AtOptions, addNoteOptions, atOption, type Note } from '../history-options.ts';
import { checkReadable, STANDARD_STREAM } from '../input.ts';
import { tell } from '../output.ts';
import {
  addOutputOptions,
  addRequestOptions,
  type OutputOptions,
  type RequestOptions,
} from '../query/options.ts';
import { withStoredPrefixes } from '../query/prefixes.ts';
import { pipedInput, terminalInput } from '../repl/input.ts';
import { Repl } from '../repl/repl.ts';
import { isServerUrl } from '../served/address.ts';
import {
  type AnyReader,
  addFileOptions,
  type FileStoreOptions,
  isDocument,
  placesFor,
  withAnyReader,
  withWritableStore,
} from '../stores.ts';
import { countOf } from '../units.ts';

interface Options extends FileStoreOptions, RequestOptions, OutputOptions, AtOptions, Note {
  readonly readOnly?: boolean;
}

const HELP = `
Type .help there for its commands. History is kept in ~/.quadrat_history, or in
the file that QUADRAT_HISTORY names. Piped statements all run, and the exit
code is 1 if any of them failed.

Examples:
  quadrat repl ./data
  quadrat repl plants.ttl --prefix ex=https://example.org/
  quadrat repl ./data --format csv < reports.rq`;

function parseLocation(text: string): string {
  if (text !== '' && text !== STANDARD_STREAM) return text;
  throw new InvalidArgumentError('Standard input holds the statements, so give a folder or a file.');
}

function refusalOfUpdates(location: string, isFile: boolean, { readOnly, at }: Options): string | undefined {
  if (at !== undefined) return 'The repl was started with --at, and the past cannot be changed.';
  if (isFile)
    return `${location} is a file, which an update cannot change. Put it in a store with quadrat load.`;
  // A store of our own is opened read-only, and refuses them itself.
  return readOnly && isServerUrl(location)
    ? 'The repl was started with --read-only, so it sends no updates.'
    : undefined;
}

async function repl(location: string, options: Options, signal: AbortSignal): Promise<void> {
  // A mistyped file name must not become a new store.
  if (!isServerUrl(location) && formatOfPath(location) && !existsSync(location))
    await checkReadable(location);
  const isFile = await isDocument(location);
  const isTerminal = process.stdin.isTTY && process.stderr.isTTY;
  const refusal = refusalOfUpdates(location, isFile, options);

  async function converse(store: AnyReader): Promise<void> {
    const prefix = await withStoredPrefixes(store, { ...options, signal });
    if (isTerminal) {
      const quads = 'stats' in store ? (await store.stats({ signal })).quads : await store.count();
      tell(`${location} holds ${countOf(quads, 'quad')}. Type .help for help.`);
    }
    const input = isTerminal ? terminalInput(signal) : pipedInput(signal);
    const failures = await new Repl(store, input, { ...options, prefix, refusal, signal }).run();
    if (signal.aborted || (failures > 0 && !isTerminal)) process.exitCode = EXIT_CODE.failure;
  }

  if (isFile || options.readOnly || options.at !== undefined || isServerUrl(location))
    await withAnyReader(location, options, signal, converse);
  else await withWritableStore(location, { create: true }, converse);
}

/** `quadrat repl STORE` */
export function addReplCommand(program: Command, signal: AbortSignal): void {
  const store = new Argument('<store>', `${placesFor('repl')}, or an RDF file; a missing store is created`);
  const command = program
    .command('repl')
    .summary('type queries and updates at a prompt')
    .description('Type SPARQL queries and updates, and Gizmo, at a prompt.')
    .addArgument(store.argParser(parseLocation))
    .option('--read-only', 'refuse updates, and create no store')
    .addOption(atOption());
  addFileOptions(addNoteOptions(addRequestOptions(addOutputOptions(command))))
    .addHelpText('after', HELP)
    .action((location: string, options: Options) => repl(location, options, signal));
}
