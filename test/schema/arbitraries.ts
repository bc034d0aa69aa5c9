/** An entity with every kind of field and every modifier, and random objects of it. */
import fc from 'fast-check';
import { compareValues, lang, type Value } from '../../src/index.ts';
import { entity, field, type Json, type Valid } from '../../src/schema/index.ts';
import { anyIri, anyValue } from '../arbitraries.ts';
import { ex } from '../support.ts';

const Site = entity(null, {
  label: field.string(ex('label')),
  photo: field.bytes(ex('photo')).optional(),
  depths: field.float(ex('depths')).list(),
});

const Keeper = entity(ex('Keeper'), { name: field.string(ex('name')) });

export const Specimen = entity(ex('Specimen'), {
  string: field.string(ex('string')),
  lang: field.lang(ex('lang')),
  int: field.int(ex('int')),
  bigint: field.bigint(ex('bigint')),
  float: field.float(ex('float')),
  decimal: field.decimal(ex('decimal')),
  bool: field.bool(ex('bool')),
  time: field.time(ex('time')),
  date: field.date(ex('date')),
  bytes: field.bytes(ex('bytes')),
  iri: field.iri(ex('iri')),
  enum: field.enum(ex('enum'), ['seed', 'leaf', 'no']),
  json: field.json(ex('json')),
  value: field.value(ex('value')),
  note: field.string(ex('note')).optional(),
  rank: field.int(ex('rank')).default(3),
  tags: field.string(ex('tag')).set(),
  scores: field.int(ex('scores')).list(),
  chunks: field.bytes(ex('chunks')).list(),
  values: field.value(ex('values')).list(),
  keeper: field.link(ex('keeper'), Keeper).optional(),
  finders: field.link(ex('found'), Keeper).set().inverse(),
  site: field.embed(ex('site'), Site).optional(),
  route: field.embed(ex('route'), Site).list(),
});

const anyText = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 8 }),
  fc.constantFrom('', 'no', 'null', '007', '2031-03-04', 'BwcA', '__proto__', ' a\r\n"\\\0 '),
);

const anyInt = fc.oneof(fc.integer({ min: -2, max: 2 }), fc.maxSafeInteger());
const anyBytes = fc.uint8Array({ maxLength: 80 });
const few = <T>(item: fc.Arbitrary<T>): fc.Arbitrary<T[]> => fc.array(item, { maxLength: 4 });

/** A plain object in which the `optional` keys may be absent. */
function shaped<T extends object, Optional extends keyof T = never>(
  model: { [Key in keyof T]: fc.Arbitrary<T[Key]> },
  ...optional: Optional[]
): fc.Arbitrary<Omit<T, Optional> & Partial<T>> {
  const requiredKeys = (Object.keys(model) as (keyof T)[]).filter(
    (key) => !optional.includes(key as Optional),
  );
  return fc.record(model, { requiredKeys, noNullPrototype: true }) as fc.Arbitrary<T>;
}

function jsonNestedTo(depth: number): fc.Arbitrary<Json> {
  const flat = fc.oneof(
    anyText,
    fc.constantFrom(null, true, false),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
  );
  if (depth === 0) return flat;
  const inner = jsonNestedTo(depth - 1);
  return fc.oneof(flat, few(inner), few(fc.tuple(anyText, inner)).map(Object.fromEntries));
}

const anySite = shaped({ label: anyText, photo: anyBytes, depths: few(fc.double()) }, 'photo');

const keeperNamed = (id: string) => anyText.map((name) => ({ id: ex(id).value, name }));

const hasBlank = (value: Value): boolean =>
  value.kind === 'blank' ||
  (value.kind === 'triple' && (hasBlank(value.value.subject) || hasBlank(value.value.object)));

/** A blank node gets a new label when its dump is loaded, so there are none. */
const anyLastingValue = anyValue.filter((value) => !hasBlank(value));

/** Every object has an id, and each set is in the order in which it is loaded. */
export const anySpecimen: fc.Arbitrary<Valid<typeof Specimen> & { id: string }> = shaped(
  {
    id: anyIri.map(({ value }) => value),
    string: anyText,
    lang: fc
      .tuple(anyText, fc.constantFrom('en', 'pt-br'), fc.constantFrom(undefined, 'rtl' as const))
      .map((parts) => lang(...parts)),
    int: anyInt,
    bigint: fc.oneof(anyInt.map(BigInt), fc.bigInt()),
    float: fc.oneof(fc.double(), fc.constantFrom(0, -0, 7, Number.NaN, Infinity, -Infinity)),
    decimal: fc.stringMatching(/^[+-]?\d{1,25}(\.\d{1,25})?$/),
    bool: fc.boolean(),
    time: fc.date({ noInvalidDate: true }),
    date: fc
      .tuple(fc.integer({ min: -99_999, max: 99_999 }), fc.constantFrom('', 'Z', '+09:00'))
      .map(([day, zone]) => new Date(day * 86_400_000).toISOString().slice(0, 10) + zone),
    bytes: anyBytes,
    iri: anyIri.map(({ value }) => value),
    enum: fc.constantFrom('seed' as const, 'leaf' as const, 'no' as const),
    json: jsonNestedTo(2),
    value: anyLastingValue,
    note: anyText,
    rank: anyInt,
    tags: few(anyText).map((tags) => [...new Set(tags)].sort(compareValues)),
    scores: few(anyInt),
    chunks: few(anyBytes),
    values: few(anyLastingValue),
    keeper: keeperNamed('keeper-0'),
    finders: fc
      .tuple(keeperNamed('keeper-1'), keeperNamed('keeper-2'), fc.nat(2))
      .map(([first, second, count]) => [first, second].slice(0, count)),
    site: anySite,
    route: few(anySite),
  },
  'note',
  'keeper',
  'site',
);
