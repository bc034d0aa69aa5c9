/** The functions and operators of section 17 that fail when an operand does. Nothing stands for an error. */
import { compare, equal, sortOf } from './compare.ts';
import { undetermined } from './no-answer.ts';
import {
  type Arithmetic,
  absolute,
  ceiling,
  compute,
  double,
  floor,
  type Numeric,
  negate,
  numberOf,
  round,
  termOfNumber,
  toDouble,
  truncate,
} from './numbers.ts';
import {
  blank,
  boolean,
  booleanOf,
  integer,
  iri,
  isLegal,
  isString,
  isText,
  type Literal,
  literal,
  RDF,
  string,
  type Term,
  type Triple,
  tripleTerm,
  xsd,
  xsdTypeOf,
} from './terms.ts';
import { dayTimeDuration, durationOf, instantOf, type Moment, momentOf, shift } from './times.ts';

type Result = Term | undefined;
type Strict = (...operands: Term[]) => Result;

export const truth = (value: boolean | undefined): Result =>
  value === undefined ? undefined : boolean(value);

/** The effective boolean value. */
export function truthOf(term: Result): boolean | undefined {
  if (isString(term)) return term.text !== '';
  if (xsdTypeOf(term) === 'boolean') return booleanOf(term);
  const number = numberOf(term);
  return number && Boolean(toDouble(number));
}

export const textOf = (term: Term): string | undefined =>
  term.kind === 'iri' || term.kind === 'literal' ? term.text : undefined;

const ordering =
  (holds: (order: number) => boolean): Strict =>
  (left, right) => {
    const order = compare(left, right);
    return order === undefined ? undefined : boolean(holds(order));
  };

const isTemporal = (term: Term): boolean => Boolean(momentOf(term) ?? durationOf(term));

function timeArithmetic(operator: Arithmetic, left: Term, right: Term): Result {
  const [start, other, duration] = [momentOf(left), momentOf(right), durationOf(right)];
  if (start?.type === 'dateTime' && duration && (operator === '+' || operator === '-')) {
    const sign = operator === '+' ? 1n : -1n;
    return shift(start, sign * duration.months, sign * duration.milliseconds);
  }
  if (start?.type === 'dateTime' && other?.type === 'dateTime' && operator === '-')
    return dayTimeDuration(instantOf(start) - instantOf(other));
  const isScaling = (operator === '*' || operator === '/') && Boolean(durationOf(left) ?? duration);
  return isScaling || (isTemporal(left) && isTemporal(right))
    ? undetermined('this arithmetic on times')
    : undefined;
}

const arithmetic =
  (operator: Arithmetic): Strict =>
  (left, right) => {
    const [a, b] = [numberOf(left), numberOf(right)];
    if (!a || !b) return timeArithmetic(operator, left, right);
    const result = compute(operator, a, b);
    return result && termOfNumber(result);
  };

const onNumber =
  (apply: (number: Numeric) => Numeric): Strict =>
  (term) => {
    if (durationOf(term)) undetermined('the sign of a duration');
    const number = numberOf(term);
    return number && termOfNumber(apply(number));
  };

const onText =
  (apply: (text: Literal) => Result): Strict =>
  (term) =>
    isText(term) ? apply(term) : undefined;

/** For two texts that are compatible by section 17.4.3.1.2. */
const onTexts =
  (apply: (text: Literal, part: string) => Result): Strict =>
  (text, part) =>
    isText(text) && isText(part) && (!part.language || part.language === text.language)
      ? apply(text, part.text)
      : undefined;

const onMoment =
  (types: readonly string[], apply: (moment: Moment) => Result): Strict =>
  (term) => {
    const moment = momentOf(term);
    if (!moment) return isTemporal(term) ? undetermined('the parts of a duration') : undefined;
    return types.includes(moment.type) ? apply(moment) : undetermined(`this part of a ${moment.type}`);
  };

const onDay = (part: (moment: Moment) => number | bigint): Strict =>
  onMoment(['dateTime', 'date'], (moment) => integer(part(moment)));
