/** Random data, as statements of TriG. */
import type { Dice } from './dice.ts';

export const PROLOGUE = 'PREFIX : <http://t.example/>\nPREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n';

/** The terms that data and queries are made of: few, so that joins hit. */
export interface Vocabulary {
  readonly blanks: readonly string[];
  readonly numbers: readonly string[];
  readonly dates: readonly string[];
  readonly others: readonly string[];
}

export const NODES = [':s0', ':s1', ':s2', ':s3'];
export const GRAPHS = [':g0', ':g1', ':s0'];

/** The objects of `:p` and `:q` are nodes, of `:number` numbers, of `:date` dates, and of `:any` anything. */
export const PREDICATES = [':p', ':q', ':number', ':date', ':any'];

const dateTime = (text: string): string => `"${text}"^^xsd:dateTime`;

/**
 * Terms that every store keeps as written, no two with the same value or text. There is one blank node,
 * since a query cannot put several in a set order.
 */
export const CANONICAL: Vocabulary = {
  blanks: ['_:b0'],
  numbers: ['0', '1', '2', '3', '-1', '1.5', '-0.5', '"2.25"^^xsd:double', '"0.75"^^xsd:float'],
  dates: ['1969-12-31T23:00:00Z', '2020-01-01T00:00:00Z', '2020-01-01T12:00:00.5Z'].map(dateTime),
  others: ['"a"', '"b"', '"ab"', '""', '"c"@en', '"d"@fr'],
};

/** Adds other spellings of the same values, and values with no order. Sums stay exact in any order. */
export const AWKWARD: Vocabulary = {
  blanks: ['_:b0', '_:b1'],
  numbers: [...CANONICAL.numbers, '01', '1.0', '1e0', '"2"^^xsd:short', '-0e0', '"INF"^^xsd:double'],
  dates: [
    ...CANONICAL.dates,
    ...['2020-01-01T01:00:00+01:00', '2020-01-01T06:00:00'].map(dateTime),
    '"2020-01-01"^^xsd:date',
  ],
  others: [
    ...CANONICAL.others,
    ...['"a"@en', '"a"@en--rtl', '"1"', 'true', '"1"^^xsd:boolean', '"x"^^xsd:integer', '"NaN"^^xsd:double'],
    ...['"x"^^:type', '"AQ=="^^xsd:base64Binary', '"01"^^xsd:hexBinary', '<<( :s0 :p 1 )>>'],
  ],
};

export function anyTerm(dice: Dice, { numbers, dates, others }: Vocabulary): string {
  return dice.pick(dice.pick([NODES, NODES, numbers, numbers, dates, others]));
}

/** The triple in the default graph, in named ones, or in both. */
function placed(dice: Dice, triple: string): string[] {
  const named = dice.chance(50) ? dice.some(1, 2, GRAPHS).map((graph) => `${graph} { ${triple} }`) : [];
  return named.length === 0 || dice.chance(60) ? [`${triple} .`, ...named] : named;
}

export function smallData(dice: Dice, vocabulary: Vocabulary): string[] {
  const node = (): string => dice.pick([...NODES, ...vocabulary.blanks]);
  const triple = (): string =>
    `${node()} ${dice.weighted(
      [4, () => `${dice.pick([':p', ':q'])} ${node()}`],
      [3, () => `:number ${dice.pick(vocabulary.numbers)}`],
      [1, () => `:date ${dice.pick(vocabulary.dates)}`],
      [2, () => `:any ${anyTerm(dice, vocabulary)}`],
    )}`;
  return dice.several(20, 50, () => placed(dice, triple())).flat();
}

const LARGE_SUBJECTS = 1500;

/** More quads than a batch holds. Links stay within clusters of four nodes, so closures are small. */
export function largeData(dice: Dice, vocabulary: Vocabulary): string[] {
  const number = (): string =>
    dice.chance(20)
      ? dice.pick(vocabulary.numbers)
      : dice.pick(['N', 'N.5', '"N.125"^^xsd:double']).replace('N', String(dice.below(400) - 200));
  const date = (): string =>
    dice.chance(20)
      ? dice.pick(vocabulary.dates)
      : dateTime(new Date(Date.UTC(2020, 0, 1, dice.below(2000) - 1000)).toISOString().replace('.000', ''));
  const triples = Array.from({ length: LARGE_SUBJECTS }, (_, at) =>
    [
      ...dice.several(1, 2, () => `${dice.pick([':p', ':q'])} :s${at - (at % 4) + dice.below(4)}`),
      ...dice.several(2, 5, () => `:number ${number()}`),
      ...dice.several(0, 1, () => `:date ${date()}`),
      ...dice.several(0, 1, () => `:any ${anyTerm(dice, vocabulary)}`),
    ].map((rest) => `:s${at} ${rest}`),
  );
  return triples.flat().flatMap((triple) => placed(dice, triple));
}
