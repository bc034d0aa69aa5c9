/**
 * Finds the context at a URL: with the caller's `documentLoader`, among the built-in ones, in a file beside
 * the document, or at an origin of `fetchFrom`, in that order.
 */
import { excerpt, messageOf, printable, QuadratError } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';
import { requireNodeModule } from '../../platform.ts';
import { checkFetchFrom, webUrl } from '../../remote/origins.ts';
import { isUint8Array } from '../../value/construct.ts';
import { hasScheme } from '../../value/iri.ts';
import { Fault } from '../fault.ts';
import { openFile } from '../file/open.ts';
import type { ReadContext } from '../reader.ts';
import { builtInContext } from './built-in/contexts.ts';
import { contextIn, MAX_CONTEXT_BYTES, parseContext, theContext } from './context-document.ts';
import { ContextFetcher } from './fetched.ts';
import { deepFreeze } from './frozen.ts';

/** What finding a context needs, in reading and in writing. */
export type ContextSources = Pick<ReadContext, 'pacer' | 'documentLoader' | 'fetchFrom' | 'fetch'> &
  Partial<Pick<ReadContext, 'name' | 'isLocalFile'>>;

/** A folder may have a context for each of its files. This is no fewer than a load may fetch. */
const REMEMBERED_CONTEXTS = 256;

type Memory = Map<string, Promise<unknown>>;

/** What one load has found, or failed to find, by URL. */
interface Found {
  readonly given: Memory;
  readonly files: Memory;
  readonly fetched: Memory;
  readonly fetcher: ContextFetcher;
}

/** The documents of one load share its pacer. */
const loads = new WeakMap<Pacer, Found>();

function foundBy(pacer: Pacer): Found {
  let found = loads.get(pacer);
  if (!found) {
    found = { given: new Map(), files: new Map(), fetched: new Map(), fetcher: new ContextFetcher() };
    loads.set(pacer, found);
  }
  return found;
}

function remembered(memory: Memory, url: string, find: () => Promise<unknown>): Promise<unknown> {
  const context = memory.get(url) ?? find();
  // The first entry is the one that was used longest ago.
  memory.delete(url);
  if (memory.size === REMEMBERED_CONTEXTS) memory.delete(memory.keys().next().value as string);
  memory.set(url, context);
  return context;
}

async function ask(url: string, { documentLoader }: ContextSources): Promise<unknown> {
  try {
    return await documentLoader?.(url);
  } catch (cause) {
    throw new Fault(
      `${theContext(url)} could not be loaded: ${excerpt(messageOf(cause), 200)}`,
      'SYNTAX',
      cause,
    );
  }
}

/** `undefined` if the caller's loader has none. */
async function givenContext(url: string, sources: ContextSources): Promise<unknown> {
  const { pacer } = sources;
  const given = await pacer.race(ask(url, sources));
  if (given === undefined || given === null) return undefined;
  if (typeof given === 'string' || isUint8Array(given))
    return deepFreeze(await parseContext(given, { url, pacer }));
  return contextIn(given, url) ?? null;
}

/** A URL with a host would be another machine's file on Windows. */
function mayReadFile(url: string, reference: string, { isLocalFile }: ContextSources): boolean {
  return isLocalFile === true && !hasScheme(reference) && /^file:\/\/\/(?![/\\])/.test(url);
}

function pathOf(url: string): string {
  try {
    return requireNodeModule('node:url').fileURLToPath(url);
  } catch (cause) {
    throw new QuadratError('NOT_FOUND', 'No file can have this name.', { cause });
  }
}

async function fileContext(url: string, { pacer }: ContextSources): Promise<unknown> {
  const { source, size } = await openFile(pathOf(url));
  if (size === undefined || source === process.stdin) {
    throw new Fault(`${theContext(url)} is a pipe or a device, not a file.`);
  }
  return deepFreeze(
    await parseContext(source, { url, pacer, maxLength: MAX_CONTEXT_BYTES, isPrivate: true }),
  );
}

function copyOption(url: string): string {
  const isPlain = /^[\w:/.~%#+-]{1,200}$/.test(url);
  return `a copy with --context ${isPlain ? url : 'URL'}=FILE or the documentLoader option`;
}

function refusal(url: string, origin: string | undefined): Fault {
  if (origin !== undefined) {
    return new Fault(
      `${theContext(url)} is remote and not built in, and Quadrat fetches nothing unless told to. ` +
        `Allow it with --fetch-from ${excerpt(origin, 200)} or the fetchFrom option, or give ${copyOption(url)}.`,
    );
  }
  const problem = /^file:/i.test(url)
    ? 'is a file, which is read only if a local file with no other base names it by a relative path'
    : 'is not built in, and is no URL of http or https';
  return new Fault(`${theContext(url)} ${problem}. Give ${copyOption(url)}.`);
}

/** A failure of the network or the disk keeps its code: it is no fault of the document, to be skipped. */
function explained(error: unknown, url: string, { name }: ContextSources): unknown {
  if (!(error instanceof QuadratError) || error.code === 'INVALID_ARGUMENT') return error;
  const message = `${theContext(url)} could not be loaded. ${error.message} You can also give ${copyOption(url)}.`;
  if (error.code === 'UNSUPPORTED') return new Fault(message);
  if (error.code === 'LIMIT') return new Fault(message, 'LIMIT');
  return new QuadratError(error.code, name === undefined ? message : `${printable(name)}: ${message}`, error);
}

function outsideContext(url: string, sources: ContextSources, reference: string): Promise<unknown> {
  const { files, fetched, fetcher } = foundBy(sources.pacer);
  if (mayReadFile(url, reference, sources)) return remembered(files, url, () => fileContext(url, sources));
  const parsed = webUrl(url);
  if (!parsed || !checkFetchFrom(sources.fetchFrom).has(parsed.origin)) throw refusal(url, parsed?.origin);
  const [target] = parsed.href.split('#');
  return remembered(fetched, target, () => fetcher.fetch(target, sources).then(deepFreeze));
}

/**
 * The `@context` of the document at a URL. Within one load it is the same object each time, and a built-in one
 * always is. It is frozen throughout, unless it is the caller's own.
 *
 * @param reference The URL as it was written. Only a relative one may lead to a file.
 */
export async function loadRemoteContext(
  url: string,
  sources: ContextSources,
  reference = url,
): Promise<unknown> {
  const { pacer } = sources;
  const given = await remembered(foundBy(pacer).given, url, () => givenContext(url, sources));
  if (given !== undefined) return given;
  const builtIn = await builtInContext(url);
  if (builtIn) return builtIn;
  try {
    return await outsideContext(url, sources, reference);
  } catch (error) {
    pacer.check();
    throw explained(error, url, sources);
  }
}