const onClock = (part: (millisecond: number) => Result): Strict =>
  onMoment(['dateTime'], (moment) => part(moment.millisecondOfDay));

const partOfTriple =
  (part: keyof Triple): Strict =>
  (term) =>
    term.kind === 'triple' ? term[part] : undefined;

function substring(text: Term, ...bounds: Term[]): Result {
  const numbers = bounds.map(numberOf);
  if (!isText(text) || numbers.includes(undefined)) return undefined;
  const [start, length = Infinity] = numbers.map((number) =>
    number?.type === 'integer' ? toDouble(number) : undetermined('a fraction as a position'),
  );
  return string(
    [...text.text].filter((_, at) => at + 1 >= start && at + 1 < start + length).join(''),
    text.language,
  );
}

function concatenate(...parts: Term[]): Result {
  if (!parts.every(isText)) return undefined;
  const isOneLanguage = parts.every(({ language }) => language === parts[0].language);
  return string(parts.map(({ text }) => text).join(''), isOneLanguage ? parts[0]?.language : '');
}

/** JavaScript's expressions serve, since the generator keeps to the syntax that they share with Quadrat's. */
function regExpFor(text: Literal, pattern: Term, flags: Term = string('')): RegExp | undefined {
  if (!isString(pattern) || !isString(flags)) return undefined;
  if (pattern.text.includes('\\b') && /[^\n -~]/.test(text.text))
    undetermined('word boundaries beyond ASCII');
  const source = pattern.text.replace(/^\(\?i\)/, '');
  return new RegExp(source, source !== pattern.text || flags.text === 'i' ? 'giu' : 'gu');
}

function languageMatches(tag: Term, range: Term): Result {
  if (!isString(tag) || !isString(range)) return undefined;
  if (range.text === '*') return boolean(tag.text !== '');
  return boolean(`${tag.text}-`.toLowerCase().startsWith(`${range.text}-`.toLowerCase()));
}

/** The number that a cast starts from. */
function castSource(term: Term, type: string): Numeric | undefined {
  if (isString(term)) return numberOf(xsd(type, term.text.trim()));
  const value = booleanOf(term);
  return numberOf(value === undefined ? term : integer(Number(value)));
}

function castToString(term: Term): Result {
  const [number, moment, value] = [numberOf(term), momentOf(term), booleanOf(term)];
  if (moment?.type === 'dateTime') return string(shift(moment, 0n, 0n).text);
  if (number && number.type !== 'double') return string(termOfNumber(number).text);
  if (value !== undefined) return string(String(value));
  if (term.kind === 'literal' && !isText(term)) undetermined(`a ${sortOf(term)} cast to a string`);
  return FUNCTIONS.STR(term);
}

