import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { bytes, hashValue, iri, open, quad, string, triple, typed, type Value } from '../../src/index.ts';
import { CHUNK_BYTES, MAX_INLINE_BYTES } from '../../src/storage/dictionary/entries.ts';
import { XSD } from '../../src/value/xsd/datatypes.ts';
import { anyQuad } from '../arbitraries.ts';
import { codeOf, collect, contentOf, ex, holds, linesOf, tempFolder, textOf, tinyStore } from '../support.ts';

const [s, p] = [ex('s'), ex('p')];
const about = (object: Parameters<typeof quad>[2]) => quad(s, p, object);

/** Adds each value in a commit of its own, and checks after a reopen that each is found and deleted alone. */
async function expectDistinct(values: readonly Value[], reopensBetween = false): Promise<void> {
  const backend = new MemoryBackend();
  let store = await tinyStore(backend);
  for (const [at, value] of values.entries()) {
    expect((await store.add(about(value))).added).toBe(1);
    if (!reopensBetween && at < values.length - 1) continue;
    await store.close();
    store = await tinyStore(backend);
  }
  for (const [at, value] of values.entries()) {
    expect(await store.count()).toBe(values.length - at);
    deepStrictEqual(await store.match({ object: value }).toArray(), [about(value)]);
    deepStrictEqual(await store.valueByHash(hashValue(value)), value);
    expect((await store.delete(about(value))).deleted).toBe(1);
  }
}

test('any quads come back unchanged from the log, from pages, and through a dump', () =>
  holds(
    fc.asyncProperty(fc.array(anyQuad), async (quads) => {
      const expected = [...new Set(linesOf(quads))];
      const backend = new MemoryBackend();
      const store = await tinyStore(backend);
      await store.add(quads);
      deepStrictEqual(await contentOf(await tinyStore(backend)), expected);
      await store.close();
      const copy = await open();
      await copy.load((await tinyStore(backend)).dump(), { keepBlankLabels: true });
      deepStrictEqual(await contentOf(copy), expected);
    }),
    60,
  ));

describe('values that look alike', () => {
  test.each(['012', '021', '102', '120', '201', '210'])(
    'bytes, a string and an IRI with one payload stay three values across a reopen, in the order %s',
    async (order) => {
      const alike = [bytes(new TextEncoder().encode('urn:x')), string('urn:x'), iri('urn:x')];
      const values = [...order].map((at) => alike[Number(at)]);
      await expectDistinct(values);
      await expectDistinct(values, true);
    },
  );

  test('strings that start alike stay apart', () =>
    expectDistinct(['car', 'cart', 'car::x', 'car\0x'].map((text) => string(text))));

  test('values whose hashes share the first 32 bits stay apart', async () => {
    const [a, b] = [string('v1032'), string('v10807')];
    expect(hashValue(a).subarray(0, 4)).toEqual(hashValue(b).subarray(0, 4));
    await expectDistinct([a, b]);
    await expectDistinct([b, a], true);
    const store = await open();
    await store.add(about(a));
    expect(await store.has(about(b))).toBe(false);
    expect(await store.valueByHash(hashValue(b))).toBeUndefined();
    expect((await (await open()).add([about(a), about(b)])).added).toBe(2);
  });

  test.each([
    [
      'two spellings of a number',
      [
        ['007', 'short'],
        ['7', 'integer'],
      ],
    ],
    [
      'two spellings of bytes',
      [
        ['/wD+gA==', 'base64Binary'],
        ['/wD+ gA==', 'base64Binary'],
      ],
    ],
    [
      'ill-formed literals',
      [
        ['12.50', 'integer'],
        ['maybe', 'boolean'],
        ['#0F', 'hexBinary'],
      ],
    ],
    [
      'dates in two zones',
      [
        ['2031-03-04+09:00', 'date'],
        ['2031-03-04Z', 'date'],
      ],
    ],
  ])('%s stay apart, and are exported as written', async (_, literals) => {
    const lines = literals.map(([text, type]) => `<urn:s> <urn:p> "${text}"^^<${XSD}${type}> .`);
    const folder = tempFolder();
    const first = await open(folder);
    await first.load(lines.join('\n'));
    await first.close();
    await using store = await open(folder);
    expect((await textOf(store.dump())).trim().split('\n').sort()).toEqual(lines.sort());
    await expectDistinct(literals.map(([text, type]) => typed(text, XSD + type)));
  });
});

