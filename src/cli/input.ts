/** Files named on the command line, where `-` is standard input. */
import { createReadStream, fstatSync } from 'node:fs';
import { access, constants, open, stat } from 'node:fs/promises';
import { addAbortSignal, type Readable } from 'node:stream';
import { messageOf, QuadratError } from '../errors.ts';
import { listDocuments, type Wanted } from '../format/file.ts';
import { formatOfPath, resolveFormat } from '../format/formats.ts';
import type { Change } from '../format/reader.ts';
import { decodeText } from '../format/text.ts';
import type { LoadOptions, Store, Transaction, WriteResult } from '../index.ts';
import { Pacer } from '../pacer.ts';
import { HELD_BYTES, piecesOfFile, type Spooled, spool, withOwner } from '../server/common/spool.ts';
import { Documents } from '../transfer/documents.ts';
import { MAX_VALUE_BYTES } from '../value/value.ts';
import { showStatus, tell } from './output.ts';
import { progressBar, withProgressBar } from './progress.ts';

export interface FileLoadOptions extends LoadOptions {
  readonly signal: AbortSignal;
}

/** The file name that stands for standard input or output. */
export const STANDARD_STREAM = '-';

/** Names a file in a message. */
export function nameOf(file: string): string {
  return file === STANDARD_STREAM ? 'standard input' : file;
}

function cannotRead(file: string, cause: NodeJS.ErrnoException): QuadratError {
  if (cause.code === 'ENOENT') return new QuadratError('NOT_FOUND', `There is no file ${file}.`, { cause });
  const reason = cause.code === 'EACCES' ? 'permission denied' : messageOf(cause);
  return new QuadratError('IO', `Cannot read ${file}: ${reason}.`, { cause });
}

/** Throws unless the file can be read. It opens nothing, so it takes no data from a named pipe. */
export async function checkReadable(file: string): Promise<void> {
  if (file !== STANDARD_STREAM) {
    await access(file, constants.R_OK).catch((error: NodeJS.ErrnoException) => {
      throw cannotRead(file, error);
    });
  }
  // Node would read a folder on standard input as an empty file.
  const stats = file === STANDARD_STREAM ? fstatSync(0) : await stat(file);
  if (stats.isDirectory())
    throw new QuadratError('INVALID_ARGUMENT', `${nameOf(file)} is a folder, not a file.`);
}

function whyLeftOut(file: string, { format }: Wanted): string {
  if (formatOfPath(file) === 'patch') return 'it is a patch, which may delete';
  const isPatchWanted = format !== undefined && resolveFormat(format) === 'patch';
  return `its name does not show that it is ${isPatchWanted ? 'a patch' : 'RDF'}`;
}

/** The files that some paths stand for. The user is told of those in a folder that are left out. */
export async function documentsAt(paths: readonly string[], wanted: Wanted): Promise<string[]> {
  const files: string[] = [];
  for (const path of paths) {
    const isFolder = path !== STANDARD_STREAM && (await stat(path).catch(() => undefined))?.isDirectory();
    const { documents, others } = isFolder
      ? await listDocuments(path, wanted)
      : { documents: [path], others: [] };
    for (const other of others)
      tell(`Leaving out ${other}, as ${whyLeftOut(other, wanted)}. To load it, name it.`);
    for (const document of documents) await checkReadable(document).then(() => files.push(document));
  }
  return files;
}

export function streamOf(file: string, signal: AbortSignal): Readable {
  return addAbortSignal(signal, file === STANDARD_STREAM ? process.stdin : createReadStream(file));
}

function checkFitsValue(file: string, size: number): void {
  if (size <= MAX_VALUE_BYTES) return;
  const limit = `${MAX_VALUE_BYTES / 2 ** 20} MiB`;
  throw new QuadratError('LIMIT', `${nameOf(file)} is over the limit of ${limit}. Split it into parts.`);
}

