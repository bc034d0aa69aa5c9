import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type LoadOptions, open } from '../../src/index.ts';
import { anyQuad } from '../arbitraries.ts';
import { contentOf, failureOf, holds } from '../support.ts';
import { cut, lineOf, read } from './documents.ts';
import { Speller } from './spelling.ts';

const TRIPLE = '<urn:s> <urn:p> "o" .\n';
const QUAD = '<urn:s> <urn:p> "o" <urn:g> .\n';
const JSON_LD = '{"@id": "urn:s", "urn:p": "o"}';
const RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"';
const RDF_XML = `<rdf:RDF ${RDF}><rdf:Description rdf:about="urn:s"><p xmlns="urn:">o</p></rdf:Description></rdf:RDF>`;

async function load(text: string, options: LoadOptions) {
  const outcomes = [];
  for (const size of [1, 100_000]) {
    const [store, warnings] = [await open(), [] as string[]];
    const onWarning = ({ message }: { message: string }) => warnings.push(message);
    await store.load(cut(Buffer.from(text, 'latin1'), [size]), { ...options, onWarning });
    outcomes.push({ quads: await contentOf(store), warnings });
  }
  expect(outcomes[0]).toEqual(outcomes[1]);
  return outcomes[0];
}

describe.each([undefined, 'a', 'a.txt', 'a.owl', 'a.ttl', 'a.nt', 'a.nq.gz', 'a.json', 'a.trig'])(
  'named %s',
  (name) => {
    test.each([
      ['N-Triples', TRIPLE, TRIPLE],
      ['N-Quads', `# a dump\n${QUAD}`, QUAD],
      ['Turtle', '\xef\xbb\xbf# a note\r\n\r\n@prefix u: <urn:> .\r\nu:s u:p "o" .', TRIPLE],
      ['Turtle without directives', '<urn:s> <urn:p> "o" ;\n.', TRIPLE],
      ['Turtle with a subject on its own line', '<urn:s>\n  <urn:p> "o" .', TRIPLE],
      [
        'Turtle after a long licence',
        `${'# Free to use.\n'.repeat(500)}PREFIX u: <urn:> u:s u:p "o" .`,
        TRIPLE,
      ],
      ['TriG', '<urn:g> { <urn:s> <urn:p> "o" }', QUAD],
      ['JSON-LD', `\n[ ${JSON_LD} ]`, TRIPLE],
      ['a lone script', `<script type="application/ld+json">${JSON_LD}</script>`, TRIPLE],
      ['RDF/XML', `<?xml version="1.0"?>\n${RDF_XML}`, TRIPLE],
      ['RDF/XML without a declaration', `<!-- a note -->\n${RDF_XML}`, TRIPLE],
    ])('%s is read as what it is', async (_, text, line) => {
      expect((await load(text, { name })).quads).toEqual([line]);
    });
  },
);

test('no spelling of N-Quads is taken for another format', async () => {
  const choices = fc.array(fc.nat(59), { minLength: 7 });
  const property = fc.asyncProperty(fc.array(anyQuad, { maxLength: 4 }), choices, async (quads, choices) => {
    for (const text of [quads.map(lineOf).join(''), new Speller(choices).document(quads)])
      expect(await read(text, { format: undefined })).toEqual(quads);
  });
  await holds(property, 1000);
});

test.each([4090, 32_740, 40_000])('nor is a line of %i bytes, which is seen only in part', async (length) => {
  for (let more = 0; more < 30; more++) {
    const line = `<urn:s> <urn:p> "${'a; [ :b'.repeat(length).slice(0, length + more - 30)}"^^<urn:t> _:g .\n`;
    expect((await read(line + QUAD, { format: undefined })).map(lineOf)).toEqual([line, QUAD]);
  }
});

test('a name that misleads is mentioned, and one that is right or says nothing is not', async () => {
  const text = '@prefix u: <urn:> . u:s u:p "o" .';
  expect((await load(text, { name: 'a.owl' })).warnings).toEqual([
    'a.owl: Read as Turtle, which is what it holds, though its name says RDF/XML.',
  ]);
  for (const name of ['a.ttl', 'a.trig', 'a.txt']) expect((await load(text, { name })).warnings).toEqual([]);
});

