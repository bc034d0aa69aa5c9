/** The browser's stream, held to Node's. */
import { EventEmitter, once } from 'node:events';
import { PassThrough, Readable, Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PortableEmitter } from '../../src/store/rdfjs/emitter.ts';
import { PortableReadable, supplyOf } from '../../src/store/rdfjs/readable.ts';
import { collect, holds } from '../support.ts';

type Use = (stream: Readable) => unknown;

const isEven = (item: number) => item % 2 === 0;

/** What a use of a stream gives or throws, and whether the source was left afterwards. */
async function outcomeOf(Kind: typeof Readable, sizes: number[], fails: boolean, use: Use) {
  let isOpen = false;
  async function* batches(): AsyncGenerator<number[]> {
    isOpen = true;
    try {
      let next = 0;
      for (const size of sizes) yield Array.from({ length: size }, () => next++);
      if (fails) throw new Error('broken');
    } finally {
      isOpen = false;
    }
  }
  const result = await (async () => use(new Kind(supplyOf(batches()))))().catch(({ message }) => ({
    message,
  }));
  await setImmediate();
  return { result, isOpen };
}

/** The items that `listen` hands on by the end of the stream. */
const heard =
  (listen: (stream: Readable, hear: (item: number) => void) => unknown): Use =>
  async (stream) => {
    const items: number[] = [];
    listen(stream, (item) => items.push(item));
    await once(stream, 'close');
    return [items, stream.readableEnded, stream.readable, stream.destroyed, stream.readableAborted];
  };

const WHOLE_USES: Record<string, Use> = {
  iteration: collect,
  data: heard((stream, hear) => stream.on('data', hear)),
  readable: heard((stream, hear) =>
    stream.on('readable', () => {
      for (let item = stream.read(); item !== null; item = stream.read()) hear(item);
    }),
  ),
  pauses: heard((stream, hear) =>
    stream.on('data', (item) => {
      hear(stream.isPaused() ? -1 : item);
      stream.pause();
      queueMicrotask(() => stream.resume());
    }),
  ),
  'read, unshift and iterate': async (stream) => {
    await once(stream, 'readable');
    stream.unshift(-1);
    return [stream.read(), await collect(stream)];
  },
  'a slow pipe': async (stream) => {
    const backlogs: number[][] = [];
    const slow: Writable = new Writable({
      objectMode: true,
      highWaterMark: 2,
      write: (item, _, done) =>
        backlogs.push([item, Math.max(slow.writableLength, 2)]) && queueMicrotask(done),
    });
    await Promise.all([once(stream.pipe(slow), 'finish'), once(stream, 'end')]);
    return backlogs;
  },
  'map, filter, flatMap and drop': (stream) =>
    stream
      .filter(isEven)
      .map(async (item) => item + 1)
      .flatMap((item) => [item, -item])
      .drop(3)
      .toArray(),
  reduce: (stream) => stream.reduce((sum, item) => sum + item),
  forEach: async (stream) => {
    const items: number[] = [];
    await stream.forEach((item) => void items.push(item));
    return items;
  },
  compose: (stream) => stream.compose(new PassThrough({ objectMode: true })).toArray(),
};

const PARTIAL_USES: Record<string, Use> = {
  take: (stream) => stream.take(3).toArray(),
  find: (stream) => stream.find((item) => item > 4),
  some: (stream) => stream.some(isEven),
  every: (stream) => stream.every((item) => item < 9),
  'an iterator that leaves it open': async (stream) => {
    for await (const _ of stream.iterator({ destroyOnReturn: false })) break;
    return collect(stream);
  },
  destroy: async (stream) => {
    await once(stream, 'readable');
    return [await once(stream.destroy(new Error('enough')), 'error'), stream.errored, stream.readableAborted];
  },
};

const anySizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 5 });

test.each(Object.entries({ ...WHOLE_USES, ...PARTIAL_USES }))(
  "%s gives what Node's stream gives",
  (name, use) =>
    holds(
      fc.asyncProperty(anySizes, fc.boolean(), async (sizes, isBroken) => {
        // How far a stream has read ahead decides whether a use that stops early meets the failure.
        const fails = isBroken && name in WHOLE_USES;
        const portable = await outcomeOf(PortableReadable as never, sizes, fails, use);
        expect(portable).toEqual(await outcomeOf(Readable, sizes, fails, use));
      }),
      20,
    ),
);

test('an iteration fails if its stream is destroyed, or its signal fires', async () => {
  const cut: Use = (stream) => stream.forEach(() => void stream.destroy());
  const stopped: Use = (stream) => stream.toArray({ signal: AbortSignal.abort() });
  for (const use of [cut, stopped]) {
    expect(await outcomeOf(PortableReadable as never, [5, 5], false, use)).toEqual({
      result: { message: expect.stringMatching(/destroyed|stopped/) },
      isOpen: false,
    });
  }
});

test("it has every public member of Node's stream", () => {
  const portable = new PortableReadable(supplyOf((async function* () {})()));
  const names = [Readable, EventEmitter].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype));
  const untyped = ['readableBuffer'];
  expect(names.filter((name) => !name.startsWith('_') && !(name in portable))).toEqual(untyped);
});

test("the emitter calls the listeners that Node's calls, in their order", async () => {
  const anyCall = fc.tuple(
    fc.constantFrom(
      'on',
      'once',
      'prependListener',
      'prependOnceListener',
      'off',
      'removeAllListeners',
      'emit',
    ),
    fc.constantFrom('a', 'b'),
    fc.nat(2),
  );
  await holds(
    fc.property(fc.array(anyCall, { maxLength: 25, size: 'max' }), (calls) => {
      const [portable, node] = [new PortableEmitter() as never, new EventEmitter()].map(
        (emitter: EventEmitter) => {
          const log: unknown[] = [];
          const listeners = [0, 1, 2].map((id) => () => log.push(`heard by ${id}`));
          emitter.setMaxListeners(0);
          for (const [method, event, id] of calls) {
            emitter[method](event, listeners[id]);
            log.push(emitter.listeners(event).map((listener) => listeners.indexOf(listener as never)));
          }
          return log;
        },
      );
      expect(portable).toEqual(node);
    }),
  );
});