describe('large values', () => {
  test('values on both sides of the sizes of an entry and of a chunk are kept whole', () => {
    const lengths = [MAX_INLINE_BYTES, CHUNK_BYTES, 2 * CHUNK_BYTES].flatMap((size) => [
      size - 2,
      size - 1,
      size,
    ]);
    return expectDistinct(
      lengths.map((length) => bytes(new Uint8Array(length).map((_, at) => 255 - (at % 251)))),
    );
  });

  test('strings of up to 30 million characters that differ only in the last are kept apart', async () => {
    const texts = [10_000, 17_000_000, 30_000_000].flatMap((length) =>
      ['z', 'y'].map((last) => 'z'.repeat(length - 1) + last),
    );
    const document = Buffer.from(texts.map((text) => `<${s.value}> <${p.value}> "${text}" .\n`).join(''));
    const backend = new MemoryBackend();
    const first = await tinyStore(backend);
    await first.load(document);
    await first.close();
    const store = await tinyStore(backend);
    expect(Buffer.concat(await collect(store.dump())).equals(document)).toBe(true);
    for (const text of texts) expect((await store.deleteMatches({ object: text })).deleted).toBe(1);
  });
});

describe('copies', () => {
  test('bytes, dates and arrays may change as soon as a call has returned', async () => {
    const store = await open();
    const [array, date] = [Uint8Array.of(1), new Date(1)];
    const quads = [
      { subject: s, predicate: p, object: { kind: 'bytes', value: array } },
      { subject: s, predicate: p, object: { kind: 'time', value: date } },
    ] as ReturnType<typeof about>[];
    const adding = store.add(quads);
    const results = [store.match({ object: array }), store.match({ object: date })];
    array[0] = quads.length = 0;
    date.setTime(0);
    await adding;
    expect(await results[0].toArray()).toEqual([about(Uint8Array.of(1))]);
    expect(await results[1].toArray()).toEqual([about(new Date(1))]);
  });

  test('changing a result changes nothing in the store', async () => {
    const store = await open();
    const objects = [
      Uint8Array.of(1),
      new Uint8Array(3000),
      new Date(1),
      'text',
      triple(s, p, Uint8Array.of(1)),
    ];
    await store.add(objects.map(about));
    const spoil = (item: object): void => {
      if (item instanceof Date) item.setTime(0);
      for (const [key, part] of Object.entries(item)) {
        if (typeof part === 'object') spoil(part);
        else Reflect.set(item, key, 7);
      }
    };
    spoil(await store.match().toArray());
    spoil((await store.valueByHash(hashValue(Uint8Array.of(1)))) as Value);
    expect(await contentOf(store)).toEqual(linesOf(objects.map(about)));
  });
});

test('valueByHash takes bytes or hex, and finds a value in any position while a quad has it', async () => {
  const store = await open();
  const values = [s, p, string('o'), ex('g')];
  await store.add(quad(s, p, 'o', ex('g')));
  for (const value of values) {
    expect(await store.valueByHash(Buffer.from(hashValue(value)))).toEqual(value);
    expect(await store.valueByHash(Buffer.from(hashValue(value)).toString('hex'))).toEqual(value);
  }
  await store.deleteNode(s);
  for (const value of values) expect(await store.valueByHash(hashValue(value))).toBeUndefined();
  for (const hash of ['abc', 'z'.repeat(64), new Uint8Array(31)]) {
    expect(await codeOf(store.valueByHash(hash))).toBe('INVALID_ARGUMENT');
  }
});

test('an IRI that would be exported as two terms is refused, with its whole batch', async () => {
  const store = await open();
  const object = { kind: 'iri', value: 'http://t.example/a> <http://t.example/b' } as const;
  expect(await codeOf(store.add([about(1), { ...about(2), object }]))).toBe('INVALID_VALUE');
  expect(await store.count()).toBe(0);
});
