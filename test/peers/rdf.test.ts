/** serdi and RDFLib read what Quadrat writes, and Quadrat reads what they write. */
import fc from 'fast-check';
import { test } from 'vitest';
import { FORMATS, type FormatName } from '../../src/format/formats.ts';
import { blank, bytes, defaultGraph, lang, type Quad, quad, typed } from '../../src/index.ts';
import { read, write } from '../format/documents.ts';
import { expectSameDataset } from '../format/graphs.ts';
import { ex, lineOf, SEED } from '../support.ts';
import { findPeer, type Peer, pythonWith, runPeer } from './peer.ts';

const SERDI: Peer = { name: 'serdi', commands: ['serdi'], probe: ['-v'] };
const RDFLIB = pythonWith('rdflib');

const RDFLIB_NAMES: Partial<Record<FormatName, string>> = {
  ntriples: 'nt',
  jsonld: 'json-ld',
  rdfxml: 'xml',
};

const RDFLIB_CONVERT = `
import sys, rdflib
rdflib.NORMALIZE_LITERALS = False
graph = rdflib.ConjunctiveGraph()
graph.parse(data=sys.stdin.buffer.read(), format=sys.argv[1], publicID=sys.argv[3])
sys.stdout.buffer.write(graph.serialize(format=sys.argv[2], encoding='utf-8'))
`;

/** RDFLib gives the default graph a name. */
const UNNAMED = ex('unnamed');

const prefixes = { t: 'http://t.example/', xsd: 'http://www.w3.org/2001/XMLSchema#' };

/** RDF 1.1, with only the characters that XML can hold too. */
function sample(holdsGraphs: boolean): Quad[] {
  // No b, f, n, r or t: after an escaped backslash, RDFLib's reader of N-Triples takes them for escapes.
  const text = fc.string({ unit: fc.constantFrom(...'ax "\'\\\n\t<>&#ø€𝄞') });
  const name = fc.constantFrom('a', 'b', 'ø', 'c.d', 'e/f', 'g%20h', 'i#j').map(ex);
  const resource = fc.oneof(name, fc.constantFrom(blank('x'), blank('y')));
  const object = fc.oneof(
    resource,
    text,
    text.map((value) => lang(value, 'pt-br')),
    text.map((value) => typed(value, ex('type'))),
    fc.uint8Array({ minLength: 1 }).map((array) => bytes(array)),
    fc.bigInt(),
    fc.boolean(),
  );
  const graph = holdsGraphs ? fc.constantFrom(defaultGraph, ex('g'), ex('h')) : fc.constant(defaultGraph);
  const parts = fc.tuple(resource, fc.constantFrom(ex('p'), ex('q')), object, graph);
  const quads = fc.sample(parts, { seed: SEED, numRuns: 120 }).map((terms) => quad(...terms));
  return [...new Map(quads.map((one) => [lineOf(one), one])).values()];
}

/** Each pair is the format that the peer reads, and the one that it writes. */
test.for([
  ['ntriples', 'turtle'],
  ['turtle', 'ntriples'],
  ['nquads', 'trig'],
  ['trig', 'nquads'],
] as const)('serdi turns our %s into %s of the same dataset', async ([from, to], context) => {
  const serdi = findPeer(context, SERDI);
  const quads = sample(FORMATS[from].holdsGraphs);
  const theirs = runPeer(serdi, ['-i', from, '-o', to, '-'], await write(quads, { format: from, prefixes }));
  expectSameDataset(await read(theirs, { format: to }), quads);
});

// RDFLib's own TriG is left out: it splits a blank node that two graphs share.
test.for([
  ['ntriples', 'turtle'],
  ['turtle', 'rdfxml'],
  ['nquads', 'jsonld'],
  ['jsonld', 'nquads'],
  ['trig', 'nquads'],
] as const)('RDFLib turns our %s into %s of the same dataset', async ([from, to], context) => {
  const python = findPeer(context, RDFLIB);
  const quads = sample(FORMATS[from].holdsGraphs);
  const formats = [from, to].map((format) => RDFLIB_NAMES[format] ?? format);
  const ours = await write(quads, { format: from, prefixes });
  const theirs = await read(runPeer(python, ['-c', RDFLIB_CONVERT, ...formats, UNNAMED.value], ours), {
    format: to,
  });
  const isUnnamed = ({ graph }: Quad): boolean => graph.kind === 'iri' && graph.value === UNNAMED.value;
  expectSameDataset(
    theirs.map((one) => (isUnnamed(one) ? { ...one, graph: defaultGraph } : one)),
    quads,
  );
});
