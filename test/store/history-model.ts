/** Random writes and changes of retention, against a plain list of every version as a set of lines. */
import fc from 'fast-check';
import { MemoryLevel } from 'memory-level';
import { expect, onTestFinished, test, vi } from 'vitest';
import { type Keep, open, type Pattern, type Quad, quad, type Store, triple } from '../../src/index.ts';
import type { Tuning } from '../../src/storage/tuning.ts';
import type { Place } from '../backend/places.ts';
import { codeOf, contentOf, ex, holds, lineOf, linesOf, tinyStore } from '../support.ts';

const OBJECTS = [
  ...Array.from({ length: 8 }, (_, at) => at),
  ex('s1'),
  'text',
  'long '.repeat(500),
  new Uint8Array(2100).fill(7),
  triple(ex('s2'), ex('p0'), 'text'),
];
const ERASED = 'text';

const anyQuad = fc
  .tuple(fc.nat(9), fc.nat(2), fc.nat(OBJECTS.length - 1), fc.nat(3))
  .map(([s, p, o, g]) => quad(ex(`s${s}`), ex(`p${p}`), OBJECTS[o], g === 0 ? ex('g') : undefined));
const anyQuads = fc.oneof(
  fc.array(anyQuad, { minLength: 1, maxLength: 3 }),
  fc.array(anyQuad, { maxLength: 70, size: 'max' }),
);
const anyKeep = fc.oneof(
  { weight: 3, arbitrary: fc.constant<Keep>('all') },
  fc.constant<Keep>('none'),
  { weight: 2, arbitrary: fc.integer({ min: 1, max: 6 }).map((versions): Keep => ({ versions })) },
  fc.nat(8).map((seconds): Keep => ({ ms: seconds * 1000 + 500 })),
);
const step = <Kind extends string, Fields extends object>(
  weight: number,
  kind: Kind,
  fields: { [Name in keyof Fields]: fc.Arbitrary<Fields[Name]> },
) => ({ weight, arbitrary: fc.record(fields).map((values) => ({ kind, ...(values as Fields) })) });

const anyStep = fc.oneof(
  step(6, 'add', {
    quads: anyQuads,
    message: fc.option(fc.constantFrom('why', 'é\n'), { nil: undefined, freq: 2 }),
  }),
  step(2, 'load', { quads: anyQuads }),
  step(3, 'delete', { subject: fc.nat(9) }),
  step(2, 'replace', { quads: anyQuads, fails: fc.boolean() }),
  step(1, 'clear', {}),
  step(1, 'prefix', { name: fc.nat(1000) }),
  step(2, 'compact', { erases: fc.boolean() }),
  step(3, 'tag', { name: fc.nat(3), back: fc.nat(4) }),
  step(1, 'untag', { name: fc.nat(3) }),
  step(2, 'keep', { keep: anyKeep }),
  step(2, 'restore', { back: fc.nat(6) }),
  step(2, 'reopen', {}),
  step(1, 'backup', {}),
);
type Step = typeof anyStep extends fc.Arbitrary<infer T> ? T : never;

const anyTuning = fc.record({
  logBytes: fc.constantFrom(200, 4000, 1e6),
  logRecords: fc.constantFrom(1, 4, 100),
  dirtyBytes: fc.constantFrom(1500, 20_000, 1e7),
  runQuads: fc.constantFrom(16, 1000),
  cacheBytes: fc.constantFrom(0, 1e7),
});

interface Version {
  quads: Map<string, Quad>;
  prefixes: Record<string, string>;
  time: number;
  message?: string | undefined;
}

const without = (lines: Iterable<string>, others: Map<string, Quad>): string[] =>
  [...lines].filter((line) => !others.has(line)).sort();

class Model {
  readonly versions: Version[] = [{ quads: new Map(), prefixes: {}, time: 0 }];
  readonly tags = new Map<string, number>();
  keep: Keep = 'none';
  /** No version before it ever comes back. */
  #floor = 0;
  /** The commits up to it may list quads that have since been erased. */
  erasedUpTo = -1;

  get present(): number {
    return this.versions.length - 1;
  }

