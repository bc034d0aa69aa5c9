/** What the tests of backends, storage and the store share. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { onTestFinished } from 'vitest';
import type { Backend } from '../src/backend/backend.ts';
import { MemoryBackend } from '../src/backend/memory.ts';
import { formatValue, iri, type Quad, QuadratError, quad, type Reader } from '../src/index.ts';
import { Database } from '../src/storage/database.ts';
import { DEFAULT_TUNING, type Tuning } from '../src/storage/tuning.ts';
import { Store } from '../src/store/store.ts';

export const SEED = 20_300_102;

/** Checks a property with a fixed seed, so that a failure repeats. */
export async function holds<Inputs>(property: fc.IRawProperty<Inputs>, numRuns = 100): Promise<void> {
  await fc.assert(property, { seed: SEED, numRuns });
}

export const ex = (name: string | number) => iri(`http://t.example/${name}`);

/** The quads `:s<n> :p n`, for `count` numbers from `first` on. */
export function numbered(count: number, first = 0): Quad[] {
  return Array.from({ length: count }, (_, at) => quad(ex(`s${first + at}`), ex('p'), first + at));
}

/** A quad as a line of N-Quads. */
export function lineOf({ subject, predicate, object, graph }: Quad): string {
  const terms = [subject, predicate, object, ...(graph.kind === 'default' ? [] : [graph])];
  return `${terms.map((term) => formatValue(term)).join(' ')} .\n`;
}

export const linesOf = (quads: Iterable<Quad>): string[] => [...quads].map(lineOf).sort();

/** Every quad, as sorted lines. */
export const contentOf = async (reader: Reader): Promise<string[]> => linesOf(await reader.match().toArray());

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export const textOf = async (pieces: AsyncIterable<Uint8Array>): Promise<string> =>
  Buffer.concat(await collect(pieces)).toString();

/** The `QuadratError` with which a call fails. Any other outcome fails the test. */
export async function failureOf(call: Promise<unknown> | (() => unknown)): Promise<QuadratError> {
  try {
    await (typeof call === 'function' ? call() : call);
  } catch (error) {
    if (error instanceof QuadratError) return error;
    throw error;
  }
  throw new Error('The call did not fail.');
}

export const codeOf = async (call: Promise<unknown> | (() => unknown)): Promise<string> =>
  (await failureOf(call)).code;

/** A promise that resolves when `open` is called. */
export function gate(): { opened: Promise<void>; open: () => void } {
  let open = (): void => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

/** An empty folder, removed when the test ends. */
export function tempFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'quadrat-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Pages so small that a few quads split and merge them. */
export const TINY_PAGES = { leafRows: 4, fanout: 4 } as const;

export function openDatabase(backend: Backend, tuning: Partial<Tuning> = {}): Promise<Database> {
  return Database.open(backend, {
    readOnly: false,
    create: true,
    tuning: { ...DEFAULT_TUNING, ...TINY_PAGES, ...tuning },
  });
}

/** A store with tiny pages. */
export async function tinyStore(
  backend: Backend = new MemoryBackend(),
  tuning?: Partial<Tuning>,
): Promise<Store> {
  return new Store(await openDatabase(backend, tuning));
}
