/** A load through a server. The files are read here, with every option, and go as one document in one request. */
import type { FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGzip } from 'node:zlib';
import { messageOf, QuadratError } from '../../errors.ts';
import { FORMATS } from '../../format/formats.ts';
import { writeDocument } from '../../format/write.ts';
import { openNamelessFile } from '../../nameless-file.ts';
import type { CallOptions } from '../../pacer.ts';
import type { QuadChunks } from '../../value/chunk.ts';
import type { Prefixes } from '../../value/prefix.ts';
import type { Client } from './client.ts';
import { type Body, textBody } from './exchange.ts';
import { MAX_PARAMETERS_LENGTH } from './queries.ts';
import { isWriteResult } from './replies.ts';

/** Quads, and the prefixes that their documents declare, which are known once the quads are read. */
export interface Upload {
  readonly chunks: QuadChunks;
  readonly prefixes: ReadonlyMap<string, string>;
}

const PIECE_BYTES = 256 * 1024;

function cannotSpool(cause: unknown): never {
  const message = `Cannot gather the quads in a temporary file: ${messageOf(cause)}. Set TMPDIR to a folder with room.`;
  throw new QuadratError('IO', message, { cause });
}

async function spool(chunks: QuadChunks, file: FileHandle): Promise<Body> {
  const gzip = createGzip({ level: 1, chunkSize: PIECE_BYTES });
  // A failure reaches the loop through the last stream.
  for await (const piece of pipeline(writeDocument(chunks, { format: 'nquads' }), gzip, () => {}))
    await file.writeFile(piece).catch(cannotSpool);
  const { size } = await file.stat();
  return {
    headers: { 'content-type': FORMATS.nquads.mediaType, 'content-encoding': 'gzip', 'content-length': size },
    async *pieces(): AsyncGenerator<Uint8Array> {
      for (let position = 0; position < size; position += PIECE_BYTES) {
        const { buffer, bytesRead } = await file.read({ buffer: Buffer.allocUnsafe(PIECE_BYTES), position });
        yield buffer.subarray(0, bytesRead);
      }
    },
  };
}

/** The parameters of the upload, and as Turtle the new prefixes for which its URL has no room. */
function parametersOf({ prefixes }: Upload, stored: Prefixes): { parameters: URLSearchParams; rest: string } {
  // The labels of each document have been made its own already, unless they are to be kept.
  const parameters = new URLSearchParams({ 'keep-blank-labels': 'true' });
  let [length, rest] = [0, ''];
  for (const [name, namespace] of prefixes) {
    if (stored[name] === namespace) continue;
    length += new URLSearchParams({ prefix: `${name}=${namespace}` }).toString().length + 1;
    if (length <= MAX_PARAMETERS_LENGTH) parameters.append('prefix', `${name}=${namespace}`);
    else rest += `@prefix ${name}: <${namespace}> .\n`;
  }
  return { parameters, rest };
}

/** Adds all of the quads or none, and gives the number of those that are new. `stored` are the server's prefixes. */
export async function upload(
  client: Client,
  content: Upload,
  stored: Prefixes,
  options: CallOptions,
): Promise<number> {
  const call = { method: 'POST', route: 'store', isWrite: true, ...options } as const;
  const file = await openNamelessFile().catch(cannotSpool);
  try {
    const body = await spool(content.chunks, file);
    const { parameters, rest } = parametersOf(content, stored);
    const { added } = await client.json({ ...call, parameters, body }, isWriteResult);
    if (!rest) return added;
    await client
      .json({ ...call, body: textBody(rest, FORMATS.turtle.mediaType) }, isWriteResult)
      .catch((error) => {
        throw new QuadratError(
          'IO',
          `The quads were added, but not all of their prefixes. ${messageOf(error)}`,
        );
      });
    return added;
  } finally {
    await file.close();
  }
}
