import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linesOf } from '../../../src/cli/served/lines.ts';
import { readJsonResults } from '../../../src/format/results/read-json.ts';
import { type Row, writeRows } from '../../../src/format/results/write.ts';
import { int } from '../../../src/index.ts';
import { anyValue } from '../../arbitraries.ts';
import { codeOf, collect, holds } from '../../support.ts';

const NAMES = ['a', '__proto__', ']}'];

async function* listed<Item>(items: readonly Item[]): AsyncGenerator<Item> {
  yield* items;
}

async function written(rows: readonly Row[]): Promise<Buffer> {
  return Buffer.from((await collect(writeRows(NAMES, listed([rows]), { format: 'json' }))).join(''));
}

async function read(document: Buffer, pieceLength: number): Promise<Row[]> {
  const pieces = [];
  for (let at = 0; at < document.length; at += pieceLength)
    pieces.push(document.subarray(at, at + pieceLength));
  const results = await readJsonResults(linesOf(listed(pieces)), () => {});
  if (typeof results === 'boolean') throw new Error('These are rows.');
  expect(results.variables).toEqual(NAMES);
  return (await collect(results.batches)).flat();
}

test('any rows come back from their results, however these are split', async () => {
  const anyRow = fc
    .array(fc.tuple(fc.constantFrom(...NAMES), anyValue))
    .map((cells) => Object.fromEntries(cells));
  await holds(
    fc.asyncProperty(fc.array(anyRow), fc.integer({ min: 1, max: 2000 }), async (rows, pieceLength) => {
      expect(await read(await written(rows), pieceLength)).toEqual(rows);
    }),
  );
});

test('results that end early are refused, wherever that is', async () => {
  const document = await written([{ a: int(1) }, {}]);
  for (let length = 0; length < document.length - 1; length++)
    expect(await codeOf(read(document.subarray(0, length), 16))).toBe('SYNTAX');
});
