/** Random data with cycles of blank nodes and with shared and broken lists, and outside readers of it. */
import type * as RDF from '@rdfjs/types';
import fc from 'fast-check';
// @ts-expect-error The package has no types.
import jsonld from 'jsonld';
import { Parser } from 'n3';
import { RdfXmlParser } from 'rdfxml-streaming-parser';
import { FORMATS, type FormatName } from '../../src/format/formats.ts';
import { RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE } from '../../src/format/jsonld/vocabulary.ts';
import {
  blank,
  defaultGraph,
  formatValue,
  iri,
  lang,
  type Quad,
  quad,
  string,
  triple,
  typed,
  type Value,
} from '../../src/index.ts';
import { toQuad } from '../../src/value/convert.ts';
import { DATATYPE } from '../../src/value/xsd/datatypes.ts';
import { collect, ex, lineOf } from '../support.ts';
import { expectSameDataset } from './graphs.ts';

const anyBlank = fc.nat(5).map((number) => blank(`n${number}`));
const anyName = fc
  .constantFrom('a', 'b', 'A', 'B', 'p', '', 'ø', '1', 'c.d', 'e.', 'f/g', 'h%20i', '#j', '@id', 'id', 'k:l')
  .map(ex);
const anyResource = fc.oneof({ weight: 2, arbitrary: anyBlank }, anyName);
const anyPredicate = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom('p', 'q', 'r', 'type').map(ex) },
  fc.constantFrom(RDF_TYPE, RDF_TYPE, RDF_FIRST, RDF_REST),
);

const anyText = fc.string({
  unit: fc.constantFrom(...'a "\'\\\n\r\t<&@ø𝄞', '"""', 'long '.repeat(9)),
  maxLength: 5,
});

const anyTyped = fc
  .tuple(
    fc.constantFrom(
      '0',
      '7',
      '-7',
      '01',
      '+1',
      '1.',
      '1.50',
      '.5',
      '1E0',
      '1e+21',
      '9007199254740993',
      'true',
      '',
    ),
    fc.constantFrom(DATATYPE.integer, DATATYPE.decimal, DATATYPE.double, DATATYPE.boolean, ex('A').value),
  )
  .map(([text, datatype]) => typed(text, datatype));

function anyObject(format: FormatName): fc.Arbitrary<Value> {
  const directions = format === 'rdfxml' ? [undefined] : [undefined, undefined, 'rtl' as const];
  const flat = fc.oneof(
    { weight: 5, arbitrary: anyResource },
    fc.constant(RDF_NIL),
    anyText.map((text) => string(text)),
    anyTyped,
    fc
      .tuple(anyText, fc.constantFrom('en', 'de-ch'), fc.constantFrom(...directions))
      .map((parts) => lang(...parts)),
  );
  if (format === 'jsonld') return flat;
  return fc.oneof(
    { weight: 12, arbitrary: flat },
    fc.tuple(anyResource, anyPredicate, flat).map((parts) => triple(...parts)),
  );
}

