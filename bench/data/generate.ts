import { writeFile } from 'node:fs/promises';
import { catalogue } from './catalogue.ts';
import { Random } from './random.ts';
import { socialNetwork } from './social-network.ts';

const CHUNK_LENGTH = 64 * 1024;

function* firstLines(lines: Iterable<string>, count: number): Iterable<string> {
  let chunk = '';
  let left = count;
  for (const line of lines) {
    chunk += line;
    if (--left === 0) break;
    if (chunk.length >= CHUNK_LENGTH) {
      yield chunk;
      chunk = '';
    }
  }
  yield chunk;
}

/** Writes the data for the pairs of equivalent queries. */
export function writeCatalogue(seed: number, target: string): Promise<void> {
  return writeFile(target, firstLines(catalogue(new Random(seed)), Infinity), { flush: true });
}

/** Writes exactly `quads` distinct quads, in constant memory. One size and seed always give one file. */
export function writeGenerated(quads: number, seed: number, target: string): Promise<void> {
  return writeFile(target, firstLines(socialNetwork(new Random(seed), quads), quads), { flush: true });
}
