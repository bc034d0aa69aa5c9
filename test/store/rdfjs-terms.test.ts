import model from '@rdfjs/data-model';
import type * as RDF from '@rdfjs/types';
import fc from 'fast-check';
import * as n3 from 'n3';
import * as oxigraph from 'oxigraph';
import { DataFactory } from 'rdf-data-factory';
import { describe, expect, test } from 'vitest';
import { blank, iri, lang, open, quad, toTerm, toValue, triple, typed } from '../../src/index.ts';
import { anyQuad } from '../arbitraries.ts';
import { codeOf, contentOf, ex, gate, holds, linesOf, numbered } from '../support.ts';

const INTEGER = 'http://www.w3.org/2001/XMLSchema#integer';

test('any quad comes back from its RDF/JS quad, directly and through the writer of n3', async () => {
  await holds(
    fc.asyncProperty(anyQuad, async (original) => {
      const term = toTerm(original);
      expect(quad(term)).toEqual(original);
      expect(toTerm(term).equals(term)).toBe(true);
      const [parsed] = new n3.Parser({ format: 'N-Quads', blankNodePrefix: '' }).parse(
        new n3.Writer({ format: 'N-Quads' }).quadsToString([term]),
      );
      expect(quad(parsed)).toEqual(original);
    }),
  );
});

test('toTerm checks a quad as add does', async () => {
  const [s, p] = [ex('s'), ex('p')];
  expect(toTerm({ subject: s, predicate: p, object: 1 }).graph.termType).toBe('DefaultGraph');
  expect(await codeOf(() => toTerm({ subject: 'text', predicate: p, object: 1 }))).toBe('INVALID_VALUE');
  expect(await codeOf(() => toTerm({ subject: s, predicate: p, object: 1, grpah: s }))).toBe('INVALID_VALUE');
});

describe.each(Object.entries({ n3: n3.DataFactory, model, factory: new DataFactory(), oxigraph }))(
  'the terms of %s',
  (_, library) => {
    const f = library as RDF.DataFactory;
    const node = (name: string) => f.namedNode(ex(name).value);
    const arabic = () => f.literal('"x"@en', { language: 'ar', direction: 'rtl' });

    test.each([
      [() => f.blankNode('b'), blank('b')],
      [() => f.literal('007', f.namedNode(INTEGER)), typed('007', f.namedNode(INTEGER))],
      [() => f.literal('', 'en-GB'), lang('', 'en-gb')],
      [arabic, lang('"x"@en', 'ar', 'rtl')],
      [() => f.quad(node('a'), node('b'), arabic()), triple(ex('a'), ex('b'), lang('"x"@en', 'ar', 'rtl'))],
    ])('are taken wherever a value, a quad or a pattern is (%#)', async (term, value) => {
      const store = await open();
      const theirs = f.quad(node('s'), node('p'), term(), node('g'));
      const ours = quad(ex('s'), ex('p'), value, ex('g'));
      const { subject, predicate, object, graph } = theirs;
      expect([toValue(object), quad(theirs), quad(subject, predicate, object, graph)]).toEqual([
        value,
        ours,
        ours,
      ]);
      await store.add(theirs);
      expect(await store.match(theirs).toArray()).toEqual([ours]);
      expect([await store.has(theirs), await store.count({ object, graph })]).toEqual([true, 1]);
      expect(await store.from(subject).inGraph(graph).has(predicate, object).toArray()).toEqual([ex('s')]);
      expect(
        await store.select('SELECT ?s { GRAPH ?g { ?s ?p ?o } }', { bindings: { o: object } }).toArray(),
      ).toEqual([{ s: ex('s') }]);
      expect((await store.dataset(theirs)).has(theirs)).toBe(true);
      expect(await store.delete([theirs])).toEqual({ added: 0, deleted: 1 });
    });
  },
);

test('the matches of an n3 store are taken for its quads, and not for the pattern that they show', async () => {
  const store = await open();
  const source = new n3.Store(numbered(3).map(toTerm));
  const absent = toTerm(iri('urn:absent'));
  await store.add(source.match(absent, absent, absent, absent));
  await store.add(source.match(toTerm(ex('s1'))));
  expect(await contentOf(store)).toEqual(linesOf(numbered(1, 1)));
});

test('a dataset is written as it was at the call, whatever happens to it while the write waits', async () => {
  const store = await open();
  const turn = gate();
  const holding = store.transaction(() => turn.opened);
  const source = new n3.Store(numbered(3).map(toTerm));
  const adding = store.add(source);
  source.removeQuads([...source]);
  turn.open();
  await holding;
  expect(await adding).toEqual({ added: 3, deleted: 0 });
});