/** Distinct quads that the format can hold. Other statements refer to the cells of lists, and describe them. */
export function anyKnots(format: FormatName): fc.Arbitrary<Quad[]> {
  const anyGraph = FORMATS[format].holdsGraphs
    ? fc.oneof(
        { weight: 8, arbitrary: fc.constant(defaultGraph) },
        fc.constantFrom(ex('g'), ex('a'), blank('n0')),
      )
    : fc.constant(defaultGraph);
  const anyCell = fc.tuple(fc.nat(2), fc.nat(2)).map(([list, at]) => blank(`l${list}_${at}`));
  const orCell = <Other>(other: fc.Arbitrary<Other>) => fc.oneof({ weight: 12, arbitrary: other }, anyCell);
  const object = orCell(anyObject(format));
  const statement = fc
    .tuple(orCell(anyResource), anyPredicate, object, anyGraph)
    .map((parts) => quad(...parts));
  const list = fc.record({
    owner: fc.option(fc.tuple(anyResource, anyPredicate), { freq: 5 }),
    items: fc.array(object, { minLength: 1, maxLength: 3 }),
    end: fc.oneof({ weight: 5, arbitrary: fc.constant(RDF_NIL) }, anyCell, fc.option(anyResource)),
    graph: anyGraph,
  });
  return fc
    .tuple(fc.array(statement, { maxLength: 10 }), fc.array(list, { maxLength: 3 }))
    .map(([statements, lists]) => {
      const cells = lists.flatMap(({ owner, items, end, graph }, number) => {
        const cell = (at: number) => blank(`l${number}_${at}`);
        const links = items.flatMap((item, at) => {
          const next = at + 1 < items.length ? cell(at + 1) : end;
          return [
            quad(cell(at), RDF_FIRST, item, graph),
            ...(next ? [quad(cell(at), RDF_REST, next, graph)] : []),
          ];
        });
        return owner ? [quad(...owner, cell(0), graph), ...links] : links;
      });
      return [...new Map([...statements, ...cells].map((one) => [lineOf(one), one])).values()];
    });
}

/** `rdf-isomorphic` cannot take some characters within a triple term, so its ground terms are spelled in hex. */
function plain(value: Value, isQuoted = false): Value {
  if (value.kind === 'triple') {
    const { subject, predicate, object } = value.value;
    return triple(plain(subject, true), plain(predicate, true), plain(object, true));
  }
  return isQuoted && value.kind !== 'blank'
    ? iri(`hex:${Buffer.from(formatValue(value)).toString('hex')}`)
    : value;
}

export function expectSameKnots(actual: readonly Quad[], expected: readonly Quad[]): void {
  const comparable = (one: Quad): Quad => ({ ...one, object: plain(one.object) });
  expectSameDataset(actual.map(comparable), expected.map(comparable));
}

const KEPT = 'urn:kept:';

/** The conversion of jsonld.js respells doubles and drops directions, so those pass it under another datatype. */
function keepingLiterals(_: string, json: unknown): unknown {
  if (typeof json !== 'object' || json === null || !('@value' in json)) return json;
  const { '@value': value, ...others } = json as Record<string, unknown>;
  if (!('@direction' in others) && others['@type'] !== DATATYPE.double) return json;
  return { '@value': JSON.stringify({ value, ...others }), '@type': KEPT };
}

async function readWithJsonLdJs(text: string, documentLoader?: (url: string) => unknown): Promise<Quad[]> {
  const load = async (url: string) => ({ documentUrl: url, document: await documentLoader?.(url) });
  const expanded = await jsonld.expand(JSON.parse(text), { documentLoader: load });
  const kept = JSON.parse(JSON.stringify(expanded, keepingLiterals));
  const lines = await jsonld.toRDF(kept, { skipExpansion: true, format: 'application/n-quads' });
  return new Parser({ format: 'nquads' }).parse(lines).map((found) => {
    const one = toQuad(found);
    if (one.object.kind !== 'typed' || one.object.datatype !== KEPT) return one;
    const {
      value,
      '@type': type,
      '@language': language,
      '@direction': direction,
    } = JSON.parse(one.object.value);
    return { ...one, object: type ? typed(value, iri(type).value) : lang(value, language, direction) };
  });
}

/** Reads with n3, jsonld.js or rdfxml-streaming-parser. */
export async function readOutside(
  text: string,
  format: FormatName,
  documentLoader?: (url: string) => unknown,
): Promise<Quad[]> {
  if (format === 'jsonld') return readWithJsonLdJs(text, documentLoader);
  const quads: RDF.Quad[] =
    format === 'rdfxml'
      ? await collect<RDF.Quad>(new RdfXmlParser({ validateUri: false }).end(text))
      : new Parser({ format: FORMATS[format].mediaType }).parse(text);
  return quads.map((one) => toQuad(one));
}
