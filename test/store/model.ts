/** Random histories of a store, checked against a plain set. */
import { deepStrictEqual, rejects, strictEqual } from 'node:assert';
import fc from 'fast-check';
import { test } from 'vitest';
import {
  blank,
  bytes,
  defaultGraph,
  formatValue,
  lang,
  type Pattern,
  type Quad,
  quad,
  type Reader,
  type Store,
  type Transaction,
  toValue,
  triple,
  type Value,
  type WriteResult,
} from '../../src/index.ts';
import type { Tuning } from '../../src/storage/tuning.ts';
import type { Place } from '../backend/places.ts';
import { expectNoLeak } from '../storage/support.ts';
import { contentOf, ex, holds, lineOf, linesOf, tinyStore } from '../support.ts';

const PARTS = ['subject', 'predicate', 'object', 'graph'] as const;

const RESOURCES = [ex('a'), ex('b'), ex('c'), ex('d'), blank('n')];
const LITERALS = [1, 2.5, new Date(0), '', 'http://t.example/a', 'z'.repeat(2100)].map((input) =>
  toValue(input),
);
const OBJECTS = [
  ...RESOURCES,
  ...LITERALS,
  lang('a', 'en'),
  bytes(Uint8Array.of(0)),
  triple(ex('a'), ex('b'), 1),
];

const anyQuad = fc
  .tuple(
    fc.constantFrom(...RESOURCES),
    fc.constantFrom(ex('a'), ex('p'), ex('q')),
    fc.oneof({ weight: 2, arbitrary: fc.constantFrom(...OBJECTS) }, fc.nat(1000)),
    fc.constantFrom(defaultGraph, defaultGraph, ex('a'), ex('g')),
  )
  .map((parts) => quad(...parts));

const anyQuads = fc.oneof(
  fc.array(anyQuad, { maxLength: 3 }),
  fc.array(anyQuad, { maxLength: 70, size: 'max' }),
);

/** The parts of a quad that the bits of `mask` choose. */
const patternOf = (source: Quad, mask: number): Pattern =>
  Object.fromEntries(PARTS.filter((_, at) => mask & (1 << at)).map((part) => [part, source[part]]));

type Write =
  | { kind: 'add' | 'load' | 'failing add' | 'failing load'; quads: Quad[] }
  /** Also deletes every `stride`th of the quads that are present. */
  | { kind: 'delete'; quads: Quad[]; stride: number }
  | { kind: 'deleteMatches'; source: Quad; mask: number }
  | { kind: 'deleteNode'; node: Value }
  | { kind: 'clear' }
  | { kind: 'transaction'; writes: Write[]; throws: boolean };

function step<const Kind extends string, Fields>(
  weight: number,
  kinds: Kind[],
  fields: { [Name in keyof Fields]: fc.Arbitrary<Fields[Name]> },
) {
  const arbitrary = fc
    .tuple(fc.constantFrom(...kinds), fc.record(fields))
    .map(([kind, rest]) => ({ kind, ...(rest as Fields) }));
  return { weight, arbitrary };
}

function anyWrite(depth: number): fc.Arbitrary<Write> {
  const writes = depth > 0 ? fc.array(anyWrite(depth - 1), { maxLength: 4 }) : fc.constant<Write[]>([]);
  return fc.oneof(
    step(10, ['add', 'load'], { quads: anyQuads }),
    step(2, ['failing add', 'failing load'], { quads: anyQuads }),
    step(4, ['delete'], { quads: anyQuads, stride: fc.constantFrom(1, 2, 3, 50) }),
    step(2, ['deleteMatches'], { source: anyQuad, mask: fc.integer({ min: 1, max: 15 }) }),
    step(1, ['deleteNode'], { node: fc.constantFrom(...OBJECTS) }),
    step(1, ['clear'], {}),
    step(depth * 2, ['transaction'], { writes, throws: fc.boolean() }),
  );
}

const anyTuning: fc.Arbitrary<Partial<Tuning>> = fc.record({
  leafRows: fc.constantFrom(4, 8),
  cacheBytes: fc.constantFrom(1e9, 5000, 0),
  dirtyBytes: fc.constantFrom(1e9, 1e9, 10_000, 0),
  runQuads: fc.constantFrom(1e6, 1e6, 16),
  logRecords: fc.constantFrom(1000, 1000, 3, 0),
  logBytes: fc.constantFrom(1e6, 1e6, 500),
});

const anyStep = fc.oneof(
  step(8, ['writes'], { writes: fc.array(anyWrite(2), { minLength: 1, maxLength: 3 }) }),
  step(2, ['snapshot', 'snapshot', 'release'], {}),
  step(2, ['reopen', 'abandon'], { tuning: anyTuning }),
);

type Step = typeof anyStep extends fc.Arbitrary<infer T> ? T : never;

/** Quads by their lines. A model is never changed. */
type Model = ReadonlyMap<string, Quad>;

const modelOf = (quads: Quad[]): Model => new Map(quads.map((item) => [lineOf(item), item]));

const nameOf = (term: Quad[keyof Quad]): string => (term.kind === 'default' ? '' : formatValue(term));

const fits = (candidate: Quad, source: Quad, mask: number): boolean =>
  PARTS.every((part, at) => !(mask & (1 << at)) || nameOf(candidate[part]) === nameOf(source[part]));

const THROWN = new Error('thrown on purpose');

async function* thenThrow(quads: Quad[]): AsyncGenerator<Quad> {
  yield* quads;
  throw THROWN;
}