  get oldest(): number {
    const { keep, present } = this;
    if (keep === 'none') this.#floor = present;
    else if (keep === 'all') return this.#floor;
    else if ('versions' in keep) this.#floor = Math.max(this.#floor, present - keep.versions + 1);
    else
      this.#floor = Math.max(
        this.#floor,
        this.versions.findLastIndex(({ time }) => time <= Date.now() - keep.ms),
      );
    return this.#floor;
  }

  setKeep(keep: Keep): void {
    this.#floor = this.oldest;
    if (this.keep === 'none') this.versions[this.present].time = Date.now();
    this.keep = keep;
  }

  isKept(version: number): boolean {
    return version >= this.oldest || [...this.tags.values()].includes(version);
  }

  change(from: number, to: number, fits = (_: string) => true) {
    const [before, after] = [this.versions[from].quads, this.versions[to].quads];
    return {
      added: without(after.keys(), before).filter(fits),
      deleted: without(before.keys(), after).filter(fits),
    };
  }
}

async function diffOf(store: Store, from: number, to: number, pattern: Pattern = {}) {
  const parts = await store.diff(from, to, { pattern }).toArray();
  return {
    added: linesOf(parts.flatMap(({ added }) => added)),
    deleted: linesOf(parts.flatMap(({ deleted }) => deleted)),
  };
}

async function verify(store: Store, model: Model): Promise<void> {
  const { present, oldest, versions } = model;
  const kept = [...versions.keys()].filter((version) => model.isKept(version));
  expect(await store.tags()).toEqual(Object.fromEntries(model.tags));
  expect(await codeOf(store.snapshot({ at: present + 1 }))).toBe('NOT_FOUND');
  for (const [at, { quads, prefixes }] of versions.entries()) {
    if (!kept.includes(at)) {
      expect(await codeOf(store.snapshot({ at }))).toBe('EXPIRED');
      continue;
    }
    const snapshot = await store.snapshot({ at });
    expect([at, await contentOf(snapshot), await snapshot.prefixes()]).toEqual([
      at,
      [...quads.keys()].sort(),
      prefixes,
    ]);
    const rows = await snapshot.select(`SELECT ?o { ?s <${ex('p0').value}> ?o FILTER (?o > 3) }`).toArray();
    const above = [...quads.keys()].filter((line) => /p0> "[4-7]"\^\^\S+ \.\n/.test(line));
    expect(rows).toHaveLength(above.length);
    await snapshot.close();
  }
  const subject = ex('s1');
  const fits = (line: string) => line.startsWith(`<${subject.value}>`);
  for (const [at, from] of kept.entries()) {
    const to = kept[(at * 7 + present) % kept.length];
    expect(await diffOf(store, from, to)).toEqual(model.change(from, to));
    expect(await diffOf(store, to, from, { subject })).toEqual(model.change(to, from, fits));
  }
  if (model.keep === 'none') return expect(await store.history().toArray()).toEqual([]);

  const window = kept.filter((version) => version > oldest).reverse();
  const entries = (fitting?: typeof fits) =>
    window.flatMap((version) => {
      const { added, deleted } = model.change(version - 1, version, fitting);
      const { time, message } = versions[version];
      const entry = { version, time: new Date(time), message, added: added.length, deleted: deleted.length };
      return entry.added + entry.deleted > 0 || (!fitting && message) ? [entry] : [];
    });
  const isExact = ({ version }: { version: number }) => version > Math.max(oldest, model.erasedUpTo);
  expect((await store.history().toArray()).filter(isExact)).toEqual(entries().filter(isExact));
  expect(await store.history({ subject }).toArray()).toEqual(entries(fits));
  for (const version of window) {
    const snapshot = await store.snapshot({ at: new Date(versions[version].time + 1) });
    expect(snapshot.version).toBe(versions.findLastIndex(({ time }) => time === versions[version].time));
    await snapshot.close();
  }
  const replayed = new Set(versions[oldest].quads.keys());
  const last = entries().find(({ added, deleted }) => added + deleted > 0)?.version;
  for await (const { version, added, deleted, more } of last ? store.watch({}, { since: oldest }) : []) {
    for (const each of deleted) expect(replayed.delete(lineOf(each))).toBe(true);
    for (const each of added) replayed.add(lineOf(each));
    if (!more) expect([...replayed].sort()).toEqual([...versions[version].quads.keys()].sort());
    if (!more && version === last) break;
  }
}

