import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blank, defaultGraph, iri, lang, type Quad, quad, triple, typed } from '../../src/index.ts';
import type { Prefixes } from '../../src/value/prefix.ts';
import { anyQuad } from '../arbitraries.ts';
import { ex, failureOf, holds, linesOf } from '../support.ts';
import { read, write } from './documents.ts';
import { expectSameDataset } from './graphs.ts';

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const TYPE = iri(`${RDF}type`);

const xmlOf = (quads: readonly Quad[], prefixes: Prefixes = {}): Promise<string> =>
  write(quads, { format: 'rdfxml', prefixes });

test('a subject is one element, named by its type, and only the prefixes in use are declared', async () => {
  const quads = [
    quad(ex('oak'), ex('name'), lang('Eiche', 'de')),
    quad(ex('oak'), TYPE, ex('Tree')),
    quad(ex('oak'), TYPE, ex('Plant')),
    quad(ex('oak'), iri('urn:size:height'), blank('h')),
    quad(blank('h'), ex('metres'), 30),
    quad(ex('elm'), TYPE, ex('Tree')),
  ];
  const prefixes = { t: 'http://t.example/', unused: 'http://t.example/other##', ns1: 'urn:other:' };
  expect(await xmlOf(quads, prefixes)).toBe(`<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF
    xmlns:rdf="${RDF}"
    xmlns:t="http://t.example/"
    xmlns:ns2="urn:size:">
  <t:Tree rdf:about="http://t.example/oak">
    <t:name xml:lang="de">Eiche</t:name>
    <rdf:type rdf:resource="http://t.example/Plant"/>
    <ns2:height rdf:nodeID="h"/>
  </t:Tree>
  <rdf:Description rdf:nodeID="h">
    <t:metres rdf:datatype="http://www.w3.org/2001/XMLSchema#integer">30</t:metres>
  </rdf:Description>
  <t:Tree rdf:about="http://t.example/elm"/>
</rdf:RDF>
`);
});

test('any graph reads back the same, or is refused', async () => {
  const prefixes = { '': 'http://t.example/', rdf: 'urn:x:', xml: 'ex:', a: 'http://t.example/a' };
  const anyTriple = fc
    .tuple(anyQuad, fc.constantFrom(undefined, TYPE, ex('p')))
    .map(([one, predicate]) => ({ ...one, predicate: predicate ?? one.predicate, graph: defaultGraph }));
  let written = 0;
  await holds(
    fc.asyncProperty(fc.array(anyTriple, { maxLength: 12 }), async (quads) => {
      const held: Quad[] = [];
      for (const one of quads) {
        await xmlOf([one], prefixes).then(
          () => held.push(one),
          (error: unknown) => expect(error).toMatchObject({ code: 'UNSUPPORTED' }),
        );
      }
      written += held.length;
      expectSameDataset(await read(await xmlOf(held, prefixes), { format: 'rdfxml' }), held);
    }),
  );
  expect(written).toBeGreaterThan(200);
});

test('a long document declares late namespaces where they are used, and splits no character', async () => {
  const quads = [
    quad(ex('a'), ex('p'), `x${'𝄞&'.repeat(400_000)}`),
    quad(ex('b'), ex('p'), `x${'𝄞'.repeat(600_000)}`),
    quad(ex('c'), iri('urn:known:p'), 1),
    quad(ex('d'), TYPE, iri('urn:late:Type')),
    quad(ex('d'), iri('urn:later:p'), triple(ex('s'), iri('urn:last:p'), 2)),
    quad(ex('d'), ex('p'), 3),
  ];
  const text = await xmlOf(quads, { known: 'urn:known:', bad: 'urn:a##', worse: `${RDF}x` });
  expect(text.slice(0, 400).match(/(?<=xmlns:)\w+/g)).toEqual(['rdf', 'ns1', 'known']);
  expect(linesOf(await read(text, { format: 'rdfxml' }))).toEqual(linesOf(quads));
});

test.each([
  [ex('1'), 1, '<http://t.example/1>, which does not end in an XML name'],
  [ex('p/'), 1, '<http://t.example/p/>'],
  [iri(`${RDF}1st`), 1, '#1st>'],
  [iri(`${RDF}li`), 1, '#li>, which is part of its syntax'],
  [iri(`${RDF}about`), 1, '#about>'],
  [iri(`${RDF}Description`), 1, '#Description>'],
  [ex('p'), 'a\0b', 'U+0000'],
  [ex('p'), triple(ex('s'), ex('p'), 'a\x1bb'), 'U+001B'],
  [ex('p'), ex('\uffff'), 'U+FFFF'],
  [ex('\ufffe/p'), 1, 'U+FFFE'],
  [ex('p'), ex('a/../b'), '<http://t.example/a/../b>'],
  [ex('p'), typed('1', ex('./t')), '<http://t.example/./t>'],
  [ex('p'), lang('a', 'ar', 'rtl'), '"a"@ar--rtl'],
])('what RDF/XML cannot hold is refused by name (%#)', async (predicate, object, words) => {
  expect(await failureOf(xmlOf([quad(ex('s'), predicate, object)]))).toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining(words),
  });
});
