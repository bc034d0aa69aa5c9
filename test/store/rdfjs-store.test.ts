import { EventEmitter, once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { describe, expect, test } from 'vitest';
import { open, type Store, toTerm } from '../../src/index.ts';
import { codeOf, collect, gate, numbered, tinyStore } from '../support.ts';

const { defaultGraph, literal, namedNode, quad, variable } = DataFactory;
const [s, p, g] = ['urn:s', 'urn:p', 'urn:g'].map((name) => namedNode(name));
const QUADS = [quad(s, p, literal('a', 'en')), quad(s, p, literal('b')), quad(s, p, s, g)];

const ended = (emitter: EventEmitter) => once(emitter, 'end');

async function filled(): Promise<Store> {
  const store = await open();
  await ended(store.rdfjs.import(Readable.from(QUADS)));
  return store;
}

test('imported quads are matched and counted, with null and variables as wildcards', async () => {
  const { rdfjs } = await filled();
  for (const item of QUADS) {
    const found = await collect(rdfjs.match(variable('s'), null, item.object));
    expect(found.map((other) => other.equals(item))).toEqual([true]);
  }
  expect(await rdfjs.countQuads()).toBe(3);
  expect(await rdfjs.countQuads(s, undefined, null, defaultGraph())).toBe(2);
});

test('a term that no store can hold matches nothing', async () => {
  const { rdfjs } = await filled();
  expect(await collect(rdfjs.match(namedNode('not absolute')))).toEqual([]);
  expect(await rdfjs.countQuads(literal('a'))).toBe(0);
  await ended(rdfjs.removeMatches(namedNode('not absolute')));
  expect(await rdfjs.countQuads()).toBe(3);
});

test('quads are removed by a stream, by graph, and by a pattern that may be empty', async () => {
  const { rdfjs } = await filled();
  await ended(rdfjs.remove(rdfjs.match(null, null, literal('b'))));
  expect(await rdfjs.countQuads()).toBe(2);
  await ended(rdfjs.deleteGraph('urn:g'));
  expect(await rdfjs.countQuads()).toBe(1);
  await ended(rdfjs.removeMatches());
  expect(await rdfjs.countQuads()).toBe(0);
});

test('a stream that is only an emitter can be imported', async () => {
  const store = await open();
  const stream = new EventEmitter();
  const importing = ended(store.rdfjs.import(stream as RDF.Stream));
  for (const item of QUADS) stream.emit('data', item);
  stream.emit('end');
  await importing;
  expect(await store.count()).toBe(3);
});

test('an import whose stream fails stores nothing, and emits the error', async () => {
  const store = await open();
  const stream = new Readable({ objectMode: true, read() {} });
  stream.push(QUADS[0]);
  const importing = ended(store.rdfjs.import(stream));
  stream.destroy(new Error('broken'));
  await expect(importing).rejects.toThrow('broken');
  expect(await store.count()).toBe(0);
});

test('a stream gives every quad of a long answer, and an error once the store is closed', async () => {
  const store = await open();
  await store.add(numbered(1000));
  expect(new Set((await collect(store.rdfjs.match())).map(({ subject }) => subject.value)).size).toBe(1000);
  await store.close();
  expect(await codeOf(collect(store.rdfjs.match()))).toBe('CLOSED');
});

test('only null, undefined and variables are wildcards, and what is no term is refused', async () => {
  const { rdfjs } = await filled();
  for (const slip of ['', 'urn:s', {}] as unknown as RDF.Term[]) {
    expect(await codeOf(ended(rdfjs.removeMatches(slip)))).toBe('INVALID_VALUE');
    expect(await codeOf(collect(rdfjs.match(slip)))).toBe('INVALID_VALUE');
    expect(await codeOf(rdfjs.countQuads(slip))).toBe('INVALID_VALUE');
  }
  for (const value of ['', 0, false] as unknown as RDF.Term[])
    await ended(rdfjs.removeMatches(null, null, value));
  expect(await rdfjs.countQuads()).toBe(3);
});

describe('a stream whose write has to wait for its turn', () => {
  /** Runs `start` while another write has the turn, and `meanwhile` before that one ends. */
  async function queued(start: (store: Store) => Promise<unknown>, meanwhile = (): unknown => undefined) {
    const store = await open();
    const turn = gate();
    const holding = store.transaction(() => turn.opened);
    const outcome = start(store).then(
      () => 'done',
      (error) => error.code ?? error.message,
    );
    meanwhile();
    await setImmediate();
    turn.open();
    await holding;
    return [await outcome, await store.count()];
  }

  describe.each<[string, (store: Store, stream: RDF.Stream) => Promise<unknown>]>([
    ['add', (store, stream) => store.add(stream)],
    ['rdfjs.import', (store, stream) => ended(store.rdfjs.import(stream))],
  ])('in %s', (_, write) => {
    test.each<[string, (stream: Readable, see: () => void) => unknown]>([
      ['a listener', (stream, see) => stream.on('data', see)],
      ['a pipe', (stream, see) => stream.pipe(new PassThrough({ objectMode: true })).on('data', see)],
    ])('loses no quad to %s, from before or after the call', async (_, tap) => {
      let seen = 0;
      const [before, after] = [0, 1].map(() => Readable.from(numbered(100)));
      const tapFirst = (store: Store) => {
        tap(before, () => seen++);
        return write(store, before);
      };
      expect(await queued(tapFirst)).toEqual(['done', 100]);
      expect(
        await queued(
          (store) => write(store, after),
          () => tap(after, () => seen++),
        ),
      ).toEqual(['done', 100]);
      await expect.poll(() => seen).toBe(200);
    });

    test('fails for an error that is only emitted, as parsers do', async () => {
      const stream = Readable.from(QUADS);
      const fail = () => stream.emit('error', new Error('broken'));
      expect(await queued((store) => write(store, stream), fail)).toEqual(['broken', 0]);
    });

    test('fails if it closes before its end', async () => {
      const stream = new EventEmitter() as RDF.Stream;
      const cut = () => stream.emit('data', QUADS[0]) && stream.emit('close');
      expect(await queued((store) => write(store, stream), cut)).toEqual(['ABORTED', 0]);
    });
  });
});

test('the stream of an import that is refused is destroyed', async () => {
  const store = await open();
  await store.close();
  const stream = Readable.from(QUADS);
  expect(await codeOf(ended(store.rdfjs.import(stream)))).toBe('CLOSED');
  expect(stream.destroyed).toBe(true);
});

const moved = (stream: Readable): Readable =>
  stream.map(({ subject, predicate, object }) => quad(subject, predicate, object, g));

test('a store imports from a stream of its own, which does not see the import', async () => {
  const store = await tinyStore();
  await store.add(numbered(500));
  await ended(store.rdfjs.import(moved(store.rdfjs.match())));
  expect([await store.count(), await store.count({ graph: g })]).toEqual([1000, 500]);
});

test('a snapshot is a source without writes, which sees no later write and ends when it is closed', async () => {
  const store = await filled();
  const snapshot = await store.snapshot();
  await store.clear();
  expect(await snapshot.rdfjs.match(s).toArray()).toHaveLength(3);
  expect(await snapshot.rdfjs.countQuads(null, null, null, g)).toBe(1);
  expect(
    ['import', 'remove', 'removeMatches', 'deleteGraph'].filter((name) => name in snapshot.rdfjs),
  ).toEqual([]);
  await ended(store.rdfjs.import(snapshot.rdfjs.match()));
  expect(await store.count()).toBe(3);
  await snapshot.close();
  expect(await codeOf(snapshot.rdfjs.match().toArray())).toBe('CLOSED');
  expect(await codeOf(snapshot.rdfjs.countQuads())).toBe('CLOSED');
});

describe('the rdfjs of a transaction', () => {
  const bad = () => Readable.from([QUADS[0], quad(namedNode('relative'), p, s)]);
  const stalled = () => new Readable({ objectMode: true, read() {} });

  test('sees its own writes, which no one else sees and a throw undoes', async () => {
    const store = await filled();
    const undone = store.transaction(async ({ rdfjs }) => {
      await ended(rdfjs.import(Readable.from(numbered(500).map(toTerm))));
      await ended(rdfjs.deleteGraph(g));
      await ended(rdfjs.import(moved(rdfjs.match())));
      await ended(rdfjs.remove(rdfjs.match(null, null, null, defaultGraph())));
      throw [await rdfjs.countQuads(), await rdfjs.countQuads(null, null, null, g), await store.count()];
    });
    await expect(undone).rejects.toEqual([502, 502, 3]);
    expect(await store.count()).toBe(3);
  });

  test('finishes writes that were not waited for, though they read it or start others', async () => {
    const store = await filled();
    await store.transaction(({ rdfjs }) => {
      rdfjs.import(moved(rdfjs.match())).on('end', () => rdfjs.deleteGraph(defaultGraph()));
    });
    expect([await store.count(), await store.count({ graph: g })]).toEqual([3, 3]);
  });

  test('goes on after an error that the callback has heard', async () => {
    const store = await open();
    await store.transaction(async ({ rdfjs }) => {
      expect(await codeOf(ended(rdfjs.import(bad())))).toBe('INVALID_VALUE');
      await ended(rdfjs.import(Readable.from([QUADS[1]])));
    });
    expect(await store.count()).toBe(1);
  });

  test.each<[string, (rdfjs: RDF.Store) => unknown]>([
    ['no one listens for', (rdfjs) => rdfjs.import(bad()) && gate().opened],
    ['comes at once and has no listener', (rdfjs) => void rdfjs.deleteGraph('relative')],
    ['comes after the callback has returned', (rdfjs) => void rdfjs.import(bad()).on('error', () => {})],
  ])('is undone by an error that %s', async (_, misstep) => {
    const store = await filled();
    const failing = store.transaction(async (tx) => {
      await tx.clear();
      await misstep(tx.rdfjs);
    });
    expect(await codeOf(failing)).toBe('INVALID_VALUE');
    expect(await store.count()).toBe(3);
  });

  test('does not wait for a stalled stream once the callback has thrown or the time is up', async () => {
    const store = await open();
    const [first, second] = [stalled(), stalled()];
    const throwing = store.transaction(({ rdfjs }) => {
      rdfjs.import(first);
      throw new Error('changed my mind');
    });
    await expect(throwing).rejects.toThrow('changed my mind');
    const stop = new AbortController();
    const waiting = store.transaction(
      ({ rdfjs }) => {
        rdfjs.import(second);
        setImmediate().then(() => stop.abort());
      },
      { signal: stop.signal },
    );
    expect(await codeOf(waiting)).toBe('ABORTED');
    await expect.poll(() => [first.destroyed, second.destroyed]).toEqual([true, true]);
    expect(await store.add(QUADS)).toEqual({ added: 3, deleted: 0 });
  });

  test('refuses every call after its end', async () => {
    const store = await filled();
    const rdfjs = await store.transaction((tx) => tx.rdfjs);
    const calls = [
      () => rdfjs.match().toArray(),
      () => rdfjs.countQuads(),
      () => ended(rdfjs.import(Readable.from(QUADS))),
      () => ended(rdfjs.removeMatches(namedNode('relative'))),
      () => ended(rdfjs.deleteGraph(g)),
    ];
    for (const call of calls) expect(await codeOf(call)).toBe('CLOSED');
    expect(await store.count()).toBe(3);
  });
});

test('a snapshot closes though its rdfjs is asked without end', async () => {
  const snapshot = await (await filled()).snapshot();
  const asking = codeOf(async () => {
    for (;;) await Promise.all([snapshot.rdfjs.countQuads(), setImmediate()]);
  });
  await snapshot.close();
  expect(await asking).toBe('CLOSED');
});
