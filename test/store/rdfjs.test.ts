import { EventEmitter, once } from 'node:events';
import { Readable } from 'node:stream';
import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { expect, test } from 'vitest';
import { open, type Store } from '../../src/index.ts';
import { codeOf, collect, numbered } from '../support.ts';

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
