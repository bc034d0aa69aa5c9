import { describe, expect, test } from 'vitest';
import { functionNamed } from '../../src/engine/expression/library.ts';
import { formatValue, open, parseValue, type Value } from '../../src/index.ts';
import { XSD } from '../../src/value/xsd/datatypes.ts';
import { answer, evaluate, short, storeOf } from './support.ts';

const FN = 'http://www.w3.org/2005/xpath-functions#';
const ABBREVIATIONS: Record<string, string> = { dayTime: 'dayTimeDuration', yearMonth: 'yearMonthDuration' };

/** Spells out `date'2020-01-01'`, the `fn:` prefix, and a lone integer or boolean. */
const expand = (text: string): string =>
  text
    .replace(/^-?\d+$/, "integer'$&'")
    .replace(/^(true|false)$/, "boolean'$&'")
    .replace(/(\w+)'([^']*)'/g, (_, type, form) => `"${form}"^^xsd:${ABBREVIATIONS[type] ?? type}`)
    .replace(/fn:([\w-]+)/g, `<${FN}$1>`);

const FAILS = '';

function examples(rows: [expression: string, expected: string][]): void {
  test.each(rows)('%s gives %j', async (expression, expected) => {
    expect(await evaluate(expand(expression))).toBe(expand(expected));
  });
}

describe('comparison', () => {
  examples([
    ["gYear'1990' >= gYear'1936'", 'true'],
    ["gYear'-0044' < gYear'-0500'", 'false'],
    ["gYear'2005-12:00' = gYear'2005+12:00'", 'false'],
    ["gYear'2020' = gYear'2020Z'", FAILS],
    ["gYear'2020' < gYear'2021Z'", 'true'],
    ["gMonthDay'--12-25-14:00' = gMonthDay'--12-26+10:00'", 'true'],
    ["gYearMonth'2020-02' > gYearMonth'2019-12'", 'true'],
    ["gMonth'--02' != gMonth'--03'", 'true'],
    ["gDay'---02' <= gDay'---31'", 'true'],
    ["time'21:30:00+10:30' = time'06:00:00-05:00'", 'true'],
    ["time'08:00:00+09:00' = time'17:00:00-06:00'", 'false'],
    ["time'24:00:00+01:00' = time'00:00:00+01:00'", 'true'],
    ["time'10:00:00' = time'10:00:00Z'", 'true'],
    ["dateTime'99999999-12-31T24:00:00Z' = dateTime'100000000-01-01T00:00:00Z'", 'true'],
    ["date'100000000000000000000-01-01' < date'100000000000000000000-01-02Z'", 'true'],
    ["date'100000000000000000000-01-01' < date'100000000000000000000-01-01-14:00'", FAILS],
    ["duration'P1Y' = yearMonth'P12M'", 'true'],
    ["yearMonth'P0Y' = dayTime'-P0D'", 'true'],
    ["dayTime'PT2H' > dayTime'PT30M'", 'true'],
    ["duration'P1M' = duration'P30D'", 'false'],
    ["duration'P1M' <= duration'P30D'", FAILS],
    ["duration'P1M' < duration'P32D'", 'true'],
    ["duration'P400Y' != duration'P146097D'", 'true'],
    ["gYear'2020' < date'2021-01-01'", FAILS],
    ["gYear'2020' = date'2020-01-01'", 'false'],
    ["date'2020-01-01' < dateTime'2021-01-01T00:00:00'", FAILS],
    [`gYear'2020' != "" && time'10:00:00' != "" && duration'P1D' != ""`, 'true'],
    [`gYear'20' != ""`, FAILS],
    ["!duration'P1D'", FAILS],
  ]);

  test('ORDER BY, MIN and MAX go by length, across the types of duration', async () => {
    const store = await storeOf(
      expand(":s :p dayTime'P10D', duration'P3D', yearMonth'P1M', dayTime'PT25H' ."),
    );
    expect(await answer(store, 'SELECT (STR(?d) AS ?text) { ?s :p ?d } ORDER BY ?d LIMIT 3')).toEqual([
      '"PT25H"',
      '"P3D"',
      '"P10D"',
    ]);
    expect(await answer(store, 'SELECT (MIN(?d) AS ?min) (MAX(?d) AS ?max) { ?s :p ?d }')).toEqual([
      expand("dayTime'PT25H' yearMonth'P1M'"),
    ]);
  });

  test('a long year sorts among the others', async () => {
    const store = await storeOf(
      expand(":new :at dateTime'1999-01-01T00:00:00Z' . :old :at dateTime'-4000000000-01-01T00:00:00Z' ."),
    );
    expect(await answer(store, 'SELECT ?s { ?s :at ?t } ORDER BY ?t LIMIT 1')).toEqual([':old']);
  });
});

