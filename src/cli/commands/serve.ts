import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { isIPv4 } from 'node:net';
import { Argument, type Command } from 'commander';
import { messageOf } from '../../errors.ts';
import { isDocumentName } from '../../format/formats.ts';
import type { Store } from '../../index.ts';
import { checkFetchFrom } from '../../remote/origins.ts';
import type { ListenOptions } from '../../server/listen.ts';
import { toHostName, toOrigin } from '../../server/options.ts';
import { asUsage, parseBase, wholeNumber } from '../arguments.ts';
import { checkReadable } from '../input.ts';
import { tell } from '../output.ts';
import { parseDuration, parseSize, parseSizeOrZero } from '../query/options.ts';
import { RequestLog } from '../request-log.ts';
import { tokenOfEnvironment } from '../served/address.ts';
import {
  addFileOptions,
  type FileStoreOptions,
  isDocument,
  withReadableStore,
  withWritableStore,
} from '../stores.ts';

interface Options extends FileStoreOptions {
  readonly port: number;
  readonly host: string;
  readonly readOnly?: boolean;
  readonly cors?: string[];
  readonly allowHost?: string[];
  readonly unionGraph?: boolean;
  readonly timeout?: number;
  readonly memory?: number;
  readonly spill?: number;
  readonly maxQuery?: number;
  readonly maxUpload?: number;
  readonly maxConcurrent?: number;
  readonly maxFeeds?: number;
  readonly quiet?: boolean;
}

/** How long a stop waits for the requests under way, unless queries may take longer. */
const GRACE_MS = 60_000;

const HELP = `
If QUADRAT_TOKEN is set, every request for data must bring it, as a Bearer token
or as the password of Basic. An address other than loopback needs a token or
--read-only. Ctrl+C or SIGTERM finishes the requests under way, then stops.

Examples:
  quadrat serve ./data
  quadrat serve plants.ttl --port 8080 --cors https://app.example.org
  quadrat serve ./data --host 0.0.0.0 --read-only --allow-host db.example.org`;

function repeatable(parse: (text: string) => string): (text: string, earlier?: string[]) => string[] {
  return (text, earlier = []) => [...earlier, asUsage(() => parse(text))];
}

function parseHost(text: string): string {
  const address = text.replace(/^\[(.*)\]$/, '$1');
  return URL.canParse(`http://[${address}]`) ? address : asUsage(() => toHostName(text));
}

function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));
}

function requiredToken(command: Command): string | undefined {
  try {
    return tokenOfEnvironment();
  } catch (error) {
    return command.error(`error: ${messageOf(error)}`);
  }
}

function listenOptions(options: Options, token: string | undefined, readOnly: boolean): ListenOptions {
  const { host, port, cors, allowHost = [], unionGraph, maxConcurrent, maxFeeds, fetchFrom } = options;
  return {
    ...{ host, port, token, readOnly, cors, unionGraph, maxConcurrent, maxFeeds, fetchFrom },
    allowedHosts: host.includes(':') ? allowHost : [...allowHost, host],
    timeoutMs: options.timeout,
    memoryBytes: options.memory,
    spillBytes: options.spill,
    maxQueryBytes: options.maxQuery,
    maxUploadBytes: options.maxUpload,
  };
}

async function serve(
  store: Store,
  options: ListenOptions,
  quiet: boolean,
  signal: AbortSignal,
): Promise<void> {
  const { listen } = await import('../../server/listen.ts');
  // The parser loads on first use, which no client should have to wait for.
  await store.ask('ASK {}');
  const log = new RequestLog();
  const listener = await listen(store, {
    ...options,
    log: (record) => (quiet && record.status !== 500 ? undefined : log.add(record)),
  });
  // The store's location is left out, since a URL may hold a password.
  const notes = [options.readOnly && 'read-only', options.token && 'with a token'].filter(Boolean);
  tell(`Listening on ${listener.url}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`);
  tell(`That is the workbench. SPARQL clients use ${listener.url}sparql`);
  if (!signal.aborted) await once(signal, 'abort');
  log.flush();
  tell('Finishing the requests under way.');
  await listener.close(Math.max(GRACE_MS, options.timeoutMs ?? 0));
  log.flush();
}

/** `quadrat serve STORE` */
export function addServeCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('serve')
    .summary('answer SPARQL over HTTP, with a workbench')
    .description('Serve a store over HTTP: SPARQL, the Graph Store Protocol, Gizmo and a workbench.')
    .addArgument(new Argument('<store>', 'the folder of a store, created if it is missing, or an RDF file'))
    .option('--port <number>', 'the port, or 0 for any free one', wholeNumber(0, 65_535), 7823)
    .option('--host <address>', 'the address to listen on', parseHost, '127.0.0.1')
    .option('--read-only', 'refuse every write, and create no store')
    .option('--cors <origin>', 'let pages of this origin call it (repeatable)', repeatable(toOrigin))
    .option('--allow-host <name>', 'also answer to this host name (repeatable)', repeatable(toHostName))
    .option('--union-graph', 'take all graphs together as the default graph')
    .option('--timeout <time>', 'limit each query and update (default: 60s)', parseDuration)
    .option('--memory <size>', "limit each query's memory (default: 512MiB)", parseSize)
    .option(
      '--spill <size>',
      "limit each query's temporary disk (default: 8GiB, or 0 with --memory)",
      parseSizeOrZero,
    )
    .option('--max-query <size>', 'limit the text of a request (default: 4MiB)', parseSize)
    .option('--max-upload <size>', 'limit an upload (default: 1GiB)', parseSize)
    .option('--max-concurrent <n>', 'limit the requests at once (default: 64)', wholeNumber(1, 100_000))
    .option('--max-feeds <n>', 'limit the open feeds of changes (default: 256)', wholeNumber(1, 100_000))
    .option('--quiet', "log only the server's own faults")
    .option('--base <iri>', 'resolve the relative IRIs of an RDF file', parseBase);
  addFileOptions(command);
  // It is for the contexts that requests name too, so its place in the help is with the server's own options.
  command.options.find(({ long }) => long === '--fetch-from')?.helpGroup('Options:');
  command.addHelpText('after', HELP).action(async (location: string, options: Options) => {
    const token = requiredToken(command);
    checkFetchFrom(options.fetchFrom);
    // A mistyped file name must not become a new store.
    if (isDocumentName(location) && !location.includes('://') && !existsSync(location))
      await checkReadable(location);
    const readOnly = options.readOnly || (await isDocument(location));
    if (!isLoopback(options.host) && token === undefined && !readOnly) {
      command.error(
        `error: anyone who can reach ${options.host} could write. Set QUADRAT_TOKEN, or add --read-only.`,
      );
    }
    const use = (store: Store): Promise<void> =>
      serve(store, listenOptions(options, token, readOnly), options.quiet ?? false, signal);
    await (readOnly
      ? withReadableStore(location, options, signal, use)
      : withWritableStore(location, { create: true }, use));
  });
}
