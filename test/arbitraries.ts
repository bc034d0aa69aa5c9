/** Generators of valid values and quads, with a bias to the awkward ones. */
import fc from 'fast-check';
import { blank, bool, bytes, float, int, iri, lang, string, time, typed } from '../src/value/construct.ts';
import { quad, triple } from '../src/value/convert.ts';
import {
  type BlankValue,
  defaultGraph,
  type IriValue,
  type Literal,
  type Quad,
  type Resource,
  type Value,
} from '../src/value/value.ts';
import { DATATYPE, XSD } from '../src/value/xsd/datatypes.ts';

function oneOf(characters: string): fc.Arbitrary<string> {
  return fc.constantFrom(...characters);
}

const anyCharacter = fc.string({ unit: 'binary', minLength: 1, maxLength: 1 });

const anyText = fc.string({
  unit: fc.oneof(
    oneOf('abu 01'),
    oneOf('"\'\\\n\r\t\b\f\0\x1f\x7f<>#.@^_:\x85\u2028\ufeff\ufffd\ufffe\uffffø€𝄞'),
    anyCharacter,
  ),
});

const iriCharacter = fc.oneof(
  { weight: 4, arbitrary: oneOf("ab01/.#?:%_-~@()',;=&\x7fø€𝄞\ufeff\uffff") },
  anyCharacter.filter((character) => !/[\0- <>"{}|^`\\]/.test(character)),
);

/** Often one of a few, so that quads share terms. */
export const anyIri: fc.Arbitrary<IriValue> = fc
  .oneof(
    oneOf('abcd').map((name) => `http://t.example/${name}`),
    fc
      .tuple(
        fc.constantFrom('http://t.example/', 'urn:x:', 'ex:', 'A+1.-:'),
        fc.string({ unit: iriCharacter }),
      )
      .map((parts) => parts.join('')),
  )
  .map((text) => iri(text));

const anyBlank: fc.Arbitrary<BlankValue> = fc
  .tuple(oneOf('ab0_é𝄞'), fc.array(fc.constantFrom(...'aZ9_-·é\u0301𝄞', '.a', '.-'), { maxLength: 3 }))
  .map(([first, rest]) => blank(first + rest.join('')));

const anyResource: fc.Arbitrary<Resource> = fc.oneof({ weight: 2, arbitrary: anyIri }, anyBlank);

const anyLang = fc
  .tuple(
    anyText,
    fc.constantFrom('en', 'fr', 'pt-BR', 'zh-Hant-TW', 'de-1996', 'x-a'),
    fc.constantFrom(undefined, 'ltr' as const, 'rtl' as const),
  )
  .map(([text, tag, direction]) => lang(text, tag, direction));

/** Spellings that a native kind would write, and ones that are just off. */
const nearlyNative = fc.constantFrom(
  ...['', '0', '-0', '7', '007', '+7', '-7', '-', '1.5', '1.50', '1E0', '1e+21', 'INF', 'NaN'],
  ...['true', 'TRUE', '/wD+gA==', '/wD+ gA==', '2031-03-04T05:06:07Z', '2031-03-04T05:06:07.50+09:00'],
);

const anyDatatype = fc.oneof(
  fc.constantFrom(DATATYPE.integer, DATATYPE.double, DATATYPE.boolean, DATATYPE.dateTime),
  fc.constantFrom(DATATYPE.base64Binary, DATATYPE.decimal, DATATYPE.string, `${XSD}short`),
  anyIri.map(({ value }) => value),
);

const anyLiteral: fc.Arbitrary<Literal> = fc.oneof(
  anyText.map((text) => string(text)),
  anyLang,
  fc.tuple(fc.oneof(nearlyNative, anyText), anyDatatype).map(([text, datatype]) => typed(text, datatype)),
  fc.uint8Array().map((array) => bytes(array)),
  fc.oneof(fc.integer({ min: -20, max: 20 }), fc.bigInt()).map((number) => int(number)),
  fc.double().map((number) => float(number)),
  fc.boolean().map((flag) => bool(flag)),
  fc.date({ noInvalidDate: true }).map((date) => time(date)),
);

function valueNestedTo(depth: number): fc.Arbitrary<Value> {
  const flat = fc.oneof(anyResource, { weight: 3, arbitrary: anyLiteral });
  if (depth === 0) return flat;
  const nested = fc.tuple(anyResource, anyIri, valueNestedTo(depth - 1)).map((parts) => triple(...parts));
  return fc.oneof({ weight: 7, arbitrary: flat }, nested);
}

/** A value of any kind, nested triple terms included. */
export const anyValue: fc.Arbitrary<Value> = valueNestedTo(3);

/** Half of these are in the default graph. */
export const anyQuad: fc.Arbitrary<Quad> = fc
  .tuple(anyResource, anyIri, anyValue, fc.oneof(fc.constant(defaultGraph), anyResource))
  .map((parts) => quad(...parts));
