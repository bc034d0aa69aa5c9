/** The operators on time against `Date`, which shares no code with them, and against Oxigraph. */
import fc from 'fast-check';
import oxigraph from 'oxigraph';
import { expect, test } from 'vitest';
import { ARITHMETIC_OPERATORS } from '../../src/engine/expression/arithmetic.ts';
import { CASTS } from '../../src/engine/expression/casts.ts';
import { DATE_FUNCTIONS } from '../../src/engine/expression/date-functions.ts';
import { LOGIC_FUNCTIONS } from '../../src/engine/expression/logic.ts';
import { compareValues, formatValue, toTerm, typed, type Value } from '../../src/index.ts';
import { XSD } from '../../src/value/xsd/datatypes.ts';
import { holds } from './support.ts';

const FUNCTIONS = { ...ARITHMETIC_OPERATORS, ...LOGIC_FUNCTIONS, ...DATE_FUNCTIONS, ...CASTS };
const call = (name: string, ...args: (Value | undefined)[]) => FUNCTIONS[name](...(args as Value[]));
const isTrue = (name: string, a?: Value, b?: Value) => call(name, a, b)?.value;
const textOf = (value: Value | undefined) => value && toTerm(value).value;

const DAY = 86_400_000;
const between = (min: number, max: number) => fc.integer({ min, max });

/** Often at the end of a month. */
const moments = fc
  .tuple(between(-800, 2800), between(0, 11), fc.oneof(between(1, 31), between(28, 31)), between(0, DAY - 1))
  .map(([year, month, day, time]) => new Date(new Date(time).setUTCFullYear(year, month, day)));
const zones = fc.constantFrom('', 'Z', '+05:30', '-14:00', '+14:00');

interface Span {
  readonly sign: number;
  readonly months: number;
  readonly milliseconds: number;
}

/** Often so near to a number of months that their lengths decide. */
const spans: fc.Arbitrary<Span> = fc.record({
  sign: fc.constantFrom(1, 1, -1),
  months: fc.oneof(between(0, 3), between(0, 6000), fc.constantFrom(0, 4800)),
  milliseconds: fc.oneof(
    fc.constantFrom(0, 28, 29, 30, 31, 32, 59, 61, 62, 89, 92, 146_097).map((days) => days * DAY),
    between(0, 2000 * DAY),
  ),
});

function durationOf({ sign, months, milliseconds }: Span): Value {
  const text = `${sign < 0 ? '-' : ''}P${months}MT${(milliseconds / 1000).toFixed(3)}S`;
  return typed(text, `${XSD}duration`);
}

/** The fields of a `Date` in UTC, some cycles of 400 years later, with any zone after them. */
function dateTimeOf(date: Date, zone: string, cycles = 0n): Value {
  const year = BigInt(date.getUTCFullYear()) + cycles * 400n;
  const digits = String(year).replace(/\d+/, (number) => number.padStart(4, '0'));
  const rest = date
    .toISOString()
    .slice(-20, -1)
    .replace(/\.?0*$/, '');
  return typed(digits + rest + zone, `${XSD}dateTime`);
}

function after(start: Date, { sign, months, milliseconds }: Span): Date {
  const date = new Date(start);
  date.setUTCMonth(start.getUTCMonth() + sign * months);
  if (date.getUTCDate() !== start.getUTCDate()) date.setUTCDate(0);
  return new Date(date.getTime() + sign * milliseconds);
}

/** None, those around eight digits, and very many. */
const cycles = fc.oneof(
  fc.constant(0n),
  fc.bigInt(249_992n, 250_002n),
  fc.bigInt(-250_008n, -249_998n),
  fc.bigInt(-(10n ** 30n), 10n ** 30n),
);

test('a duration moves a dateTime of any year as it moves a Date', () => {
  holds(
    fc.property(moments, zones, cycles, spans, (date, zone, shift, span) => {
      const [start, duration] = [dateTimeOf(date, zone, shift), durationOf(span)];
      const end = dateTimeOf(after(date, span), zone, shift);
      expect(call('+', start, duration)).toEqual(end);
      expect(call('+', duration, start)).toEqual(end);
      expect(call('-', start, call('uminus', duration))).toEqual(end);
    }),
    2000,
  );
});

test('the difference and the order of two dateTimes are those of their Dates', () => {
  holds(
    fc.property(moments, moments, cycles, (a, b, shift) => {
      const [left, right] = [dateTimeOf(a, 'Z', shift), dateTimeOf(b, '', shift)];
      const difference = a.getTime() - b.getTime();
      const span = { sign: Math.sign(difference), months: 0, milliseconds: Math.abs(difference) };
      expect(isTrue('=', call('-', left, right), durationOf(span))).toBe(true);
      expect(isTrue('<', left, right)).toBe(difference < 0);
    }),
  );
});