async function run(place: Place, tuning: Partial<Tuning>, keep: Keep, steps: readonly Step[]): Promise<void> {
  const model = new Model();
  let store = await tinyStore(await place(), tuning);
  try {
    for (const step of [{ kind: 'keep', keep } as const, ...steps]) {
      vi.setSystemTime(Date.now() + 1000);
      const before = model.versions[model.present];
      const next: Version = { quads: new Map(before.quads), prefixes: before.prefixes, time: Date.now() };
      const add = (quads: readonly Quad[]) => {
        for (const each of quads) next.quads.set(lineOf(each), each);
      };
      const back = Math.max(model.present - ('back' in step ? step.back : 0), 0);
      if (step.kind === 'add') {
        await store.add(step.quads, step.message === undefined ? undefined : { message: step.message });
        add(step.quads);
        next.message = step.message;
      } else if (step.kind === 'load') {
        await store.load(step.quads.map(lineOf).join(''), { format: 'nquads' });
        add(step.quads);
      } else if (step.kind === 'delete') {
        const subject = ex(`s${step.subject}`);
        await store.deleteMatches({ subject });
        for (const [line, each] of next.quads)
          if (each.subject.value === subject.value) next.quads.delete(line);
      } else if (step.kind === 'replace') {
        const quads = [...before.quads.values()].slice(2).concat(step.quads);
        const replacing = store.transaction(async (tx) => {
          await tx.clear();
          await tx.add(quads);
          if (step.fails) await tx.add('no quad' as never);
        });
        if (step.fails) expect(await codeOf(replacing)).toBe('INVALID_VALUE');
        else await replacing;
        next.quads.clear();
        add(step.fails ? [...before.quads.values()] : quads);
      } else if (step.kind === 'clear') {
        await store.clear();
        next.quads.clear();
      } else if (step.kind === 'prefix') {
        await store.setPrefixes({ ex: `urn:${step.name}` });
        next.prefixes = { ex: `urn:${step.name}` };
      } else if (step.kind === 'compact') {
        const isErased = (line: string) => line.includes(`"${ERASED}"`);
        const erases = step.erases && ![...before.quads.keys()].some(isErased);
        if (step.erases && !erases) expect(await codeOf(store.compact({ erase: [ERASED] }))).toBe('CONFLICT');
        await store.compact({ erase: erases ? [ERASED] : [] });
        for (const { quads } of erases ? model.versions : [])
          for (const line of quads.keys()) if (isErased(line)) quads.delete(line);
        if (erases) model.erasedUpTo = model.present;
      } else if (step.kind === 'tag') {
        const name = `tag ${step.name}`;
        const tagging = store.tag(name, { at: back });
        if (!model.isKept(back)) expect(await codeOf(tagging)).toBe('EXPIRED');
        else if ((model.tags.get(name) ?? back) !== back) expect(await codeOf(tagging)).toBe('CONFLICT');
        else model.tags.set(name, await tagging);
      } else if (step.kind === 'untag') {
        const untagging = store.untag(`tag ${step.name}`);
        if (model.tags.delete(`tag ${step.name}`)) await untagging;
        else expect(await codeOf(untagging)).toBe('NOT_FOUND');
      } else if (step.kind === 'keep') {
        await store.setHistory({ keep: step.keep });
        model.setKeep(step.keep);
      } else if (step.kind === 'restore' && model.isKept(back)) {
        const { added, deleted } = model.change(model.present, back);
        expect(await store.restore(back)).toEqual({ added: added.length, deleted: deleted.length });
        next.quads = new Map(model.versions[back].quads);
      } else if (step.kind === 'reopen') {
        await store.close();
        store = await tinyStore(await place(), tuning);
      } else if (step.kind === 'backup') {
        const level = new MemoryLevel();
        await store.backup(level, { history: true });
        const copy = await open(level);
        await verify(copy, model);
        expect((await copy.check()).problems).toEqual([]);
        await copy.close();
      }
      const { version } = await store.stats();
      if (version > model.present) model.versions.push(next);
      expect([version, await contentOf(store)]).toEqual([model.present, [...next.quads.keys()].sort()]);
      if (['compact', 'keep', 'untag', 'reopen'].includes(step.kind)) await verify(store, model);
      expect((await store.check()).problems).toEqual([]);
    }
    await verify(store, model);
  } finally {
    await store.close();
  }
}

export function historySuite(where: string, newPlace: () => Place | Promise<Place>, runs: number): void {
  test(`${where}, every kept version, diff and feed is right after any writes, and no page leaks`, {
    timeout: 300_000,
  }, async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    const anySteps = fc.array(anyStep, { maxLength: 30, size: 'max' });
    await holds(
      fc.asyncProperty(anyTuning, anyKeep, anySteps, async (tuning, keep, steps) =>
        run(await newPlace(), tuning, keep, steps),
      ),
      runs,
    );
  });
}
