/** The raw records of a store, wherever they lie. As a file, they are each key and value after its length, gzipped. */
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Backend } from '../../src/backend/backend.ts';
import { openBackend, type StoreLocation } from '../../src/backend/open.ts';

export type Records = readonly { readonly key: Uint8Array; readonly value: Uint8Array }[];

/** The stores that `make-fixtures.ts` had the released code write. */
export const fixture = (name: 'closed' | 'killed' | 'postgres.gz' | 'indexed-db.gz'): URL =>
  new URL(`../fixtures/format-1-released/${name}`, import.meta.url);

/** It can run in a page too. */
export async function recordsOf(backend: Backend): Promise<Records> {
  const keys = await backend.list(Uint8Array.of(0), Uint8Array.of(255));
  const values = await backend.read(keys);
  return keys.map((key, at) => ({ key, value: values[at] as Uint8Array }));
}

export async function recordsAt(location: StoreLocation): Promise<Records> {
  const backend = await openBackend(location, false, true);
  return recordsOf(backend).finally(() => backend.close());
}

export function saveRecords(file: URL, records: Records): void {
  const fields = records.flatMap(({ key, value }) => [key, value]);
  const sized = fields.flatMap((field) => {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(field.length);
    return [length, field];
  });
  writeFileSync(file, gzipSync(Buffer.concat(sized), { level: 9 }));
}

export function loadRecords(file: URL): Records {
  const bytes = gunzipSync(readFileSync(file));
  let at = 0;
  const field = (): Uint8Array => {
    const start = at + 4;
    at = start + bytes.readUInt32BE(at);
    return new Uint8Array(bytes.subarray(start, at));
  };
  const records: Records[number][] = [];
  while (at < bytes.length) records.push({ key: field(), value: field() });
  return records;
}
