/** Random TriG in every spelling, and `n3` as the model of what it means. */
import fc from 'fast-check';
import { Parser } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { blank, formatValue, iri, type Quad, quad, triple, type Value } from '../../src/index.ts';
import { toQuad } from '../../src/value/convert.ts';
import { toRdfQuad } from '../../src/value/rdfjs.ts';
import { lineOf } from './documents.ts';

export const BASE = 'http://t.example/a/b';

export function readByN3(text: string): Quad[] {
  return new Parser({ format: 'application/trig', baseIRI: BASE }).parse(text).map(toQuad);
}

/** `rdf-isomorphic` stumbles over some characters in a triple term, so each other term becomes a plain IRI. */
function plain(value: Value): Value {
  if (value.kind === 'blank') return blank(Buffer.from(value.value).toString('hex'));
  if (value.kind !== 'triple') return iri(`urn:${Buffer.from(formatValue(value)).toString('hex')}`);
  const { subject, predicate, object } = value.value;
  return triple(plain(subject), plain(predicate), plain(object));
}

export function sameQuads(a: readonly Quad[], b: readonly Quad[]): boolean {
  const terms = (quads: readonly Quad[]) =>
    [...new Map(quads.map((each) => [lineOf(each), each])).values()].map(
      ({ subject, predicate, object, graph }) =>
        toRdfQuad(
          quad(
            plain(subject),
            plain(predicate),
            plain(object),
            graph.kind === 'default' ? graph : plain(graph),
          ),
        ),
    );
  return isomorphic(terms(a), terms(b));
}

const oneOf = (words: string) => fc.constantFrom(...words.trim().split(/\s+/));
const space = fc.constantFrom(' ', ' ', ' ', '\n', '\r\n', '\r', '\t', ' # "a <b . é\n', '\n\n  ');
const spaced = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc
    .tuple(...parts.flatMap((part) => [typeof part === 'string' ? fc.constant(part) : part, space]))
    .map((all) => all.join(''));
const several = (part: fc.Arbitrary<string>, between: string, minLength = 1) =>
  fc.array(part, { minLength, maxLength: 2 }).map((all) => all.join(between));

const anyIri =
  oneOf(String.raw`<urn:a> <http://t.example/é#x> <c> <../d> <#e> <> </f?g> <urn:\u0041> : :a p:a p: p:1
  p:a.b p:a:b p:é p:a%20b p:a\.  p:\~a\/b é.é:a- true:a a:a`);
const label = fc.oneof(anyIri, anyIri, oneOf('_:a _:1 _:a.b _:é-'));
const quoted = fc
  .tuple(
    oneOf(`" ' """ '''`),
    fc.array(oneOf(String.raw`a é 𝄞 . # < ; \n \" \' \\ \u00e9 \U0001D11E`), { maxLength: 4 }),
    fc.constantFrom('', '\n', '\r\n', '" ', "'' "),
  )
  .map(([quote, text, raw]) => quote + (quote.length === 3 ? raw : '') + text.join('') + quote);
const suffix = fc.oneof(fc.constant(''), oneOf('@en @EN-gb @ar--rtl ^^p:t ^^<t> ^^xsd:string ^^xsd:integer'));
const literal = fc.oneof(
  fc.tuple(quoted, suffix).map((parts) => parts.join('')),
  oneOf('0 7 -7 +7 007 1.50 -.5 1e3 1.E-3 .5e+0 1.5E2 true false "7"^^xsd:integer "aGk="^^xsd:base64Binary'),
);
const verb = fc.oneof(anyIri, fc.constant('a'));
const rarely = <Item>(usual: fc.Arbitrary<Item>, ...rare: fc.Arbitrary<Item>[]) =>
  fc.oneof({ maxDepth: 2, depthIdentifier: 'trig' }, { arbitrary: usual, weight: 2 * rare.length }, ...rare);

const { triples } = fc.letrec<Record<string, string>>((tie) => ({
  tripleTerm: spaced('<<(', label, verb, rarely(fc.oneof(label, literal), tie('tripleTerm')), ')>>'),
  reified: spaced(
    '<<',
    label,
    verb,
    fc.oneof(label, literal),
    fc.oneof(fc.constant(''), spaced('~', label)),
    '>>',
  ),
  // After a triple term in a list, `n3` forgets the graph.
  list: spaced(
    '(',
    several(
      tie('object').filter((item) => !item.includes('<<')),
      ' ',
      0,
    ),
    ')',
  ),
  node: spaced('[', tie('properties'), ']'),
  object: rarely(
    fc.oneof(label, literal, fc.constant('[ ]')),
    tie('list'),
    tie('node'),
    tie('tripleTerm'),
    tie('reified'),
  ),
  properties: several(spaced(verb, several(spaced(tie('object')), ', ')), ';; '),
  triples: fc.oneof(
    spaced(
      rarely(label, tie('node'), tie('list'), tie('reified')),
      tie('properties'),
      fc.constantFrom('', ';'),
    ),
    spaced(
      label,
      verb,
      fc.oneof(label, literal),
      fc.oneof(fc.constant(''), spaced('~', label)),
      '{|',
      verb,
      literal,
      '|}',
    ),
    tie('node'),
  ),
}));

const directive = fc.constantFrom(
  '@prefix p: <urn:other:> .',
  'prefix p: <x#>',
  '@base <c/> .',
  'BASE <http://u.example/>',
);
const graph = spaced(
  fc.oneof(fc.constant(''), label, spaced('GRAPH', label)),
  '{',
  several(triples, '. ', 0),
  '}',
);
const PROLOGUE =
  '@prefix : <urn:x:> . PREFIX p: <http://t.example/p/> PREFIX é.é: <urn:é:> PREFIX true: <urn:true:> PREFIX a: <urn:a:>\n' +
  'PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n';

export const anyTrig = fc
  .array(fc.oneof(spaced(triples, '.'), spaced(triples, '.'), graph, spaced(directive)), { maxLength: 4 })
  .map((statements) => PROLOGUE + statements.join(''));
