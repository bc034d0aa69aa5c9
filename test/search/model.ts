/** Random writes, against a search by brute force of every version. It knows its few words' stems by heart. */
import fc from 'fast-check';
import { MemoryLevel } from 'memory-level';
import { expect, test } from 'vitest';
import {
  defaultGraph,
  type Hit,
  type IndexChanges,
  lang,
  open,
  type Quad,
  quad,
  type Reader,
  type Store,
  toVector,
  vector,
} from '../../src/index.ts';
import type { Tuning } from '../../src/storage/tuning.ts';
import type { Place } from '../backend/places.ts';
import { codeOf, ex, holds, lineOf, tinyStore } from '../support.ts';
import { METRICS, type Metric, normals, scoreOf } from './support.ts';

/** Each word, folded, and stemmed as English and as German. */
const WORDS: Record<string, [plain: string, en: string, de: string]> = {
  tea: ['tea', 'tea', 'tea'],
  Teas: ['teas', 'tea', 'teas'],
  green: ['green', 'green', 'green'],
  harvest: ['harvest', 'harvest', 'harv'],
  harvesting: ['harvesting', 'harvest', 'harvesting'],
  harvestings: ['harvestings', 'harvest', 'harvesting'],
  Häuser: ['hauser', 'hauser', 'haus'],
  HAUS: ['haus', 'haus', 'haus'],
  緑茶: ['緑茶', '緑茶', '緑茶'],
};
const PREFIXES = ['t', 'teas', 'ha', 'harvesti', 'harvestin', 'harvestings', '緑', 'x'];
const PREDICATES = [ex('name'), ex('note'), ex('other')];

const anyWord = fc.constantFrom(...Object.keys(WORDS));
const anyText = fc
  .tuple(fc.array(anyWord, { maxLength: 4 }), fc.constantFrom('', '', 'en-gb', 'de', 'ja'), fc.nat(12))
  .map(([words, tag, padding]) => {
    const text = words.join(padding === 0 ? ' '.repeat(2100) : ' ');
    return tag ? lang(text, tag) : text;
  });
/** The longer ones have a centre. */
const floatsOf = (seed: number, dimensions: number) =>
  Float32Array.from({ length: dimensions }, normals(seed)).map((number) => number + (dimensions > 3 ? 1 : 0));
const anyQuad = (dimensions: number) =>
  fc
    .tuple(
      fc.nat(9),
      fc.oneof(
        { weight: 4, arbitrary: fc.tuple(fc.constantFrom(...PREDICATES), anyText) },
        {
          weight: 2,
          arbitrary: fc.nat(40).map((seed) => [ex('v'), vector(floatsOf(seed, dimensions))] as const),
        },
        fc.tuple(
          fc.constantFrom(...PREDICATES),
          fc.constantFrom(7, ex('tea'), new TextEncoder().encode('green tea')),
        ),
      ),
      fc.nat(2),
    )
    .map(([s, [predicate, object], g]) =>
      quad(ex(`s${s}`), predicate, object, g === 0 ? ex('g') : undefined),
    );

interface Definitions {
  text: { predicates?: typeof PREDICATES; language?: string } | null;
  metric: Metric | null;
}
const anyDefinitions: fc.Arbitrary<Definitions> = fc.record({
  text: fc.option(
    fc.record(
      { predicates: fc.subarray(PREDICATES, { minLength: 1 }), language: fc.constantFrom('en', 'de') },
      { requiredKeys: [] },
    ),
    { freq: 8 },
  ),
  metric: fc.option(fc.constantFrom(...METRICS), { freq: 8 }),
});

