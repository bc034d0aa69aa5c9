/** The three comparisons of SPARQL: `=`, `<` and `ORDER BY`. Nothing stands for an error. */
import { undetermined } from './no-answer.ts';
import { compareNumbers, isSafeAsDouble, type Numeric, numberOf, toDouble } from './numbers.ts';
import { booleanOf, isNewBlank, isText, type Literal, type Term } from './terms.ts';
import {
  compareDurations,
  compareMoments,
  type Duration,
  durationOf,
  instantOf,
  type Moment,
  momentOf,
} from './times.ts';

interface Meaning {
  /** `other` is an ill-formed literal or one of an unknown type. */
  readonly sort: string;
  readonly number?: Numeric;
  readonly moment?: Moment;
  readonly duration?: Duration;
}

function findMeaning(term: Term): Meaning {
  if (term.kind !== 'literal') return { sort: term.kind };
  if (isText(term)) return { sort: term.language ? 'tagged' : 'string' };
  const [number, moment, duration] = [numberOf(term), momentOf(term), durationOf(term)];
  if (number) return { sort: 'number', number };
  if (moment) return { sort: moment.type, moment };
  if (duration) return { sort: 'duration', duration };
  return { sort: booleanOf(term) === undefined ? 'other' : 'boolean' };
}

const meanings = new WeakMap<Term, Meaning>();

function meaningOf(term: Term): Meaning {
  const meaning = meanings.get(term) ?? findMeaning(term);
  meanings.set(term, meaning);
  return meaning;
}

/** Which terms it can be compared with: `iri`, `number`, `tagged`, `date` and so on. */
export const sortOf = (term: Term): string => meaningOf(term).sort;

function compareText(left: string, right: string): number {
  let at = 0;
  while (at < left.length && left[at] === right[at]) at++;
  return (left.codePointAt(at) ?? -1) - (right.codePointAt(at) ?? -1);
}

/** The order of `<`: negative, zero or positive, or `NaN` if neither comes first. */
export function compare(left: Term, right: Term): number | undefined {
  const [a, b] = [meaningOf(left), meaningOf(right)];
  if (left.kind !== 'literal' || right.kind !== 'literal' || a.sort !== b.sort) return undefined;
  if (a.number && b.number) return compareNumbers(a.number, b.number);
  if (a.moment && b.moment) return compareMoments(a.moment, b.moment);
  if (a.duration && b.duration) return compareDurations(a.duration, b.duration);
  if (a.sort === 'boolean') return Number(booleanOf(left)) - Number(booleanOf(right));
  return a.sort !== 'other' && left.language === right.language
    ? compareText(left.text, right.text)
    : undefined;
}

export function equal(left: Term, right: Term): boolean | undefined {
  if (left.kind === 'triple' && right.kind === 'triple')
    return (
      left.subject.key === right.subject.key &&
      left.predicate.key === right.predicate.key &&
      equal(left.object, right.object)
    );
  if (left.kind !== 'literal' || right.kind !== 'literal' || left.language || right.language)
    return left.key === right.key;
  const [a, b] = [meaningOf(left), meaningOf(right)];
  if (a.sort === 'other' || b.sort === 'other') return left.key === right.key || undefined;
  if (a.sort !== b.sort) return false;
  if (a.duration && b.duration)
    return a.duration.months === b.duration.months && a.duration.milliseconds === b.duration.milliseconds;
  const order = compare(left, right);
  return order === undefined ? undefined : order === 0;
}

const RANKS: Readonly<Record<string, number>> = {
  blank: 1,
  iri: 2,
  number: 3,
  boolean: 4,
  dateTime: 5,
  date: 6,
  string: 7,
  tagged: 7,
  other: 8,
  triple: 9,
};

function orderNumbers(left: Numeric, right: Numeric): number {
  const order = compareNumbers(left, right);
  if (Number.isNaN(order))
    return Number(Number.isNaN(toDouble(left))) - Number(Number.isNaN(toDouble(right)));
  if (order === 0 && (left.type === 'double') !== (right.type === 'double') && !isSafeAsDouble(left))
    undetermined('the order of a double and a number that rounds to it');
  return order;
}

const orderSpellings = (left: Literal, right: Literal): number =>
  compareText(left.datatype, right.datatype) || compareText(left.text, right.text);

/** The order of `ORDER BY`, in which equal values of different spelling tie. */
export function orderByValue(left: Term | undefined, right: Term | undefined): number {
  if (!left || !right) return Number(Boolean(left)) - Number(Boolean(right));
  if (left.key === right.key) return 0;
  const [a, b] = [meaningOf(left), meaningOf(right)];
  const isRanked = a.sort in RANKS && b.sort in RANKS;
  if (!isRanked && a.sort !== b.sort && left.kind === right.kind)
    undetermined(`${a.sort} ordered against ${b.sort}`);
  const ranks = (RANKS[a.sort] ?? RANKS.other) - (RANKS[b.sort] ?? RANKS.other);
  if (ranks !== 0) return ranks;
  if (left.kind === 'triple' && right.kind === 'triple')
    return (
      orderByValue(left.subject, right.subject) ||
      orderByValue(left.predicate, right.predicate) ||
      orderByValue(left.object, right.object) ||
      undetermined('whether triple terms of equal value tie')
    );
  if (isNewBlank(left) || isNewBlank(right)) undetermined('the order of new blank nodes');
  if (left.kind !== 'literal' || right.kind !== 'literal')
    return compareText((left as Literal).text, (right as Literal).text);
  if (a.number && b.number) return orderNumbers(a.number, b.number);
  if (a.moment && b.moment) return Number(instantOf(a.moment) - instantOf(b.moment));
  if (isText(left)) return compareText(left.text, right.text) || compareText(left.language, right.language);
  return compare(left, right) ?? orderSpellings(left, right);
}

/** The total order of `MIN`, `MAX` and the last key of `ORDER BY`. */
export function orderTotally(left: Term | undefined, right: Term | undefined): number {
  const order = orderByValue(left, right);
  return order === 0 && left?.kind === 'literal' && right?.kind === 'literal'
    ? orderSpellings(left, right)
    : order;
}
