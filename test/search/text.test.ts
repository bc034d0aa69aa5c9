import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  lang,
  open,
  quad,
  type SearchOptions,
  type TextIndex,
  typed,
  type ValueInput,
} from '../../src/index.ts';
import { firstPlace, lengthAt, MAX_WORDS, NEXT_WORD, writeStemKey } from '../../src/search/text/keys.ts';
import { STEMMERS } from '../../src/search/text/stemmers.ts';
import { Vocabulary } from '../../src/search/text/vocabulary.ts';
import { wordBounds } from '../../src/search/text/words.ts';
import { WatchedBackend } from '../backend/places.ts';
import { codeOf, ex, failureOf, holds, tinyStore } from '../support.ts';
import { subjectsOf } from './support.ts';

/** A store in which each text is the name of the subject with its number. */
async function storeOf(texts: readonly ValueInput[], index: TextIndex = { language: 'en' }) {
  const store = await open();
  await store.setIndexes({ text: { names: index } });
  await store.add(texts.map((text, at) => quad(ex(at), ex('name'), text)));
  return store;
}

async function found(
  texts: readonly ValueInput[],
  words: string,
  options?: SearchOptions,
): Promise<number[]> {
  return (await subjectsOf((await storeOf(texts)).search(words, options))).map(Number).sort();
}

describe('the words of a search', () => {
  const TEAS = ['green tea', 'tea, green', 'black tea harvesting', 'Green-tea harvest', 'coffee'];

  test.each([
    ['tea green', [0, 1, 3]],
    ['"green tea"', [0, 3]],
    ['“green tea”', [0, 3]],
    ['"green tea', [0, 3]],
    ['"green te*"', [0, 3]],
    ['"green te"*', [0, 3]],
    ['harv*', [2, 3]],
    ['harvesti*', [2]],
    ['harvestin*', [2]],
    ['harvestinx*', []],
    ['tea -black', [0, 1, 3]],
    ['tea -"green tea"', [1, 2]],
    ['tea -green-tea', [1, 2]],
    ['tea -harv*', [0, 1]],
    ['tea - black', [2]],
    ['tea --black', [2]],
    ['tea-green', [0, 1, 3]],
    ['-black', []],
    ['', []],
    ['* "" -', []],
  ])('%s', async (words, expected) => {
    expect(await found(TEAS, words)).toEqual(expected);
  });

  test('with match: any, one word is enough, and exclusion still holds', async () => {
    expect(await found(TEAS, 'coffee harvest -black', { match: 'any' })).toEqual([3, 4]);
  });

  test('any string is a valid search, and a text finds itself', async () => {
    const anyText = fc.string({
      unit: fc.oneof(
        fc.constantFrom(...'"-* ()\\:a\u0301\u200d茶ー\ud800'),
        fc.string({ unit: 'binary', maxLength: 1 }),
      ),
    });
    const store = await storeOf([]);
    await holds(
      fc.asyncProperty(anyText, async (text) => {
        const stored = quad(ex('s'), ex('name'), text.toWellFormed());
        await store.add(stored);
        await store.search(text, { highlight: true, match: 'any' }).toArray();
        const hits = await store.search(`"${text.replace(/["“”„*]/g, ' ')}"`, { highlight: true }).toArray();
        expect(hits.map(({ matches }) => matches?.length)).toEqual(wordBounds(text).length > 0 ? [1] : []);
        await store.delete(stored);
      }),
      1000,
    );
    expect((await store.check()).problems).toEqual([]);
  });

  test('a long search is answered, and one past the limit refused', async () => {
    const store = await storeOf(TEAS);
    expect(await subjectsOf(store.search('coffee '.repeat(100_000)))).toEqual(['4']);
    expect(await subjectsOf(store.search(`"${'tea '.repeat(100_000)}`))).toEqual([]);
    expect(await codeOf(store.search('a'.repeat(2 ** 20 + 1)).toArray())).toBe('LIMIT');
  });
});