describe('arithmetic', () => {
  examples([
    ["dateTime'2000-10-30T06:12:00-05:00' - dateTime'1999-11-28T09:00:00Z'", "dayTime'P337DT2H12M'"],
    ["date'2000-10-15-05:00' - date'2000-10-10+02:00'", "dayTime'P5DT7H'"],
    ["time'24:00:00' - time'23:59:59'", "dayTime'-PT23H59M59S'"],
    ["date'0001-01-01' - date'-0001-12-31'", "dayTime'P367D'"],
    ["date'2020-01-02' - dateTime'2020-01-01T00:00:00'", FAILS],
    ["date'2020-01-02' + date'2020-01-01'", FAILS],
    ["date'2000-03-31' - yearMonth'P1M'", "date'2000-02-29'"],
    ["date'2020-03-31' - duration'P1M1D'", "date'2020-02-28'"],
    ["date'2000-10-30' - dayTime'P3DT1H15M'", "date'2000-10-26'"],
    ["dayTime'P2DT2H30M' + date'2004-10-30Z'", "date'2004-11-01Z'"],
    ["dateTime'2021-01-30T24:00:00' + yearMonth'P1M'", "dateTime'2021-02-28T00:00:00'"],
    ["dateTimeStamp'2020-01-01T00:00:00Z' - duration'P2020Y1D'", "dateTime'-0001-12-31T00:00:00Z'"],
    ["time'23:12:00+03:00' + dayTime'P1DT3H15M'", "time'02:27:00+03:00'"],
    ["time'00:00:00' - duration'PT0.0000000000000000000000001S'", "time'23:59:59.9999999999999999999999999'"],
    ["time'10:00:00' + yearMonth'P1M'", FAILS],
    ["gYear'2020' + yearMonth'P1Y'", FAILS],
    ["dayTime'P1D' - date'2020-01-01'", FAILS],
    ["date'2020-01-01' + 1", FAILS],
    ["yearMonth'P2Y11M' + yearMonth'P3Y3M'", "yearMonth'P6Y2M'"],
    ["yearMonth'P1Y' - yearMonth'P12M'", "yearMonth'P0M'"],
    ["yearMonth'P1M' + dayTime'P1D'", "duration'P1M1D'"],
    ["yearMonth'P1M' - dayTime'P1D'", FAILS],
    ["yearMonth'P2Y11M' * 2.3", "yearMonth'P6Y9M'"],
    ["yearMonth'-P3M' / 2", "yearMonth'-P1M'"],
    ["yearMonth'-P1M' / 1.99999999999999999999999999999999", "yearMonth'-P1M'"],
    ["2.1e0 * dayTime'PT2H10M'", "dayTime'PT4H33M'"],
    ["dayTime'P1DT2H30M10.5S' / 1.5", "dayTime'PT17H40M7S'"],
    ["duration'P2M1D' / -2", "duration'-P1MT12H'"],
    ["duration'P1M1D' / 2", FAILS],
    ["dayTime'P1D' / 0", FAILS],
    ["dayTime'P1D' / double'-INF'", "dayTime'PT0S'"],
    ["dayTime'P1D' * double'INF'", FAILS],
    ["dayTime'P1D' * double'NaN'", FAILS],
    ["2 / dayTime'P1D'", FAILS],
    ["yearMonth'P3Y4M' / yearMonth'-P1Y4M'", "decimal'-2.5'"],
    ["duration'P2D' / dayTime'PT1H'", "decimal'48'"],
    ["yearMonth'P1M' / dayTime'P1D'", FAILS],
    ["dayTime'P1D' / dayTime'PT0S'", FAILS],
    ["-duration'P1MT60M'", "duration'-P1MT1H'"],
    ["-dayTime'PT0S'", "dayTime'PT0S'"],
    ["+dayTime'P1D'", "dayTime'P1D'"],
    ["NOW() - duration'P1Y' < NOW()", 'true'],
    ['-1 / 30 = -(1 / 30) && 1 / -3 = -(1 / 3)', 'true'],
  ]);
});