const anyTerm = fc.oneof(
  { weight: 3, arbitrary: anyWord },
  fc.constantFrom(...PREFIXES).map((start) => `${start}*`),
);
const anyPhrase = fc.oneof({ weight: 3, arbitrary: fc.tuple(anyTerm) }, fc.tuple(anyTerm, anyTerm));
const anyInquiry = fc.record({
  wanted: fc.uniqueArray(anyPhrase, { minLength: 1, maxLength: 2, selector: String }),
  excluded: fc.oneof({ weight: 3, arbitrary: fc.constant([]) }, fc.tuple(anyPhrase)),
  match: fc.constantFrom('all' as const, 'any' as const),
  seed: fc.nat(50),
  limit: fc.constantFrom(1, 3, 1000),
  graph: fc.constantFrom(undefined, undefined, ex('g'), defaultGraph),
  among: fc.option(
    fc.array(
      fc.nat(10).map((s) => ex(`s${s}`)),
      { maxLength: 6 },
    ),
    { nil: undefined, freq: 2 },
  ),
});
type Inquiry = typeof anyInquiry extends fc.Arbitrary<infer T> ? T : never;

const KINDS = [
  'add',
  'add',
  'add',
  'load',
  'addEach',
  'delete',
  'deleteSubject',
  'replace',
  'rollBack',
  'wrongVector',
  'clear',
  'define',
  'compact',
  'reopen',
  'restore',
  'backup',
] as const;
const anyStep = (dimensions: number) =>
  fc.record({
    kind: fc.constantFrom(...KINDS),
    quads: fc.oneof(
      fc.array(anyQuad(dimensions), { minLength: 1, maxLength: 3 }),
      fc.array(anyQuad(dimensions), { maxLength: 50, size: 'max' }),
    ),
    number: fc.nat(9),
    definitions: anyDefinitions,
    inquiry: anyInquiry,
  });
type Step = ReturnType<typeof anyStep> extends fc.Arbitrary<infer T> ? T : never;

interface Version extends Definitions {
  quads: Map<string, Quad>;
}

/** The score of each quad that the words find. */
function scoreWords({ quads, text }: Version, { wanted, excluded, match }: Inquiry): [Quad, number][] {
  const covered = [...quads.values()].filter(
    ({ predicate, object }) =>
      (object.kind === 'string' || object.kind === 'lang') &&
      object.value.trim() !== '' &&
      (text?.predicates?.some(({ value }) => value === predicate.value) ?? true),
  );
  const texts = [...new Map(covered.map(({ object }) => [JSON.stringify(object), object])).entries()].map(
    ([key, object]) => ({
      key,
      words: String(object.value).split(/ +/),
      column: ['', 'en', 'de'].indexOf(
        (object.kind === 'lang' ? object.language.slice(0, 2).replace('ja', '') : text?.language) ?? '',
      ),
    }),
  );
  type Text = (typeof texts)[number];
  const fits = (term: string, word: string | undefined, { column }: Text) =>
    word !== undefined &&
    (term.endsWith('*')
      ? WORDS[word][0].startsWith(term.slice(0, -1))
      : WORDS[word][column] === WORDS[term][column]);
  const frequency = (phrase: readonly string[], text: Text) =>
    text.words.filter((_, at) => phrase.every((term, offset) => fits(term, text.words[at + offset], text)))
      .length;
  const average = texts.reduce((sum, { words }) => sum + words.length, 0) / texts.length;
  return covered.flatMap((quad) => {
    const text = texts.find(({ key }) => key === JSON.stringify(quad.object)) as Text;
    const isFound = wanted[match === 'all' ? 'every' : 'some']((phrase) => frequency(phrase, text) > 0);
    if (!isFound || excluded.some((phrase) => frequency(phrase, text) > 0)) return [];
    const score = wanted.reduce((sum, phrase) => {
      const [having, times] = [
        texts.filter((each) => frequency(phrase, each) > 0).length,
        frequency(phrase, text),
      ];
      const rarity = Math.log(1 + (texts.length - having + 0.5) / (having + 0.5));
      return sum + (rarity * times * 2.2) / (times + 1.2 * (0.25 + (0.75 * text.words.length) / average));
    }, 0);
    return [[quad, score]];
  });
}

