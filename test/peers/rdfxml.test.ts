/** RDFLib, rapper and Oxigraph read Quadrat's RDF/XML. */
import { parse } from 'oxigraph';
import { expect, test } from 'vitest';
import { blank, iri, lang, type Quad, quad, triple, typed } from '../../src/index.ts';
import { toQuad } from '../../src/value/convert.ts';
import { read, write } from '../format/documents.ts';
import { expectSameDataset } from '../format/graphs.ts';
import { ex } from '../support.ts';
import { findPeer, type Peer, pythonWith, runPeer } from './peer.ts';

const RAPPER: Peer = { name: 'rapper', commands: ['rapper'], probe: ['--version'] };
const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const BASE = 'http://base.example/a/b?c';

const RAPPER_ARGUMENTS = ['-q', '-w', '-i', 'rdfxml', '-o', 'ntriples', '-', BASE];
const RDFLIB_SCRIPT = `
import sys, rdflib
rdflib.NORMALIZE_LITERALS = False
graph = rdflib.Graph().parse(data=sys.stdin.buffer.read(), format='xml', publicID='${BASE}')
sys.stdout.buffer.write(graph.serialize(format='nt', encoding='utf-8'))
`;

const TEXTS = ['', ' ', ' a ', '\n', 'a\r\nb\rc\td', '\x7f\x85\u2028', '<a> &amp; ]]> "\'', 'ø€𝄞\ufeff'];
const IRIS = [
  'http://t.example/a?',
  'HTTP://T.example/a',
  'http:a',
  'file:/a',
  "http://t.example/?a&b='/../'#",
];
const PREDICATES = [
  ...['p', '1a', 'a.b-c', 'ø', '名前', 'înălțime', 'a%20b', 'caf%C3%A9', '?a&b=c', 'xmlns'].map(ex),
  ...['urn:p', `${RDF}_1`, `${RDF}value`, 'http://www.w3.org/2000/xmlns/ab'].map((text) => iri(text)),
];
const TYPES = [ex('Tree'), ex('1'), ...['Seq', 'Description', 'li', 'RDF'].map((name) => iri(RDF + name))];

const AWKWARD: Quad[] = [
  ...TEXTS.flatMap((text) => [text, lang(text, 'pt-br'), typed(text, ex('type'))]).map((object) =>
    quad(ex('s'), ex('text'), object),
  ),
  quad(ex('s'), ex('markup'), typed("<b  a='1'/><unclosed>", `${RDF}XMLLiteral`)),
  ...IRIS.flatMap((text) => [quad(iri(text), ex('p'), iri(text)), quad(ex('s'), ex('p'), typed('1', text))]),
  ...PREDICATES.map((predicate) => quad(ex('s'), predicate, 1)),
  ...TYPES.map((type, at) => quad(ex(`typed${at}`), iri(`${RDF}type`), type)),
  ...['a', '0', '_0', '_5F_0', 'a·b', '𝄞'].map((label, at) => quad(blank(label), ex(`p${at}`), blank('0'))),
];

const QUOTING = [
  quad(ex('s'), ex('p'), triple(blank('a'), ex('q'), triple(ex('s'), ex('r'), lang('x', 'en')))),
];

const xmlOf = (quads: readonly Quad[]): Promise<string> =>
  write(quads, { format: 'rdfxml', prefixes: { '': 'http://t.example/', xml: 'urn:', bad: 'urn:a##' } });

test.for([
  ['RDFLib', pythonWith('rdflib'), ['-c', RDFLIB_SCRIPT]],
  ['rapper', RAPPER, RAPPER_ARGUMENTS],
] as const)('%s reads awkward terms exactly, and fails on a triple term', async ([, peer, args], context) => {
  const command = findPeer(context, peer);
  expectSameDataset(await read(runPeer(command, args, await xmlOf(AWKWARD))), AWKWARD);
  const quoting = await xmlOf(QUOTING);
  expect(() => runPeer(command, args, quoting)).toThrow('failed');
});

test('Oxigraph reads awkward terms and triple terms exactly', async () => {
  const quads = [...AWKWARD, ...QUOTING];
  const theirs = parse(await xmlOf(quads), { format: 'application/rdf+xml', base_iri: BASE });
  expectSameDataset(
    [...theirs].map((one) => toQuad(one)),
    quads,
  );
});
