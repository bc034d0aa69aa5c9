/**
 * A load through a server. The files are read here, with every option, and go as one document in one request:
 * N-Quads, or RDF Patch if they do more than add.
 */
import { messageOf, QuadratError } from '../../errors.ts';
import { FORMATS } from '../../format/formats.ts';
import { renderTerm } from '../../format/nquads/render.ts';
import { linesOfChunk } from '../../format/nquads/write.ts';
import { readDocument } from '../../format/read.ts';
import { type Change, isAddition } from '../../format/reader.ts';
import { writeDocument } from '../../format/write.ts';
import type { WriteOptions, WriteResult } from '../../index.ts';
import { Pacer } from '../../pacer.ts';
import { type Owner, type Spooled, spool, withOwner } from '../../server/common/spool.ts';
import { gzipped } from '../../transfer/backup-stream.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import type { Prefixes } from '../../value/prefix.ts';
import type { Client } from './client.ts';
import { type Body, spooledBody, textBody } from './exchange.ts';
import { parametersFrom } from './parameters.ts';
import { MAX_PARAMETERS_LENGTH } from './queries.ts';
import { isWriteResult } from './replies.ts';

/** Reads the documents. By their end it has changed the server's `prefixes` as they do. */
export type Upload = (prefixes: Map<string, string>) => AsyncGenerator<Change>;

const MARKS = { begin: 'TX .\n', commit: 'TC .\n', abort: 'TA .\n' } as const;

function rowsOf(change: Change): Iterable<Uint8Array> {
  if (isAddition(change)) return linesOfChunk(change, { lead: Buffer.from('A '), render: renderTerm });
  if (change.kind === 'delete')
    return linesOfChunk(change.chunk, { lead: Buffer.from('D '), render: renderTerm });
  return [Buffer.from(MARKS[change.kind])];
}

function packedBody(document: Spooled, format: 'nquads' | 'patch'): Body {
  return spooledBody(document, { 'content-type': FORMATS[format].mediaType, 'content-encoding': 'gzip' });
}

/** A stream shows that it is a patch only by its first other change. The additions before that are then written again. */
async function bodyOf(
  owner: Owner,
  changes: AsyncGenerator<Change>,
  forgotten: () => string[],
  pacer: Pacer,
): Promise<Body> {
  let other: Change | undefined;
  async function* additions(): AsyncGenerator<QuadChunk> {
    for (let next = await changes.next(); !next.done; next = await changes.next()) {
      if (!isAddition(next.value)) {
        other = next.value;
        return;
      }
      yield next.value;
    }
  }
  const quads = await spool(owner, gzipped(writeDocument(additions(), { format: 'nquads' })));
  if (!other && forgotten().length === 0) return packedBody(quads, 'nquads');
  async function* rows(): AsyncGenerator<Uint8Array> {
    const earlier = readDocument(quads.pieces(), { format: 'nquads', keepBlankLabels: true, pacer });
    for (const part of [earlier, other ? [other] : [], changes])
      for await (const change of part) yield* rowsOf(change);
    for (const name of forgotten()) yield Buffer.from(`PD "${name}" .\n`);
  }
  return packedBody(await spool(owner, gzipped(rows())), 'patch');
}

/** Adds the new prefixes to the parameters, and gives as Turtle those for which the URL has no room. */
function placePrefixes(
  parameters: URLSearchParams,
  prefixes: ReadonlyMap<string, string>,
  stored: Prefixes,
): string {
  let [length, rest] = [0, ''];
  for (const [name, namespace] of prefixes) {
    if (stored[name] === namespace) continue;
    length += new URLSearchParams({ prefix: `${name}=${namespace}` }).toString().length + 1;
    if (length <= MAX_PARAMETERS_LENGTH) parameters.append('prefix', `${name}=${namespace}`);
    else rest += `@prefix ${name}: <${namespace}> .\n`;
  }
  return rest;
}

/** Makes all of the changes or none. A PUT empties the store first. `stored` are the server's prefixes. */
export function upload(
  client: Client,
  method: 'POST' | 'PUT',
  read: Upload,
  stored: Prefixes,
  { message, author, ...options }: WriteOptions,
): Promise<WriteResult> {
  const call = { method: 'POST', route: 'store', isWrite: true, ...options } as const;
  const prefixes = new Map(Object.entries(stored));
  const forgotten = (): string[] => Object.keys(stored).filter((name) => !prefixes.has(name));
  return withOwner(async (owner) => {
    const changes = read(prefixes);
    owner.defer(async () => void (await changes.return(undefined)));
    const body = await bodyOf(owner, changes, forgotten, new Pacer(options));
    // The labels of each document have been made its own already, unless they are to be kept.
    const parameters = parametersFrom({ 'keep-blank-labels': true, message, author });
    const rest = placePrefixes(parameters, prefixes, stored);
    const { added, deleted } = await client.json({ ...call, method, parameters, body }, isWriteResult);
    if (!rest) return { added, deleted };
    await client
      .json({ ...call, body: textBody(rest, FORMATS.turtle.mediaType) }, isWriteResult)
      .catch((error) => {
        throw new QuadratError(
          'IO',
          `The quads were added, but not all of their prefixes. ${messageOf(error)}`,
        );
      });
    return { added, deleted };
  });
}