test.each([
  ['rdfxml', '@prefix u: <urn:> . u:s u:p "o" .', 'give the format turtle'],
  ['jsonld', '@prefix u: <urn:> . u:s u:p "o" .', 'give the format turtle'],
  ['turtle', RDF_XML, 'give the format rdfxml'],
  ['turtle', '<urn:g> { <urn:s> <urn:p> "o" }', 'give the format trig'],
  ['ntriples', QUAD, 'give the format nquads'],
])('the given format %s stands', async (format, text, advice) => {
  expect((await failureOf(load(text, { format }))).message).toContain(advice);
});

test('a dirty first line does not make a lenient load of lines take them for Turtle', async () => {
  for (const first of ['Dumped on 3 June', '<urn:s> <urn:p>', '<urn:s> <urn:p> <a b> .'])
    expect((await load(`${first}\n${QUAD}`, { lenient: true })).quads).toEqual([QUAD]);
});

test("a page's charset is honoured", async () => {
  const page = '<!DOCTYPE html><meta charset="windows-1252"><script type="application/ld+json">';
  expect((await load(`${page}{"@id": "urn:s", "urn:p": "\x80"}</script>`, {})).quads).toEqual([
    '<urn:s> <urn:p> "€" .\n',
  ]);
});

describe.each([false, true])('with lenient %s', (lenient) => {
  test.each([
    [
      'OWL/XML',
      `<?xml version="1.0"?><!DOCTYPE Ontology [<!ENTITY a "b>">]><Ontology xmlns="http://www.w3.org/2002/07/owl#" ${RDF}><Declaration/></Ontology>`,
    ],
    ["OWL's functional syntax", '# trees\nPrefix(:=<https://example.org/trees#>)\nOntology()'],
    ["OWL's Manchester syntax", 'Prefix: : <https://example.org/trees#>\nClass: Oak'],
    ['an OBO ontology', 'format-version: 1.2\n\n[Term]\nid: X:1'],
    ['a SPARQL query', 'PREFIX : <urn:x:>\nSELECT ?s { ?s ?p ?o }'],
    ['a SPARQL update', 'INSERT DATA { <urn:s> <urn:p> 1 }'],
    ['a ShEx schema', 'PREFIX : <urn:x:>\n:Tree {\n  :name xsd:string ;\n}'],
    ['TriX', '<TriX xmlns="http://www.w3.org/2004/03/trix/trix-1/"><graph/></TriX>'],
    ['an Atom feed', '<feed xmlns="http://www.w3.org/2005/Atom"><title/></feed>'],
    ['an SVG image', '<s:svg xmlns:s="http://www.w3.org/2000/svg"/>'],
    ['an XML Schema', '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"/>'],
    ['an HTML page', '<!DOCTYPE html>\n<title>Not found</title>'],
    ["a server's error message", '404: Not Found'],
    ['an Excel or other Office file', `PK\x03\x04${'\0'.repeat(26)}[Content_Types].xml`],
    ['a PDF document', '%PDF-1.7\n'],
    ['HDT', '$HDT\x01<http://purl.org/HDT/hdt#HDTv1>'],
    ['not RDF in any format', 'Dear reader\nthis is a letter.'],
  ])('%s is refused by name', async (what, text) => {
    const error = await failureOf(load(text, { name: 'trees.owl', lenient }));
    expect(error).toMatchObject({
      code: 'SYNTAX',
      message: expect.stringContaining(`trees.owl:1: This is ${what}`),
    });
  });
});

test.each(['a.owl', 'a.jsonld', 'a.html'])('an empty %s is called that', async (name) => {
  expect((await failureOf(load('\r\n', { name }))).message).toContain('The file is empty');
});

test('a table without a name is pointed to its format, unless a map or a base shows it', async () => {
  const table = 'id,name\n1,o\n';
  for (const options of [{}, { format: 'turtle', lenient: true }])
    expect((await failureOf(load(table, options))).message).toContain('Give the format csv');
  expect(await (await open()).load(table, { base: 'urn:' })).toMatchObject({ added: 2 });
  expect((await load(table, { map: 'CONSTRUCT { <urn:s> <urn:p> ?name } {}' })).quads).toEqual([TRIPLE]);
});

test.each([
  'PREFIX select: <urn:> select:s select:p "o" .',
  'PREFIX Ontology: <urn:>\nPREFIX u: <urn:>\nOntology:s u:p "o" .',
  `<owl:Ontology xmlns:owl="http://www.w3.org/2002/07/owl#" ${RDF} rdf:about="urn:s"><p xmlns="urn:">o</p></owl:Ontology>`,
])('RDF that only looks like something else loads: %j', async (text) => {
  expect((await load(text, {})).quads).toContain(TRIPLE);
});