test('adding a difference leads back, however long the years and fractions', () => {
  const times = fc
    .tuple(moments, zones, cycles, fc.stringMatching(/^\d{1,40}$/))
    .map(([date, zone, shift, digits]) =>
      dateTimeOf(new Date(date.setUTCMilliseconds(0)), `.${digits}${zone}`, shift),
    );
  holds(fc.property(times, times, (a, b) => isTrue('=', call('+', b, call('-', a, b)), a) === true));
});

test('another zone shows the same instant', () => {
  holds(
    fc.property(moments, cycles, between(-840, 840), (date, shift, offset) => {
      const zone = typed(`${offset < 0 ? '-' : ''}PT${Math.abs(offset)}M`, `${XSD}dayTimeDuration`);
      const adjusted = call('adjust', dateTimeOf(date, 'Z', shift), zone);
      const clock = dateTimeOf(new Date(date.getTime() + offset * 60_000), '', shift);
      expect(call('adjust', adjusted, { kind: 'string', value: '' })).toEqual(clock);
      expect(isTrue('=', call('timezone', adjusted), zone)).toBe(true);
    }),
  );
});

test('one duration is less than another if it is so from the first of every month of four centuries', () => {
  const starts = Array.from({ length: 4800 }, (_, month) => new Date(Date.UTC(2000, month)));
  const short = spans.filter(({ months }) => months <= 3);
  holds(
    fc.property(short, short, (a, b) => {
      const [left, right] = [durationOf({ ...a, sign: 1 }), durationOf({ ...b, sign: 1 })];
      const orders = new Set(
        starts.map((start) => Math.sign(+after(start, { ...a, sign: 1 }) - +after(start, { ...b, sign: 1 }))),
      );
      expect(isTrue('<', left, right)).toBe(orders.size > 1 ? undefined : orders.has(-1));
    }),
    100,
  );
});

const CALENDAR_TYPES = ['dateTime', 'date', 'time', 'gYearMonth', 'gYear', 'gMonthDay', 'gMonth', 'gDay'];

const valuesOf = (type: string, dates = moments): fc.Arbitrary<Value> =>
  type.endsWith('uration')
    ? spans.map((span) => call(XSD + type, durationOf(span)) as Value)
    : fc.tuple(dates, zones).map(([date, zone]) => call(XSD + type, dateTimeOf(date, zone)) as Value);

const durations = fc.oneof(
  ...['duration', 'dayTimeDuration', 'yearMonthDuration'].map((type) => valuesOf(type)),
);
const aroundNewYear = between(-50, 50).map((hours) => new Date(hours * 3_600_000));

test('the order of sorting is total, and agrees with < wherever that has an answer', () => {
  const families = [durations, ...CALENDAR_TYPES.map((type) => valuesOf(type, aroundNewYear))];
  const lists = [...families, durations, durations, fc.oneof(...families)].map((values) =>
    fc.array(values, { minLength: 15, maxLength: 20 }),
  );
  holds(
    fc.property(fc.oneof(...lists), (values) => {
      const sorted = values.toSorted(compareValues);
      return sorted.every((a, at) =>
        sorted.slice(at + 1).every((b) => {
          const order = formatValue(a) === formatValue(b) ? 0 : 1;
          return compareValues(b, a) === order && compareValues(a, b) === -order && !isTrue('<', b, a);
        }),
      );
    }),
    200,
  );
});

test('Oxigraph agrees wherever both have an answer', () => {
  const store = new oxigraph.Store();
  const alike = [durations, ...CALENDAR_TYPES.map((type) => valuesOf(type))].map((values) =>
    fc.tuple(values, fc.constantFrom('<', '=', '+', '-'), values),
  );
  // Before the year 1, Oxigraph rounds fractions of a second the wrong way.
  const recent = moments.filter((date) => date.getUTCFullYear() > 600);
  const starts = fc.oneof(...['dateTime', 'date', 'time'].map((type) => valuesOf(type, recent)));
  // Oxigraph takes a month from January and gets February, so months only go forward here.
  const forward = fc.tuple(
    starts,
    fc.constant('+'),
    spans.map((span) => durationOf({ ...span, sign: 1 })),
  );
  const back = fc.tuple(starts, fc.constant('-'), valuesOf('dayTimeDuration'));
  let compared = 0;
  holds(
    fc.property(fc.oneof(fc.oneof(...alike), forward, back), ([a, operator, b]) => {
      const query = `SELECT (${formatValue(a)} ${operator} ${formatValue(b)} AS ?x) {}`;
      const theirs = (store.query(query) as Map<string, oxigraph.Term>[])[0].get('x')?.value;
      const ours = textOf(call(operator, a, b));
      if (theirs === undefined || ours === undefined) return;
      compared++;
      expect(ours, query).toBe(theirs);
    }),
    1500,
  );
  expect(compared).toBeGreaterThan(600);
});
