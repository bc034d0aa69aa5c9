import { expect, test } from 'vitest';
import { bytes } from '../../src/index.ts';
import { cut, failure, read } from './documents.ts';
import { expectSameDataset, trig } from './graphs.ts';

const format = 'rdfxml';
const NAMESPACES = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:u="urn:"';

/** A document about `urn:s`, whose properties start on line 2. */
const about = (properties: string, declarations = ''): string =>
  `<!DOCTYPE rdf:RDF [${declarations}]><rdf:RDF ${NAMESPACES}><rdf:Description rdf:about="urn:s">\n${properties}</rdf:Description></rdf:RDF>`;

const STATEMENT = '<urn:b#r> a rdf:Statement; rdf:subject :s; rdf:predicate :p; rdf:object';

test.each([
  ['<u:p>a<![CDATA[<b>]]>c<!--z-->d<?e f?>ø𝄞&#10;</u:p>', ':s :p "a<b>cdø𝄞\\n" .'],
  ['<u:p>\r\n<![CDATA[x]]>\r</u:p>', ':s :p "\\nx\\n" .'],
  ['<u:p u:q="v" xml:lang="en" rdf:type="urn:T" rdf:nodeID="n"/>', ':s :p [ a :T; :q "v"@en ] .'],
  ['<u:p rdf:resource="../c" xml:base="http://h:80/a/b/"/>', ':s :p <http://h:80/a/c> .'],
  ['<u:p xml:lang="zh-classical">茶</u:p>', ':s :p "茶"@zh-classical .'],
  [
    '<u:p xml:lang="en" rdf:datatype="http://www.w3.org/1999/02/22-rdf-syntax-ns#langString">x</u:p>',
    ':s :p "x"@en .',
  ],
  ['<u:p><u:T rdf:ID="a·b_(c%20d)"/></u:p>', ':s :p <urn:b#a·b_(c%20d)> . <urn:b#a·b_(c%20d)> a :T .'],
  ['<v:p xmlns:v="#">x</v:p>', ':s <urn:b#p> "x" .'],
  ['<u:p resource="urn:o"/>', ':s :p :o .'],
  [
    '<u:p rdf:ID="r"><u:T rdf:about="urn:o" u:q="v"/></u:p>',
    `:s :p :o . :o a :T; :q "v" . ${STATEMENT} :o .`,
  ],
  ['<u:p rdf:parseType="Resource" rdf:ID="r"/>', `:s :p _:o . ${STATEMENT} _:o .`],
  ['<u:p rdf:parseType="Collection" rdf:ID="r"/>', `:s :p () . ${STATEMENT} () .`],
  ['<u:p xml:lang="ar" i:dir="rtl" xmlns:i="http://www.w3.org/2005/11/its">x</u:p>', ':s :p "x"@ar--rtl .'],
  [
    `<u:p rdf:parseType="Literal">&lt;<u:b z='"' a="&amp;"><u:i/><!--c--></u:b></u:p>`,
    `:s :p '&lt;<u:b xmlns:u="urn:" a="&amp;" z="&quot;"><u:i></u:i><!--c--></u:b>'^^rdf:XMLLiteral .`,
  ],
])('%j is read rightly, even a byte at a time', async (properties, expected) => {
  const quads = await read(cut(Buffer.from(about(properties)), [1]), { format, base: 'urn:b' });
  expectSameDataset(quads, await trig(expected));
});

test('a lone node element keeps its subject, and namespaces become prefixes', async () => {
  const prefixes = new Map<string, string>();
  const text = `\ufeff\n<?xml version="1.0"?><T xmlns="urn:" ${NAMESPACES} rdf:about="urn:s" u:p="v"/>`;
  expectSameDataset(await read(text, { format, prefixes }), await trig(':s a :T; :p "v" .'));
  expect([...prefixes.keys()]).toEqual(['', 'rdf', 'u']);
});

test('rdf:RDF may have attributes that say nothing', async () => {
  const text = `<rdf:RDF ${NAMESPACES} version="1" u:schemaLocation="a b" xml:lang="en"><u:T u:p="v"/></rdf:RDF>`;
  expectSameDataset(await read(text, { format }), await trig('[] a :T; :p "v"@en .'));
});