test.each([
  ['CAFÉ', 'cafe'],
  ['cafe', 'Cafe\u0301'],
  ['Straße', 'STRASSE'],
  ['Øresund Łódź Œuvre', 'oresund lodz oeuvre'],
  ['İSTANBUL ılık', 'istanbul ILIK'],
  ['ΟΔΥΣΣΕΎΣ', 'οδυσσευς'],
  ['ёлка', 'ЕЛКА'],
  ['ﬁlm ＴＯＫＹＯ', 'film tokyo'],
  ['Việt Nam', 'viet'],
  ['co\u00adoperate', 'cooperate'],
  ['Hawaiʻi', 'hawaii'],
  ['مُحَمَّد', 'محمد'],
  ['שָׁלוֹם', 'שלום'],
  ["l'eau Schindler’s", 'eau schindler'],
  ['ｶﾞｲﾄﾞ', 'ガイド'],
  ['대한민국 서울특별시', '서울*'],
  ['我喜欢喝绿茶和咖啡', '咖啡 绿茶'],
  ['私は東京でiPhoneを買った', 'iphone 東京'],
  ['ฉันชอบดื่มชาเขียวมาก', 'ชอบ'],
  ['достопримечательность', 'достоприм*'],
  [lang('присъщо', 'bg'), 'присъщо'],
])('%s is found by %s', async (text, words) => {
  expect(await found([text, 'other'], words)).toEqual([0]);
});

test.each([
  ['かき', 'がき'],
  ['कम', 'काम'],
  ['東京都に住む', '京都'],
  ['достопочтенный', 'достоприм*'],
])('%s is not found by %s', async (text, words) => {
  expect(await found([text], words)).toEqual([]);
});

describe('stemming', () => {
  test.each([
    ['ar', 'الكتاب', 'كتاب'],
    ['da', 'husene', 'hus'],
    ['de-AT', 'Häusern', 'haus'],
    ['el', 'ανθρώπων', 'άνθρωπος'],
    ['en', 'running', 'runs'],
    ['es', 'informaciones', 'información'],
    ['fi', 'taloissa', 'talo'],
    ['fr', 'chevaux', 'cheval'],
    ['fr', 'élevées', 'elever'],
    ['fr', 'élevée', 'elevee'],
    ['ga', 'mbád', 'bád'],
    ['hi', 'लड़कों', 'लड़का'],
    ['hu', 'házakban', 'ház'],
    ['hy', 'քաղաքները', 'քաղաքի'],
    ['id', 'membaca', 'baca'],
    ['it', 'gatti', 'gatto'],
    ['lt', 'namuose', 'namas'],
    ['nb', 'husene', 'hus'],
    ['ne', 'घरहरू', 'घर'],
    ['nl', 'boeken', 'boek'],
    ['pt-BR', 'livros', 'livro'],
    ['ro', 'orașele', 'oraș'],
    ['ru', 'книгами', 'книга'],
    ['sr', 'knjigama', 'knjiga'],
    ['sv', 'bilarna', 'bil'],
    ['ta', 'பறவைகள்', 'பறவை'],
    ['tr', 'kitapları', 'kitap'],
  ])('in %s, %s is found by %s', async (tag, text, words) => {
    expect(await found([lang(text, tag), lang(text, 'zxx')], words)).toEqual(
      text === 'élevée' ? [0, 1] : [0],
    );
  });

  test("an index's language is for strings without a tag, and without one they are not stemmed", async () => {
    const texts = ['chevaux', lang('chevaux', 'en')];
    expect(await subjectsOf((await storeOf(texts, { language: 'fr' })).search('cheval'))).toEqual(['0']);
    expect(await subjectsOf((await storeOf(texts, {})).search('cheval'))).toEqual([]);
  });

  test('the option language narrows before the limit', async () => {
    const texts = [lang('hotel', 'de'), 'hotel inn', lang('hotel by night', 'en-GB'), lang('hotel', 'enm')];
    expect(await found(texts, 'hotel', { language: 'EN', limit: 2 })).toEqual([1, 2]);
  });

  test('an index records the versions of the stemmers that are installed', () => {
    const versionOf = (name: string) =>
      `${name} ${JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version}`;
    expect(STEMMERS).toBe(['@orama/stemmers', 'porter2'].map(versionOf).join(', '));
  });
});

test('only strings are text: not bytes, IRIs or typed literals', async () => {
  const texts = [
    new TextEncoder().encode('tea'),
    ex('tea'),
    typed('tea', ex('type')),
    'tea',
    lang('tea', 'en', 'rtl'),
  ];
  expect(await found(texts, 'tea')).toEqual([3, 4]);
});

