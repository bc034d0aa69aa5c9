/** The terms that data and queries are made of. They are few, so that patterns join and filters hold. */
import {
  blank,
  boolean,
  integer,
  iri,
  literal,
  STORED_BLANK,
  string,
  type Term,
  xsd,
} from '../reference/terms.ts';
import type { Feature, Features } from './features.ts';

export const NAMESPACE = 'http://example.org/';

export const named = (localName: string): Term => iri(NAMESPACE + localName);

export const GRAPHS = ['g1', 'g2', 'g3'].map(named);
export const LINKS = ['p', 'q', 'r'].map(named);

/** An IRI that no generated data has. */
export const ABSENT = named('absent');

export interface Vocabulary {
  readonly resources: readonly Term[];
  /** The literals of each predicate that has only one kind of object, by its local name. */
  readonly columns: Readonly<Record<string, readonly Term[]>>;
  /** Literals of all the kinds that have a place in one order. */
  readonly mixed: readonly Term[];
}

const all = (type: string, texts: string): Term[] => texts.split(' ').map((text) => xsd(type, text));

export function vocabularyOf(features: Features): Vocabulary {
  const given = <T>(feature: Feature, items: T[]): T[] => (features.has(feature) ? items : []);
  const number = [
    ...[0, 1, 1, 2, 2, 3, 5, 10, -1].map(integer),
    ...all('decimal', '0.5 2.5 -1.25'),
    ...all('double', '1.5 4'),
    ...given('awkwardText', given('awkwardLiterals', all('decimal', '.5 -.25'))),
    ...given('awkwardLiterals', [
      ...all('integer', '01 +2 9007199254740993'),
      ...all('short', '1 003'),
      ...all('decimal', '1.0 2.50 0.1'),
      ...all('double', '1e0 2 2.5E0 -0 INF NaN'),
    ]),
  ];
  const at = [
    ...all(
      'dateTime',
      '2020-01-01T00:00:00Z 2020-01-31T12:30:00Z 1969-12-31T23:59:59.5Z 2024-02-29T08:00:00+02:00',
    ),
    ...given(
      'awkwardLiterals',
      all('dateTime', '2020-01-01T02:00:00+02:00 2020-01-01T00:00:00 2020-01-31T12:30:00.500+00:00'),
    ),
    ...given('longYears', all('dateTime', '-4000000000-01-01T00:00:00Z 4000000000-06-01T00:00:00Z')),
  ];
  const day = [
    ...all('date', '2020-01-01 2020-01-31 1999-12-31'),
    ...given('awkwardLiterals', all('date', '2020-01-01Z 2020-01-02+14:00')),
    ...given('longYears', all('date', '-4000000000-01-01')),
  ];
  const text = [
    ...['a', 'b', 'ab', 'Oak', 'oak tree', 'cloak'].map((text) => string(text)),
    ...given('unportable', [
      string(''),
      string('1'),
      string('é'),
      string('\u{1F333}'),
      string('\uFFFD'),
      string('a "b"\n'),
    ]),
    ...given('unportable', [string('a', 'en'), string('b', 'en'), string('a', 'fr'), string('oak', 'en-gb')]),
  ];
  const timeColumns = given('timeTypes', [
    [
      'lasts',
      [
        ...all('dayTimeDuration', 'PT0S PT30M PT2H P1D P10D -P3D'),
        ...given('awkwardLiterals', all('dayTimeDuration', 'PT24H')),
      ],
    ],
    ['months', all('yearMonthDuration', 'P1M P11M P1Y P1Y1M -P2M')],
    ['clock', all('time', '00:00:00 09:30:00 10:00:00.5 23:59:59')],
    ['year', all('gYear', '1936 1990 2020 0987')],
  ]);
  const unknown = [literal('a', `${NAMESPACE}type`), literal('b', `${NAMESPACE}type`)];
  const illFormed = [xsd('integer', 'x'), xsd('boolean', 'yes'), xsd('date', '2020-02-30')];
  return {
    resources: [
      ...['a', 'b', 'c', 'd', 'g1', 'p'].map(named),
      ...given('awkwardText', ['a:4', 'b.c-d'].map(named)),
      blank(`${STORED_BLANK}1`),
      blank(`${STORED_BLANK}2`),
    ],
    columns: { number, text, at, day, ...Object.fromEntries(timeColumns) },
    mixed: [
      ...number,
      ...text,
      ...given('unportable', [boolean(true), boolean(false), ...at.slice(0, 3), ...day.slice(0, 2)]),
      ...given('awkwardLiterals', [xsd('boolean', '1'), ...unknown, ...illFormed]),
    ],
  };
}