test('base64Binary is bytes, and a declared encoding is honoured', async () => {
  const properties =
    '<u:p rdf:datatype="http://www.w3.org/2001/XMLSchema#base64Binary">/wA=</u:p><u:p>é</u:p>';
  const file = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${about(properties)}`, 'latin1');
  const objects = (await read(file, { format })).map(({ object }) => object);
  expect(objects).toEqual([bytes(Uint8Array.of(255, 0)), { kind: 'string', value: 'é' }]);
});

test('entities expand within entities, and the first declaration counts', async () => {
  const declarations = `<!-- <!ENTITY a "no"> --><!ENTITY b '&a;x'><!ENTITY a "urn:"><!ENTITY a "no">
    <!ENTITY __proto__ "it's &#38;#60; &amp; &b;&none;"><!ENTITY none ""><!ENTITY unused SYSTEM "other.xml">`;
  const quads = await read(about('<u:p rdf:resource="&b;y"/><u:p>&__proto__;</u:p>', declarations), {
    format,
  });
  expectSameDataset(quads, await trig(`:s :p :xy, "it's < & urn:x" .`));
});

const chain = (length: number, width: number): string =>
  Array.from(
    { length },
    (_, at) => `<!ENTITY e${at} "${at + 1 < length ? `&e${at + 1};`.repeat(width) : 'ha'}">`,
  ).join('');

test.each([
  ['a billion laughs', about('<u:p>&e0;</u:p>', chain(10, 10)), 'more than 1000000 characters'],
  ['a large entity used often', about(`<u:p>${'&e0;'.repeat(100)}</u:p>`, chain(6, 10)), '20 times as long'],
  ['a long chain of entities', about('<u:p>&e0;</u:p>', chain(40, 1)), 'at most 32 deep'],
  ['deep nesting', about('<u:p rdf:parseType="Resource">'.repeat(600)), 'at most 500 deep'],
  ['a deep XML literal', about(`<u:p rdf:parseType="Literal">${'<a>'.repeat(600)}`), 'at most 500 deep'],
])('%s meets a limit', async (_, text, cause) => {
  const error = await failure(read(text, { format }));
  expect(error).toMatchObject({ code: 'LIMIT', line: 2, message: expect.stringContaining(cause) });
});

test.each([
  ['<u:p>&file;</u:p>', 'is external'],
  ['<u:p>&loop;</u:p>', 'refers to itself'],
  ['<u:p>&markup;</u:p>', 'holds markup'],
  ['<u:p>&constructor;</u:p>', 'is not declared'],
  ['<u:p>&#xD800;</u:p>', 'character entity'],
  ['stray<u:p/>', 'cannot hold the text "stray"'],
  ['<u:p>a <u:b/></u:p>', 'parseType="Literal"'],
  ['<u:p><u:A/><u:B/></u:p>', 'already has its one object'],
  ['<u:p rdf:resource="urn:o">text</u:p>', 'already has its one object'],
  ['<u:p rdf:resource="urn:o" rdf:datatype="urn:t"/>', 'not a literal'],
  ['<u:p colour="red"/>', 'colour has no namespace'],
  ['<u:p nodeID="n"/>', 'Write rdf:nodeID'],
  ['<u:p rdf:resource=" urn:o"/>', 'starts with white space'],
  ['<p>x</p>', '<p> has no namespace'],
  ['<u:p rdf:resource="o"/>', 'Give a base'],
  ['<u:p rdf:resource="urn:a b"/>', 'holds a space'],
  ['<u:p></u:q>', 'not well-formed XML'],
])('the error in %j names the file, line and cause', async (properties, cause) => {
  const declarations = '<!ENTITY file SYSTEM "other.xml"><!ENTITY loop "&loop;"><!ENTITY markup "<b/>">';
  const error = await failure(read(about(properties, declarations), { format, name: 'a.rdf' }));
  expect(error.code).toBe('SYNTAX');
  expect(error.message).toMatch(/^a\.rdf:2: /);
  expect(error.message).toContain(cause);
});

test.each(['<!ATTLIST u:p xml:lang CDATA "en">', '<!ENTITY % more SYSTEM "other.dtd"> %more;'])(
  'the declaration %s is refused, since to ignore it could change the data',
  async (declarations) => {
    expect((await failure(read(about('', declarations), { format }))).message).toContain('applies no');
  },
);

test('a file that is cut anywhere says that it may be truncated', async () => {
  const text = about('<u:p>a&amp;b</u:p><!--c-->');
  for (let length = 0; length < text.length; length++) {
    expect((await failure(read(text.slice(0, length), { format }))).message).toContain('truncated');
  }
});