/** Of equal scores, any may be the last within the limit. */
function expectBest(hits: Hit[], all: [Quad, number][], { graph, among, limit }: Inquiry): void {
  const counting = all.filter(
    ([quad]) =>
      (!graph || quad.graph.kind === graph.kind) &&
      (among?.some(({ value }) => value === quad.subject.value) ?? true),
  );
  const scores = new Map(counting.map(([quad, score]) => [lineOf(quad), score]));
  const best = [...scores.values()].sort((a, b) => b - a).slice(0, limit);
  expect(hits.map(({ score }) => score)).toEqual(best.map((score) => expect.closeTo(score, 9)));
  expect(hits.map(({ quad }) => scores.get(lineOf(quad)))).toEqual(
    best.map((score) => expect.closeTo(score, 9)),
  );
  expect(new Set(hits.map(({ quad }) => lineOf(quad))).size).toBe(hits.length);
}

async function verify(reader: Reader, version: Version, inquiry: Inquiry, dimensions: number): Promise<void> {
  const { wanted, excluded, match, seed, limit, graph, among } = inquiry;
  const spell = (phrase: readonly string[]) => (phrase.length > 1 ? `"${phrase.join(' ')}"` : phrase[0]);
  const words = [...wanted.map(spell), ...excluded.map((phrase) => `-${spell(phrase)}`)].join(' ');
  const byWords = reader.search(words, { match, limit, graph, among }).toArray();
  if (version.text) expectBest(await byWords, scoreWords(version, inquiry), inquiry);
  else expect(await codeOf(byWords)).toBe('NOT_FOUND');
  const [{ metric }, floats] = [version, floatsOf(seed, dimensions)];
  const byVector = reader.nearest(floats, { exact: true, limit, graph, among }).toArray();
  if (!metric) return void expect(await codeOf(byVector)).toBe('NOT_FOUND');
  const vectors = [...version.quads.values()].filter(({ predicate }) => predicate.value === ex('v').value);
  expectBest(
    await byVector,
    vectors.map((quad) => [quad, scoreOf(metric, floats, toVector(quad.object))]),
    inquiry,
  );
  const count = (await byVector).length;
  expect(await reader.nearest(floats, { limit, graph, among }).toArray()).toHaveLength(count);
}

const changesOf = ({ text, metric }: Definitions, dimensions: number): IndexChanges => ({
  text: { words: text && { ...text } },
  vectors: { meaning: metric && { predicate: ex('v'), dimensions, metric } },
});

/** Makes a step in the store, and in a copy of the last version. */
async function take(
  store: Store,
  { kind, quads, number, definitions, inquiry }: Step,
  next: Version,
  versions: Version[],
  dimensions: number,
): Promise<void> {
  const add = (version: Version) => {
    for (const each of quads) version.quads.set(lineOf(each), each);
  };
  const deleteSubject = (version: Version) => {
    for (const [line, { subject }] of version.quads)
      if (subject.value === ex(`s${number}`).value) version.quads.delete(line);
  };
  switch (kind) {
    case 'add':
      add(next);
      return void (await store.add(quads));
    case 'load':
      add(next);
      return void (await store.load(quads.map(lineOf).join(''), { format: 'nquads' }));
    case 'addEach':
      for (const each of quads.slice(0, 4)) {
        if ((await store.add(each)).added === 0) continue;
        next.quads.set(lineOf(each), each);
        versions.push({ ...next, quads: new Map(next.quads) });
      }
      return;
    case 'delete': {
      const doomed = [...next.quads].filter((_, at) => at % (number + 1) === 0);
      for (const [line] of doomed) next.quads.delete(line);
      return void (await store.delete(doomed.map(([, each]) => each)));
    }
    case 'deleteSubject':
      deleteSubject(next);
      return void (await store.deleteMatches({ subject: ex(`s${number}`) }));
    case 'replace':
    case 'rollBack': {
      const within = kind === 'replace' ? next : { ...next, ...definitions, quads: new Map(next.quads) };
      const undone = new Error('undone');
      const work = store.transaction(async (transaction) => {
        await transaction.deleteMatches({ subject: ex(`s${number}`) });
        await transaction.setIndexes(changesOf(within, dimensions));
        await transaction.add(quads);
        deleteSubject(within);
        add(within);
        await verify(transaction, within, inquiry, dimensions);
        if (kind === 'rollBack') throw undone;
      });
      return work.catch((error) => (error === undone ? undefined : Promise.reject(error)));
    }
    case 'wrongVector':
      if (next.metric)
        expect(await codeOf(store.add([...quads, quad(ex('s1'), ex('v'), vector([1]))]))).toBe(
          'INVALID_VALUE',
        );
      return;
    case 'clear':
      next.quads.clear();
      return void (await store.clear());
    case 'define':
      Object.assign(next, definitions);
      return store.setIndexes(changesOf(definitions, dimensions));
    case 'compact':
      return store.compact();
    case 'restore': {
      const version = Math.max(versions.length - 1 - number, 0);
      next.quads = new Map(versions[version].quads);
      return void (await store.restore(version));
    }
    case 'backup': {
      const level = new MemoryLevel();
      await store.backup(level, { history: number % 2 === 0 });
      const copy = await open(level);
      await verify(copy, next, inquiry, dimensions);
      expect((await copy.check()).problems).toEqual([]);
      return copy.close();
    }
    case 'reopen':
  }
}