describe('casts', () => {
  examples([
    ["xsd:time(dateTime'2020-12-31T24:00:00-05:00')", "time'00:00:00-05:00'"],
    ["xsd:gYear(dateTime'2020-12-31T24:00:00')", "gYear'2021'"],
    ["xsd:gYearMonth(date'-0044-03-15Z')", "gYearMonth'-0044-03Z'"],
    ["xsd:gMonthDay(date'2020-02-29')", "gMonthDay'--02-29'"],
    ["xsd:gMonth(date'2020-02-29+00:00')", "gMonth'--02Z'"],
    ["xsd:gDay(date'2020-02-29')", "gDay'---29'"],
    ["xsd:dateTime(date'123456789012-02-29')", "dateTime'123456789012-02-29T00:00:00'"],
    ["xsd:dateTimeStamp(date'2020-02-29Z')", "dateTimeStamp'2020-02-29T00:00:00Z'"],
    ["xsd:dateTimeStamp(dateTime'2020-02-29T00:00:00')", FAILS],
    ['xsd:dateTime("2020-02-29T00:00:00.0+00:00")', "dateTime'2020-02-29T00:00:00.0+00:00'"],
    ["xsd:time(date'2020-02-29')", FAILS],
    ["xsd:date(gYear'2020')", FAILS],
    ["xsd:gYear(gYearMonth'2020-02')", FAILS],
    ['xsd:gYear(2020)', FAILS],
    ["xsd:integer(gYear'2020')", FAILS],
    ['xsd:time("24:00:00")', "time'00:00:00'"],
    ['xsd:duration(" P13MT36H\\n")', "duration'P1Y1M1DT12H'"],
    ['xsd:dayTimeDuration("P1M")', FAILS],
    ["xsd:dayTimeDuration(duration'-P1M2D')", "dayTime'-P2D'"],
    ["xsd:yearMonthDuration(dayTime'P400D')", "yearMonth'P0M'"],
    ["xsd:duration(yearMonth'P0Y')", "duration'PT0S'"],
    ["xsd:string(dateTime'2024-05-06T07:08:09.500+00:00')", '"2024-05-06T07:08:09.5Z"'],
    ["xsd:string(dateTime'-0001-12-31T24:00:00+01:00')", '"0000-01-01T00:00:00+01:00"'],
    ["xsd:string(date'2024-05-06-00:00')", '"2024-05-06Z"'],
    ["xsd:string(dayTime'PT90.50S')", '"PT1M30.5S"'],
    ["STR(dayTime'PT90.50S')", '"PT90.50S"'],
    ["xsd:string(hexBinary'0aff')", '"0AFF"'],
    ["xsd:string(base64Binary'/wD+ gA==')", '"/wD+gA=="'],
    ['xsd:integer("\\t7\\r\\n ")', '7'],
    ['xsd:integer("\u00a07")', FAILS],
  ]);
});

describe('accessors', () => {
  examples([
    ["YEAR(gYear'-13800000000000000001')", '-13800000000000000001'],
    ["YEAR(dateTime'99999999-12-31T24:00:00')", '100000000'],
    ["MONTH(gYearMonth'2020-02')", '2'],
    ["MONTH(gYear'2020')", FAILS],
    ["DAY(gMonthDay'--02-29')", '29'],
    ["YEAR(time'10:00:00')", FAILS],
    ["HOURS(time'24:00:00')", '0'],
    ["HOURS(date'2020-01-01')", FAILS],
    ["MINUTES(time'10:20:30+05:30')", '20'],
    ["SECONDS(time'10:20:03.50')", "decimal'3.5'"],
    ["TIMEZONE(gDay'---01-05:30')", "dayTime'-PT5H30M'"],
    ["TIMEZONE(time'10:00:00')", FAILS],
    ["TZ(gYear'2020')", '""'],
    ["TZ(duration'P1D')", FAILS],
    ["YEAR(yearMonth'-P15M')", '-1'],
    ["HOURS(dayTime'PT123H')", '3'],
    ["fn:months-from-duration(yearMonth'-P20Y18M')", '-6'],
    ["fn:days-from-duration(dayTime'P3DT55H')", '5'],
    ["fn:minutes-from-duration(dayTime'-P5DT12H30M')", '-30'],
    ["fn:seconds-from-duration(dayTime'-PT256.5S')", "decimal'-16.5'"],
    ["fn:years-from-duration(dayTime'P400D')", '0'],
    ["fn:hours-from-dateTime(dateTime'1999-12-31T21:20:00-05:00')", '21'],
    ["fn:year-from-date(date'-0002-06-01')", '-2'],
    ["fn:year-from-date(gYear'2020')", FAILS],
    ["fn:timezone-from-time(time'13:20:00Z')", "dayTime'PT0S'"],
  ]);
});