test('matches are places in the text as it is stored, in order and without overlaps', async () => {
  const text = '🍵 Cafe\u0301s: green  tea, and harvested teas. 緑茶です';
  const store = await storeOf([text]);
  const [{ matches = [] }] = await store
    .search('cafe "green tea" tea harv* 緑茶 -black', { highlight: true })
    .toArray();
  expect(matches.map(({ start, end }) => text.slice(start, end))).toEqual([
    'Cafe\u0301s',
    'green  tea',
    'harvested',
    'teas',
    '緑茶',
  ]);
  expect(Object.keys((await store.search('tea').first()) as object)).toEqual(['quad', 'score']);
});

test('a long text is searched to its end, and one past the limit fails its write by name', async () => {
  const store = await storeOf([`${'tea '.repeat(70_000)}last words`, 'last words']);
  expect(await subjectsOf(store.search('"last words"'))).toEqual(['1', '0']);
  const { code, message } = await failureOf(
    store.add(quad(ex('tome'), ex('name'), 'a '.repeat(MAX_WORDS + 1))),
  );
  expect([code, await store.count()]).toEqual(['LIMIT', 2]);
  expect(message).toContain('<http://t.example/tome>');
});

test("a place holds its text's length to within 4%", () =>
  holds(
    fc.property(fc.integer({ min: 1, max: MAX_WORDS }), (length) => {
      const held = lengthAt(firstPlace(length) + (length - 1) * NEXT_WORD);
      expect(held <= length && held >= (length < 512 ? length : 0.96 * length)).toBe(true);
    }),
    1000,
  ));

test('a vocabulary numbers words as a map does', () =>
  holds(
    fc.property(
      fc.array(fc.tuple(fc.nat(1), fc.stringMatching(/^[aAb1]{1,4}$/)), { maxLength: 300, size: 'max' }),
      (words) => {
        const [vocabulary, numbers] = [new Vocabulary(1), new Map<string, number>()];
        for (const [kind, word] of words) {
          const key = kind + word.toLowerCase();
          numbers.set(key, numbers.get(key) ?? numbers.size);
          expect(vocabulary.numberOf(kind, Buffer.from(` ${word} `), 1, word.length + 1, 0x20)).toBe(
            numbers.get(key),
          );
        }
      },
    ),
  ));

test('the words of a text are the same whichever scanner reads it', () =>
  holds(
    fc.asyncProperty(
      fc
        .constantFrom(0x7f, 0x2af)
        .chain((most) =>
          fc.string({ unit: fc.nat(most).map((code) => String.fromCharCode(code)), maxLength: 60 }),
        ),
      fc.nat(3000),
      async (text, length) => {
        const long = `${text}${'Ab'.repeat(length)}${text} end`;
        const store = await storeOf([long, `${long} ·`]);
        const hits = await store.search(`"${long.replace(/["*]/g, ' ')}"`).toArray();
        expect(hits.map(({ score }) => score)).toEqual([hits[0].score, hits[0].score]);
      },
    ),
  ));

test('the keys of a million similar stems all differ', () => {
  const keys = new Uint32Array(2_000_000);
  for (let at = 0; at < 1_000_000; at++) writeStemKey((at >> 1).toString(36), at & 1, keys, 2 * at);
  const sorted = new BigUint64Array(keys.buffer).sort();
  expect(sorted.some((key, at) => key === sorted[at - 1])).toBe(false);
});

test('the first search after opening reads only the pages of its words and its hits', async () => {
  const pagesRead = async (count: number) => {
    const backend = new WatchedBackend();
    const tuning = { leafRows: 64, fanout: 256 };
    const writer = await tinyStore(backend, tuning);
    await writer.setIndexes({ text: { names: { language: 'en' } } });
    await writer.add(Array.from({ length: count }, (_, at) => quad(ex(at), ex('name'), `common word${at}x`)));
    await writer.close();
    const store = await tinyStore(backend, tuning);
    let keyCount = 0;
    const read = backend.read.bind(backend);
    backend.read = (keys) => {
      keyCount += keys.length;
      return read(keys);
    };
    expect(await subjectsOf(store.search('word77x word77x*'))).toEqual(['77']);
    return keyCount;
  };
  const [few, many] = [await pagesRead(1000), await pagesRead(30_000)];
  // Each tree on the way has grown by a level.
  expect(many).toBeLessThanOrEqual(few + 5);
  expect(many).toBeLessThanOrEqual(20);
});