/** A write's effect on the model, and the call that makes it and checks its outcome. */
function plan(
  write: Write,
  before: Model,
): { after: Model; run(target: Store | Transaction): Promise<void> } {
  const present = [...before.values()];
  const change = (quads: Quad[], call: (target: Store | Transaction) => Promise<WriteResult>) => {
    const after = modelOf(quads);
    const growth = after.size - before.size;
    const run = async (target: Store | Transaction): Promise<void> => {
      const { added, deleted } = await call(target);
      deepStrictEqual([added, deleted], [Math.max(growth, 0), Math.max(-growth, 0)]);
    };
    return { after, run };
  };
  switch (write.kind) {
    case 'add':
      return change([...present, ...write.quads], (target) => target.add(write.quads));
    case 'load':
      return change([...present, ...write.quads], (target) =>
        target.load(write.quads.map(lineOf).join(''), { keepBlankLabels: true }),
      );
    case 'failing add':
      return { after: before, run: (target) => rejects(target.add(thenThrow(write.quads)), THROWN) };
    case 'failing load':
      return {
        after: before,
        run: (target) => rejects(target.load(`${write.quads.map(lineOf).join('')}oops`), { code: 'SYNTAX' }),
      };
    case 'delete': {
      const doomed = modelOf([...write.quads, ...present.filter((_, at) => at % write.stride === 0)]);
      return change(
        present.filter((item) => !doomed.has(lineOf(item))),
        (target) => target.delete(doomed.values()),
      );
    }
    case 'deleteMatches':
      return change(
        present.filter((item) => !fits(item, write.source, write.mask)),
        (target) => target.deleteMatches(patternOf(write.source, write.mask)),
      );
    case 'deleteNode':
      return change(
        present.filter((item) => PARTS.every((part) => nameOf(item[part]) !== nameOf(write.node))),
        (target) => target.deleteNode(write.node),
      );
    case 'clear':
      return change([], (target) => target.clear());
    case 'transaction': {
      const inner = planAll(write.writes, before);
      const run = (target: Store | Transaction): Promise<void> =>
        target.transaction(async (tx) => {
          await inner.run(tx);
          deepStrictEqual(await contentOf(tx), [...inner.after.keys()].sort());
          if (write.throws) throw THROWN;
        });
      return write.throws
        ? { after: before, run: (target) => rejects(run(target), THROWN) }
        : { after: inner.after, run };
    }
  }
}

/** Writes that are started together, and take effect in the order of the calls. */
function planAll(writes: Write[], before: Model): ReturnType<typeof plan> {
  const plans: ReturnType<typeof plan>[] = [];
  for (const write of writes) plans.push(plan(write, plans.at(-1)?.after ?? before));
  return {
    after: plans.at(-1)?.after ?? before,
    run: async (target) => void (await Promise.all(plans.map(({ run }) => run(target)))),
  };
}

/** Checks all 16 patterns, made from a quad that is present if `pick` finds one, or else from `other`. */
async function check(reader: Reader, model: Model, pick: number, other: Quad): Promise<void> {
  const quads = [...model.values()];
  const source = quads[pick % Math.ceil(quads.length * 1.25)] ?? other;
  for (let mask = 0; mask < 16; mask++) {
    const expected = linesOf(quads.filter((item) => fits(item, source, mask)));
    deepStrictEqual(linesOf(await reader.match(patternOf(source, mask)).toArray()), expected);
    strictEqual(await reader.count(patternOf(source, mask)), expected.length);
  }
}

async function runHistory(
  place: Place,
  firstTuning: Partial<Tuning>,
  steps: [Step, number, Quad][],
): Promise<void> {
  let backend = await place();
  let store = await tinyStore(backend, firstTuning);
  let model: Model = new Map();
  const snapshots: { reader: Reader & { close(): Promise<void> }; model: Model }[] = [];
  for (const [step, pick, other] of steps) {
    const release = async (count: number): Promise<void> => {
      for (const held of snapshots.splice(0, count)) {
        await check(held.reader, held.model, pick, other);
        await held.reader.close();
      }
    };
    if (step.kind === 'writes') {
      const { after, run } = planAll(step.writes, model);
      await run(store);
      model = after;
    } else if ('tuning' in step) {
      await release(Infinity);
      await (step.kind === 'reopen' ? store : backend).close();
      backend = await place();
      store = await tinyStore(backend, step.tuning);
    } else if (step.kind === 'snapshot') {
      snapshots.push({ reader: await store.snapshot(), model });
    } else {
      await release(1);
    }
    await check(store, model, pick, other);
  }
  for (const held of snapshots) deepStrictEqual(await contentOf(held.reader), [...held.model.keys()].sort());
  // Only a writer tidies up after an earlier one.
  await store.add([]);
  deepStrictEqual((await store.check()).problems, []);
  await store.close();
  // A shared store keeps its log and its replaced pages for a while.
  if (backend.retentionMs !== undefined) return;
  backend = await place();
  await expectNoLeak(backend).finally(() => backend.close());
}

/** Runs random histories on a backend. */
export function modelSuite(name: string, newPlace: () => Place, histories: number): void {
  const anySteps = fc.array(fc.tuple(anyStep, fc.nat(), anyQuad), { maxLength: 25, size: 'max' });
  test(`a store ${name} agrees with a set after any history, and leaks no page`, () =>
    holds(
      fc.asyncProperty(anyTuning, anySteps, (tuning, steps) => runHistory(newPlace(), tuning, steps)),
      histories,
    ));
}