async function run(
  place: Place,
  tuning: Partial<Tuning>,
  hasPast: boolean,
  dimensions: number,
  steps: Step[],
): Promise<void> {
  let store = await tinyStore(await place(), tuning);
  const versions: Version[] = [{ quads: new Map(), text: null, metric: null }];
  try {
    if (hasPast) await store.setHistory({ keep: 'all' });
    for (const [at, given] of steps.entries()) {
      const step = {
        ...given,
        kind: at === 0 ? 'define' : given.kind === 'restore' && !hasPast ? 'add' : given.kind,
      } as Step;
      const last = versions[versions.length - 1];
      const next = { ...last, quads: new Map(last.quads) };
      if (step.kind === 'reopen')
        store = await store.close().then(async () => tinyStore(await place(), tuning));
      await take(store, step, next, versions, dimensions);
      if ((await store.stats()).version === versions.length) versions.push(next);
      await verify(store, next, step.inquiry, dimensions);
      if (step.number < 3) expect((await store.check()).problems).toEqual([]);
    }
    expect((await store.check()).problems).toEqual([]);
    for (const [at, version] of hasPast ? versions.entries() : []) {
      const past = await store.snapshot({ at });
      await verify(past, version, steps[at % steps.length].inquiry, dimensions);
      await past.close();
    }
  } finally {
    await store.close();
  }
}

const anyTuning = fc.record({
  logBytes: fc.constantFrom(200, 4000, 1e6),
  logRecords: fc.constantFrom(1, 4, 100),
  dirtyBytes: fc.constantFrom(1500, 20_000, 1e7),
  runQuads: fc.constantFrom(16, 1000),
  cacheBytes: fc.constantFrom(0, 1e7),
});

export function searchSuite(where: string, newPlace: () => Place | Promise<Place>, runs: number): void {
  test(`${where}, the indexes of every version equal a search by brute force after any writes`, {
    timeout: 900_000,
  }, () => {
    // A vector of 520 floats is a large value.
    const anyRun = fc
      .constantFrom(3, 130, 520)
      .chain((dimensions) =>
        fc.tuple(
          fc.constant(dimensions),
          fc.array(anyStep(dimensions), { minLength: 8, maxLength: 22, size: 'max' }),
        ),
      );
    return holds(
      fc.asyncProperty(anyTuning, fc.nat(3), anyRun, async (tuning, past, [dimensions, steps]) =>
        run(await newPlace(), tuning, past > 0, dimensions, steps),
      ),
      runs,
    );
  });
}