/** It stops as soon as there is more than one value can hold. */
async function* piecesOfValue(file: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const piece of streamOf(file, signal) as AsyncIterable<Uint8Array>) {
    size += piece.length;
    checkFitsValue(file, size);
    yield piece;
  }
}

/** The whole of a file, for one value. */
export async function readBytes(file: string, signal: AbortSignal): Promise<Uint8Array> {
  await checkReadable(file);
  const pieces: Uint8Array[] = [];
  for await (const piece of piecesOfValue(file, signal)) pieces.push(piece);
  return Buffer.concat(pieces);
}

/** The same in constant memory. A pipe is read to its end before `use`, since its writer may be slow or have the store open. */
export async function withFileBytes<Result>(
  file: string,
  signal: AbortSignal,
  use: (bytes: Spooled) => Promise<Result>,
): Promise<Result> {
  await checkReadable(file);
  const stats = file === STANDARD_STREAM ? undefined : await stat(file);
  return withOwner(async (owner) => {
    // The small files of /proc and /sys misstate their size.
    if (!stats?.isFile() || stats.size < HELD_BYTES)
      return use(await spool(owner, piecesOfValue(file, signal)));
    const { size } = stats;
    checkFitsValue(file, size);
    const handle = await open(file);
    owner.defer(() => handle.close());
    return use({ size, pieces: () => piecesOfFile(handle, size) });
  });
}

/** The text of a file as it arrives. See `decodeText` for the encodings. */
export async function* readText(
  file: string,
  signal: AbortSignal,
  encoding?: string,
): AsyncGenerator<string> {
  await checkReadable(file);
  yield* decodeText(streamOf(file, signal), { name: nameOf(file), encoding, pacer: new Pacer({ signal }) });
}

/** Standard input stands alone. The files are read together, so that the reading sees what they share. */
function groupsOf(paths: readonly string[]): (readonly string[])[] {
  const at = paths.indexOf(STANDARD_STREAM);
  const groups = at < 0 ? [paths] : [paths.slice(0, at), [STANDARD_STREAM], paths.slice(at + 1)];
  return groups.filter((group) => group.length > 0);
}

function nameOfGroup([first, ...others]: readonly string[]): string {
  return others.length === 0 ? nameOf(first) : `${first} and ${others.length} more`;
}

/** Loads files and folders, with a progress bar on a terminal, and gives what changed. */
export async function loadDocuments(
  target: Store | Transaction,
  paths: readonly string[],
  options: FileLoadOptions,
): Promise<WriteResult> {
  let [added, deleted] = [0, 0];
  for (const group of groupsOf(paths)) {
    const name = nameOfGroup(group);
    const result = await withProgressBar(name, (onProgress) =>
      group[0] === STANDARD_STREAM
        ? target.load(streamOf(STANDARD_STREAM, options.signal), { ...options, name, onProgress })
        : target.loadFile(group, { ...options, onProgress }),
    );
    added += result.added;
    deleted += result.deleted;
  }
  return { added, deleted };
}

/** The changes that `loadDocuments` would make. Those of the store's prefixes are made to `prefixes`. */
export async function* readDocuments(
  paths: readonly string[],
  options: FileLoadOptions,
  prefixes: Map<string, string>,
): AsyncGenerator<Change> {
  const pacer = new Pacer({ signal: options.signal });
  for (const group of groupsOf(paths)) {
    const onProgress = progressBar(nameOfGroup(group));
    const documents = new Documents({
      ...options,
      onProgress,
      ...(group[0] === STANDARD_STREAM && { name: nameOfGroup(group) }),
    });
    for (const [name, namespace] of prefixes) documents.prefixes.set(name, namespace);
    try {
      yield* group[0] === STANDARD_STREAM
        ? documents.changes(streamOf(STANDARD_STREAM, options.signal), pacer)
        : documents.changesOfPaths(group, pacer);
    } finally {
      if (onProgress) showStatus('');
    }
    prefixes.clear();
    for (const [name, namespace] of documents.prefixes) prefixes.set(name, namespace);
  }
}