describe('zones', () => {
  examples([
    ["fn:adjust-dateTime-to-timezone(dateTime'2002-03-07T10:00:00-07:00')", "dateTime'2002-03-07T17:00:00Z'"],
    [
      "fn:adjust-dateTime-to-timezone(dateTime'2002-03-07T00:00:00+01:00', dayTime'-PT8H')",
      "dateTime'2002-03-06T15:00:00-08:00'",
    ],
    ["fn:adjust-date-to-timezone(date'2002-03-07-07:00', dayTime'-PT10H')", "date'2002-03-06-10:00'"],
    ["fn:adjust-date-to-timezone(date'2002-03-07', dayTime'-PT10H')", "date'2002-03-07-10:00'"],
    ["fn:adjust-time-to-timezone(time'10:00:00-07:00', duration'PT10H')", "time'03:00:00+10:00'"],
    [`fn:adjust-time-to-timezone(time'10:00:00-07:00', "")`, "time'10:00:00'"],
    ["fn:adjust-time-to-timezone(time'10:00:00', dayTime'PT14H1M')", FAILS],
    ["fn:adjust-time-to-timezone(time'10:00:00', dayTime'PT1H0.5S')", FAILS],
    ["fn:adjust-time-to-timezone(date'2002-03-07')", FAILS],
    ["fn:dateTime(date'1999-12-31', time'24:00:00')", "dateTime'1999-12-31T00:00:00'"],
    ["fn:dateTime(date'1999-12-31', time'12:00:00.5+01:00')", "dateTime'1999-12-31T12:00:00.5+01:00'"],
    ["fn:dateTime(date'1999-12-31Z', time'12:00:00+01:00')", FAILS],
  ]);

  test('the implicit zone is UTC', async () => {
    const implicit = await functionNamed(`${FN}implicit-timezone`);
    expect(short(formatValue(implicit() as Value))).toBe(expand("dayTime'PT0S'"));
  });

  test('ADJUST says what is wrong with a zone', async () => {
    const { problem } = await functionNamed('adjust');
    const zone = (text: string) => parseValue(`"${text}"^^<${XSD}dayTimeDuration>`);
    expect(problem?.(undefined, zone('P1D'))).toContain('-PT14H to PT14H');
    expect(problem?.(undefined, zone('PT14H'))).toBeUndefined();
  });
});

test('a load keeps an ill-formed time, and reports it', async () => {
  const store = await open();
  const reported: string[] = [];
  const lines = ['20', '2020'].map((year) => `<urn:s> <urn:p> "${year}"^^<${XSD}gYear> .\n`);
  await store.load(lines.join(''), { onIllFormed: ({ value }) => reported.push(value) });
  expect(reported).toEqual(['20']);
  expect(await answer(store, 'SELECT ?o { ?s ?p ?o }')).toHaveLength(2);
});

test.each([
  [
    '"PT1H"^^xsd:dayTimeDuration "PT2H"^^xsd:dayTimeDuration',
    '"PT3H"^^xsd:dayTimeDuration "PT1H30M"^^xsd:dayTimeDuration',
  ],
  [
    '"P1Y"^^xsd:yearMonthDuration "P2M"^^xsd:yearMonthDuration',
    '"P1Y2M"^^xsd:yearMonthDuration "P7M"^^xsd:yearMonthDuration',
  ],
  ['"PT1H"^^xsd:dayTimeDuration 1', ''],
  ['1 "PT1H"^^xsd:dayTimeDuration', ''],
])('SUM and AVG of %s', async (values, expected) => {
  const text = `SELECT (SUM(?d) AS ?sum) (AVG(?d) AS ?mean) { VALUES ?d { ${values} } }`;
  expect(await answer(await storeOf(''), text)).toEqual([expected]);
});

test.each([
  [
    'ADJUST("2024-01-01T00:30:00Z"^^xsd:dateTime, "-PT5H"^^xsd:dayTimeDuration)',
    '"2023-12-31T19:30:00-05:00"^^xsd:dateTime',
  ],
  ['adjust("10:00:00+02:00"^^xsd:time, "")', '"10:00:00"^^xsd:time'],
  ['<http://www.w3.org/2005/xpath-functions#implicit-timezone>()', '"PT0S"^^xsd:dayTimeDuration'],
])('%s is read from the text', async (expression, expected) => {
  expect(await evaluate(expression)).toBe(expected);
});

test('a range finds a date whose year is too long for the ordered index', async () => {
  const dates = Array.from(
    { length: 200 },
    (_, at) => `:s${at} :at "${1800 + at}-01-01T00:00:00Z"^^xsd:dateTime .`,
  );
  const store = await storeOf(`${dates.join(' ')} :old :at "-4000000000-01-01T00:00:00Z"^^xsd:dateTime .`);
  const text = 'SELECT ?s { ?s :at ?t FILTER (?t < "1801-01-01T00:00:00Z"^^xsd:dateTime) } ORDER BY ?t';
  expect(await answer(store, text)).toEqual([':old', ':s0']);
  expect(await answer(store, `${text} LIMIT 1`)).toEqual([':old']);
});
