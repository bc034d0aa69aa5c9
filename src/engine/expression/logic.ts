/** Truth, equality and order, as SPARQL's operators see them. */
import { compareData, compareText, sameTerm } from '../../value/compare.ts';
import { type Datum, datumOf, isCalendar, isDuration, isNumeric, toNumber } from '../../value/datum.ts';
import { isLiteral, type Value } from '../../value/value.ts';
import { CALENDAR_PARTS } from '../../value/xsd/calendar.ts';
import type { DateTime } from '../../value/xsd/date-time.ts';
import { dependsOnZone, orderOfDurations } from '../../value/xsd/timeline.ts';
import { type Library, type Result, truth } from './function.ts';
import { promotedType } from './numeric.ts';

/** The effective boolean value. */
export function truthOf(value: Result): boolean | undefined {
  if (value === undefined || value.kind === 'bool') return value?.value;
  if (value.kind === 'string') return value.value !== '';
  const datum = datumOf(value);
  if (datum?.type === 'boolean') return datum.value;
  if (!isNumeric(datum)) return undefined;
  return datum.type === 'decimal' ? datum.value.digits !== 0n : Boolean(datum.value);
}

// The right side of a comparison is mostly one constant, which need not be parsed for each row.
let lastRight: Value | undefined;
let lastDatum: Datum | undefined;

function datumOfRight(value: Value): Datum | undefined {
  if (value !== lastRight) [lastRight, lastDatum] = [value, datumOf(value)];
  return lastDatum;
}

/** `NaN` where one is NaN. */
const orderOf = (a: number | bigint, b: number | bigint): number =>
  a < b ? -1 : a > b ? 1 : a === b ? 0 : Number.NaN;

function orderOfData(a: Datum, b: Datum): number | undefined {
  if (isNumeric(a) && isNumeric(b)) {
    const type = promotedType(a, b);
    if (type === 'double') return orderOf(toNumber(a), toNumber(b));
    return type === 'float' ? orderOf(Math.fround(toNumber(a)), Math.fround(toNumber(b))) : compareData(a, b);
  }
  if (isDuration(a) && isDuration(b)) return orderOfDurations(a.value, b.value);
  if (a.type !== b.type) return undefined;
  // A time without a zone counts as UTC, as in XPath. For whole days the zone stays unknown, as in XSD.
  const isOpen = isCalendar(a) && !CALENDAR_PARTS[a.type].time && dependsOnZone(a.value, b.value as DateTime);
  return isOpen ? undefined : compareData(a, b);
}

/** The sign of `a - b`; `undefined` if the two have no order. */
function compare(a: Value, b: Value): number | undefined {
  if (a.kind === 'int' && b.kind === 'int') return orderOf(a.value, b.value);
  if (a.kind === 'time' && b.kind === 'time') return orderOf(a.value.getTime(), b.value.getTime());
  if (a.kind === 'string') return b.kind === 'string' ? compareText(a.value, b.value) : undefined;
  if (a.kind === 'lang') {
    const isAlike = b.kind === 'lang' && a.language === b.language && a.direction === b.direction;
    return isAlike ? compareText(a.value, b.value) : undefined;
  }
  const [left, right] = [datumOf(a), datumOfRight(b)];
  return left && right && orderOfData(left, right);
}

/** Equality by value. It is undecided for different literals of which one has no known meaning. */
export function areEqual(a: Value, b: Value): boolean | undefined {
  if (a.kind === 'iri' || a.kind === 'blank') return a.kind === b.kind && a.value === b.value;
  if (a.kind === 'triple' && b.kind === 'triple') {
    const [left, right] = [a.value, b.value];
    return (
      sameTerm(left.subject, right.subject) &&
      sameTerm(left.predicate, right.predicate) &&
      areEqual(left.object, right.object)
    );
  }
  if (!isLiteral(a) || !isLiteral(b) || a.kind === 'lang' || b.kind === 'lang') return sameTerm(a, b);
  const order = compare(a, b);
  if (order !== undefined) return order === 0;
  const [left, right] = [datumOf(a), datumOfRight(b)];
  const isUnknown = (a.kind === 'typed' && !left) || (b.kind === 'typed' && !right);
  if (isUnknown) return sameTerm(a, b) || undefined;
  // Durations that have no order are different all the same.
  return left?.type === right?.type && !isDuration(left) ? undefined : false;
}

function comparison(holds: (order: number) => boolean): (a: Value, b: Value) => Result {
  return (a, b) => {
    const order = compare(a, b);
    return order === undefined ? undefined : truth(holds(order));
  };
}

const not = (value: boolean | undefined): Result => (value === undefined ? undefined : truth(!value));

export const LOGIC_FUNCTIONS: Library = {
  '!': (value) => not(truthOf(value)),
  '=': (a, b) => truth(areEqual(a, b)),
  '!=': (a, b) => not(areEqual(a, b)),
  '<': comparison((order) => order < 0),
  '<=': comparison((order) => order <= 0),
  '>': comparison((order) => order > 0),
  '>=': comparison((order) => order >= 0),
  sameterm: (a, b) => truth(sameTerm(a, b)),
};
