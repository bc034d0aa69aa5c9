import { createReadStream, createWriteStream } from 'node:fs';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { StreamParser, StreamWriter } from 'n3';

async function isGzip(file: string): Promise<boolean> {
  const magic = await buffer(createReadStream(file, { end: 1 }));
  return magic[0] === 0x1f && magic[1] === 0x8b;
}

/** Copies an N-Quads file, gzip or not, to a plain one whose IRIs are absolute. */
export async function writeResolved(file: string, base: string | undefined, target: string): Promise<void> {
  const decompress = (await isGzip(file)) ? createGunzip() : new PassThrough();
  // n3 takes relative IRIs only in its permissive grammar, which it uses when given no format.
  const syntax = base ? { baseIRI: base } : { format: 'N-Quads' };
  try {
    await pipeline(
      createReadStream(file),
      decompress,
      new StreamParser({ ...syntax, blankNodePrefix: '' }),
      new StreamWriter({ format: 'N-Quads' }),
      // Flushed, so that the first load does not share the disk with this file.
      createWriteStream(target, { flush: true }),
    );
  } catch (cause) {
    const hint = base ? '' : ' If it has relative IRIs, give --base.';
    throw new Error(`${file}: ${(cause as Error).message}${hint}`, { cause });
  }
}
