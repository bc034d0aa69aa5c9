import { afterAll, beforeAll, expect, test } from 'vitest';
import { emptyState } from '../../src/storage/commit/recovery.ts';
import { appendValues } from '../../src/storage/dictionary/append.ts';
import { MAX_VALUES } from '../../src/storage/dictionary/entries.ts';
import { chunkOf } from '../format/documents.ts';
import { Program, Respondent } from '../soak/program.ts';
import { newPager } from '../storage/support.ts';
import { codeOf, numbered } from '../support.ts';
import { EXCESSES } from './excesses.ts';

const HEAP_MIB = 256;
const PATIENCE_MS = 60_000;

let program: Program;
let trier: Respondent<string, object>;

beforeAll(async () => {
  program = await Program.compile(new URL('trier.ts', import.meta.url));
  trier = new Respondent(program, [`--max-old-space-size=${HEAP_MIB}`]);
});

afterAll(async () => {
  await trier[Symbol.asyncDispose]();
  program[Symbol.dispose]();
});

test.each(Object.entries(EXCESSES))('past %s comes LIMIT, within a small heap', async (name, [mention]) => {
  expect(await trier.ask(name, PATIENCE_MS)).toEqual({
    code: 'LIMIT',
    message: expect.stringContaining(mention),
    quads: 0,
  });
});

test('a dictionary that is full takes no more values', async () => {
  const full = { ...emptyState(newPager()), valueCount: MAX_VALUES };
  expect(await codeOf(appendValues(full, chunkOf(numbered(1)).values, [0]))).toBe('LIMIT');
});