export const FUNCTIONS: Readonly<Record<string, Strict>> = {
  '=': (left, right) => truth(equal(left, right)),
  '!=': (left, right) => negation(truth(equal(left, right))),
  '<': ordering((order) => order < 0),
  '<=': ordering((order) => order <= 0),
  '>': ordering((order) => order > 0),
  '>=': ordering((order) => order >= 0),
  '!': negation,
  '+': arithmetic('+'),
  '-': arithmetic('-'),
  '*': arithmetic('*'),
  '/': arithmetic('/'),
  'unary -': onNumber(negate),
  'unary +': onNumber((number) => number),
  ABS: onNumber(absolute),
  CEIL: onNumber(ceiling),
  FLOOR: onNumber(floor),
  ROUND: onNumber(round),
  sameTerm: (left, right) => boolean(left.key === right.key),
  isIRI: (term) => boolean(term.kind === 'iri'),
  isBLANK: (term) => boolean(term.kind === 'blank'),
  isLITERAL: (term) => boolean(term.kind === 'literal'),
  isTRIPLE: (term) => boolean(term.kind === 'triple'),
  isNUMERIC: (term) => boolean(sortOf(term) === 'number'),
  STR: (term) => (term.kind === 'iri' || term.kind === 'literal' ? string(term.text) : undefined),
  LANG: (term) => (term.kind === 'literal' ? string(term.language) : undefined),
  DATATYPE: (term) => (term.kind === 'literal' ? iri(term.datatype) : undefined),
  IRI(term) {
    if (!isString(term)) return term.kind === 'iri' ? term : undefined;
    return /^[a-z]+:[\w/.:#-]+$/i.test(term.text) ? iri(term.text) : undetermined('which texts are IRIs');
  },
  STRDT: (text, type) =>
    isString(text) && type.kind === 'iri' && type.text !== `${RDF}langString`
      ? literal(text.text, type.text)
      : undefined,
  STRLANG: (text, tag) => (isString(text) && isString(tag) ? string(text.text, tag.text) : undefined),
  TRIPLE: (subject, predicate, object) =>
    isLegal({ subject, predicate, object }) ? tripleTerm({ subject, predicate, object }) : undefined,
  SUBJECT: partOfTriple('subject'),
  PREDICATE: partOfTriple('predicate'),
  OBJECT: partOfTriple('object'),
  STRLEN: onText(({ text }) => integer([...text].length)),
  UCASE: onText(({ text, language }) => string(text.toUpperCase(), language)),
  LCASE: onText(({ text, language }) => string(text.toLowerCase(), language)),
  SUBSTR: substring,
  CONCAT: concatenate,
  LANGMATCHES: languageMatches,
  CONTAINS: onTexts(({ text }, part) => boolean(text.includes(part))),
  STRSTARTS: onTexts(({ text }, part) => boolean(text.startsWith(part))),
  STRENDS: onTexts(({ text }, part) => boolean(text.endsWith(part))),
  STRBEFORE: onTexts(({ text, language }, part) =>
    text.includes(part) ? string(text.slice(0, text.indexOf(part)), language) : string(''),
  ),
  STRAFTER: onTexts(({ text, language }, part) =>
    text.includes(part) ? string(text.slice(text.indexOf(part) + part.length), language) : string(''),
  ),
  REGEX: (text, pattern, flags) =>
    isText(text) ? truth(regExpFor(text, pattern, flags)?.test(text.text)) : undefined,
  REPLACE(text, pattern, replacement, flags) {
    if (!isText(text) || !isString(replacement)) return undefined;
    const expression = regExpFor(text, pattern, flags);
    return expression && string(text.text.replace(expression, replacement.text), text.language);
  },
  YEAR: onDay(({ year }) => year),
  MONTH: onDay(({ month }) => month),
  DAY: onDay(({ day }) => day),
  HOURS: onClock((millisecond) => integer(Math.floor(millisecond / 3_600_000))),
  MINUTES: onClock((millisecond) => integer(Math.floor(millisecond / 60_000) % 60)),
  SECONDS: onClock((millisecond) => xsd('decimal', String((millisecond % 60_000) / 1000))),
  'xsd:string': castToString,
  'xsd:boolean': (term) =>
    truth(isString(term) ? booleanOf(xsd('boolean', term.text.trim())) : truthOf(term)),
  'xsd:integer'(term) {
    const source = castSource(term, 'integer');
    const number = source && truncate(source);
    return number && termOfNumber(number);
  },
  'xsd:double'(term) {
    const source = castSource(term, 'double');
    return source && termOfNumber(double(toDouble(source)));
  },
  // Each call gives a term that no other call does. A query may count these, but not look at them.
  UUID: () => arbitrary(iri(`urn:uuid:${serial()}`)),
  STRUUID: () => arbitrary(string(`uuid-${serial()}`)),
  BNODE: newBlank,
  RAND: () => arbitrary(termOfNumber(double(1 / (1 + serial())))),
};

export function negation(term: Result): Result {
  const value = truthOf(term);
  return value === undefined ? undefined : boolean(!value);
}

let lastSerial = 0;
const serial = (): number => ++lastSerial;

const arbitraryTerms = new WeakSet<Term>();

function arbitrary(term: Term): Term {
  arbitraryTerms.add(term);
  return term;
}

/** Whether a volatile function made it, so that another evaluation would make another. */
export const isArbitrary = (term: Term): boolean => arbitraryTerms.has(term);

export function newBlank(): Term {
  return arbitrary(blank(`new${serial()}`));
}
