import { expect, test } from 'vitest';
import type { SkippedLine } from '../../src/format/reader.ts';
import { open } from '../../src/index.ts';
import { cut, failure, read } from './documents.ts';
import { expectSameDataset, trig } from './graphs.ts';

const format = 'html';
const script = (text: string): string => `<script type="application/ld+json">${text}</script>`;
const says = (value: number): string => `{"@id": "urn:s", "urn:p": ${value}}`;
const [ONE, TWO] = [script(says(1)), script(says(2))];

test.each([
  `<SCRIPT id=a TYPE=' Application/LD&#43;JSON; charset=utf-8'\n>${says(1)}</ScRiPt >`,
  `<!-- ${TWO} -->${ONE}`,
  `<textarea>${TWO}</textarea><title>${TWO}</title><style>${TWO}</style>${ONE}`,
  `<template><template></template>${TWO}</template><noscript>${ONE}</noscript>`,
  `<script>write('${TWO.replace('</', '<\\/')}')</script>${ONE}`,
  `<a title='${TWO}'><script type="application/json">${says(2)}</script>${ONE}`,
  `<svg><title/></svg><script src="a.js"/>${ONE}`,
  `${script(' ')}${script('false')}${script('<!-- -->')}${ONE}`,
  script(`<!--\n${says(1)}\n-->`),
  script(`//<![CDATA[\n${says(1)}\n//]]>`),
  script(`/* <![CDATA[ */${says(1)};/* ]]> */`),
  script(`<!--//--><![CDATA[//><!--\n${says(1)}\n//--><!]]>`),
  ONE.replace('</script>', ''),
])('in %s, just the one script is read', async (body) => {
  const page = Buffer.from(`<!doctype html><html>${body}`);
  expectSameDataset(await read(cut(page, [7]), { format }), await trig(':s :p 1 .'));
});

test('the text of a script is taken as it is written, after any length of page', async () => {
  const page = `<p>${'😀 \r\n'.repeat(40_000)}${script('{"@id": "urn:s", "urn:p": "&amp; <b> 😀 -->"}')}`;
  expectSameDataset(await read(page, { format }), await trig(':s :p "&amp; <b> 😀 -->" .'));
  expect((await failure(read(page + script('{]'), { format }))).line).toBe(40_001);
});

test('scripts share their blank labels and the default graph, but no context', async () => {
  const first = script('{"@context": {"p": "urn:p"}, "@graph": [{"@id": "_:a", "p": 1}]}');
  const quads = await read(first + script('{"@id": "_:a", "urn:p": 2}'), { format, keepBlankLabels: false });
  expectSameDataset(quads, await trig('[ :p 1, 2 ] .'));
  expect((await failure(read(first + script('{"p": 2}'), { format }))).message).toContain('no @context');
});

test.each([
  ['', 'http://h/a/s', ['s']],
  ['<base target=_top><base href=" ../b/ "><base href="http://late/">', 'http://h/b/s', ['s']],
  ['<base href="http://own/">', 'http://own/s', []],
])('with %j even after the script, a relative IRI is %s', async (tags, subject, expected) => {
  const references: string[] = [];
  const onRelative = (reference: string): number => references.push(reference);
  const quads = await read(script('{"@id": "s", "urn:p": 1}') + tags, {
    format,
    base: 'http://h/a/',
    onRelative,
  });
  expectSameDataset(quads, await trig(`<${subject}> :p 1 .`));
  expect(references).toEqual(expected);
});

test.each([
  [`[${says(2)},\r\n]`, 'not valid JSON'],
  ['{"urn:p": 2,\r\n"@context": "http://c/"}', 'is remote'],
  ['<!--\r\n{"name": "Ada"}-->', 'plain JSON'],
])('the broken script %j is named by its line in the page, or skipped whole', async (text, cause) => {
  const page = `<html>\n<script\ntype="application/ld+json">${text}</script>${ONE}`;
  const error = await failure(read(page, { format, name: 'a.html' }));
  expect(error.message).toMatch(new RegExp(`^a\\.html:4: .*${cause}.*--lenient`));
  const skipped: SkippedLine[] = [];
  const quads = await read(page, { format, lenient: true, onSkip: (part) => skipped.push(part) });
  expectSameDataset(quads, await trig(':s :p 1 .'));
  expect(skipped.map(({ line, bytes }) => [line, Buffer.from(bytes).toString()])).toEqual([[4, text]]);
});

test.each([
  ['<h1>404</h1>', /no <script type="application\/ld\+json">\. A download may/],
  ['<p itemscope><p typeof="Person">', /It has microdata and RDFa, which Quadrat does not read/],
  [script(''), /scripts are empty/],
])('the page %s is refused by name, even in a lenient load', async (body, message) => {
  expect((await failure(read(`<html>${body}`, { format, lenient: true }))).message).toMatch(message);
});

test('a script that only points to its data is refused', async () => {
  const page = `<script type="application/ld+json" src="a.jsonld"></script>${ONE}`;
  expect((await failure(read(page, { format }))).message).toContain('<a.jsonld> is not followed');
});

test('a page with the context of schema.org loads by its name', async () => {
  const store = await open();
  const page = script('{"@context": "https://schema.org", "@type": "Person", "name": "Ada"}');
  expect(await store.load(page, { name: 'page.html' })).toMatchObject({ added: 2 });
});

test('markup of any depth is read, and a page that never ends is refused', async () => {
  expect(await read('<div><b id=a><table>'.repeat(30_000) + ONE, { format })).toHaveLength(1);
  function* endless(): Iterable<Uint8Array> {
    for (const piece = Buffer.from('<p>a'.repeat(2 ** 18)); ; ) yield piece;
  }
  expect((await failure(read(endless(), { format }))).code).toBe('LIMIT');
});
