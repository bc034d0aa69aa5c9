/** Pins the bytes that `docs/format.md` describes. If this fails, the format needs a new number. */
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import type { Backend } from '../../src/backend/backend.ts';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { hashValue, iri, quad } from '../../src/index.ts';
import { writeRows } from '../../src/storage/pages/columns.ts';
import { ByteWriter } from '../../src/value/byte-buffer.ts';
import { openDatabase, tinyStore } from '../support.ts';
import { rowsOf } from './support.ts';

const [s, p] = [iri('a:s'), iri('a:p')];
const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');
const unspaced = (text: string): string => text.replaceAll(' ', '');

async function bodyOf(backend: Backend, letter: string, number: number): Promise<Buffer> {
  const key = Buffer.alloc(9, letter);
  key.writeBigUInt64BE(BigInt(number), 1);
  const value = Buffer.from((await backend.read([key]))[0] as Uint8Array);
  const body = value.subarray(0, -4);
  expect(value.readUInt32BE(body.length)).toBe(crc32(Buffer.concat([key, body])));
  return body;
}

test('rows are packed as documented', () => {
  const writer = new ByteWriter();
  writeRows(writer, Uint32Array.of(5, 9, 5, 7, 5, 8), 2);
  expect(hex(writer.view())).toBe(unspaced('03 0a0001 120302'));
});

test('the log, the head, pages and free lists are written as documented', async () => {
  const backend = new MemoryBackend();
  const expectBody = async (letter: string, number: number, expected: string) =>
    expect(hex(await bodyOf(backend, letter, number))).toBe(unspaced(expected));

  const store = await tinyStore(backend);
  await store.add(quad(s, p, 1));
  await expectBody('l', 1, '01 04 01613a73  01 04 01613a70  01 02 0631  02 01 04060802');
  await expectBody('w', 0, '01 00 01');
  await store.close();

  expect(JSON.parse(String(await bodyOf(backend, 'h', 0)))).toMatchObject({
    format: 2,
    version: 1,
    nextId: 11,
    idSpace: 0,
    prefixes: {},
    valueCount: 3,
    roots: { spog: [1, 0, 1], posg: [3, 0, 1], gspo: [0, 0, 0], values: [9, 2, 1] },
  });
  await expectBody('p', 1, '01 04 01 04060802');
  await expectBody('p', 3, '01 04 01 06080402');
  await expectBody('p', 7, '03 03 040402 01613a73 01613a70 0631');
  await expectBody('p', 8, '02 00 01 0701 00');
  await expectBody('p', 9, '02 00 01 0801 00');
  const { state } = await (await openDatabase(backend)).lease();
  expect(await rowsOf(state.derived.order.trees[0])).toEqual([[3, 0x2ffc0000, 0, 4]]);
  expect(await rowsOf(state.hashes)).toContainEqual([Buffer.from(hashValue(s)).readUInt32BE(), 2]);

  const reopened = await tinyStore(backend);
  const snapshot = await reopened.snapshot();
  await reopened.clear();
  await expectBody('f', 11, `02 00 00 09 ${'01'.repeat(9)}`);
  await snapshot.close();
});

test('a large value is written in chunks as documented', async () => {
  const backend = new MemoryBackend();
  const store = await tinyStore(backend);
  await store.add(quad(s, p, 'z'.repeat(2048)));
  await store.close();
  expect(hex(await bodyOf(backend, 'p', 7))).toBe(
    unspaced(`03 03 040425 01613a73 01613a70 ff 03 8110 00 ${hex(hashValue('z'.repeat(2048)))}`),
  );
  expect(hex(await bodyOf(backend, 'p', 10))).toBe(unspaced(`04 8110 03 ${'7a'.repeat(2048)}`));
});
