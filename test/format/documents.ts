/** Short ways to read, write and cut up documents in tests. */
import { expect } from 'vitest';
import { QuadratError } from '../../src/errors.ts';
import { type DocumentSource, type ReadOptions, readDocument } from '../../src/format/read.ts';
import { type WriteOptions, writeDocument } from '../../src/format/write.ts';
import { Pacer } from '../../src/pacer.ts';
import { ChunkBuilder, decodeChunk, type QuadChunk } from '../../src/value/chunk.ts';
import { formatValue } from '../../src/value/term-syntax.ts';
import type { Quad } from '../../src/value/value.ts';

export const SEED = 20_310_304;

export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Unless told otherwise, it reads N-Quads and keeps the labels. */
export function readChunks(source: DocumentSource, options: Partial<ReadOptions> = {}): Promise<QuadChunk[]> {
  return collect(
    readDocument(source, { format: 'nquads', keepBlankLabels: true, pacer: new Pacer(), ...options }),
  );
}

export async function read(source: DocumentSource, options?: Partial<ReadOptions>): Promise<Quad[]> {
  return (await readChunks(source, options)).flatMap(decodeChunk);
}

export async function failure(promise: Promise<unknown>): Promise<QuadratError> {
  const error = await promise.then(
    () => undefined,
    (thrown: unknown) => thrown,
  );
  expect(error).toBeInstanceOf(QuadratError);
  return error as QuadratError;
}

export function chunkOf(quads: readonly Quad[]): QuadChunk {
  const builder = new ChunkBuilder();
  for (const quad of quads) builder.add(quad);
  return builder.take();
}

export async function write(quads: readonly Quad[], options: WriteOptions): Promise<string> {
  const chunks = [chunkOf(quads.slice(0, 3)), chunkOf(quads.slice(3))];
  return Buffer.concat(await collect(writeDocument(chunks, options))).toString();
}

/** The canonical line of a quad, by way of the value layer. */
export function lineOf({ subject, predicate, object, graph }: Quad): string {
  const terms = graph.kind === 'default' ? [subject, predicate, object] : [subject, predicate, object, graph];
  return `${terms.map((term) => formatValue(term)).join(' ')} .\n`;
}

/** Cuts bytes into pieces of the given sizes in turn, all in one array that is overwritten. */
export function* cut(bytes: Uint8Array, sizes: readonly number[]): Iterable<Uint8Array> {
  const reused = new Uint8Array(Math.max(...sizes));
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const piece = bytes.subarray(at, at + sizes[turn % sizes.length]);
    reused.fill(0xff).set(piece);
    at += piece.length;
    yield reused.subarray(0, piece.length);
  }
}
