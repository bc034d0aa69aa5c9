// The built package, as users get it. This file is loaded only by the section that needs it.
import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { iri, open, type StoredBytes } from '../../dist/bundle/index.js';
import { peakMemory } from './peak-memory.ts';
import { time } from './timing.ts';

const PLACE = { subject: iri('https://bench.example/film'), predicate: iri('https://bench.example/content') };

export interface Streamed {
  readonly ms: number;
  /** Above that of the process with the store open. */
  readonly extraBytes: number;
  /** The SHA-256 of what was read, in hex. */
  readonly digest: string;
}

/** On Linux the peak can start again from the present. */
function resetPeak(): number {
  if (process.platform !== 'linux') return peakMemory();
  writeFileSync('/proc/self/clear_refs', '5');
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]) * 1024;
}

/** Stores a file, or reads it back from `start` up to `end`. */
export async function stream(
  folder: string,
  what: { file: string } | { start?: number; end?: number },
): Promise<Streamed> {
  const store = await open(folder);
  const hash = createHash('sha256');
  const idle = resetPeak();
  const ms = await time(async () => {
    if ('file' in what) return void (await store.putBytes(PLACE, createReadStream(what.file)));
    for await (const piece of ((await store.openBytes(PLACE)) as StoredBytes).stream(what))
      hash.update(piece);
  });
  const extraBytes = peakMemory() - idle;
  await store.close();
  return { ms, extraBytes, digest: hash.digest('hex') };
}
