/** Turns the tests of one value, such as `{ gte: 9 }`, into SPARQL. */
import { QuadratError } from '../../errors.ts';
import { compareValues, string, type Value } from '../../index.ts';
import { CODECS, type Codec, ID_CODEC, written } from '../model/codecs.ts';
import type { FieldKind } from '../model/field.ts';
import { isRecord, mismatch, misuse } from '../model/misfit.ts';
import type { Fields } from '../model/objects.ts';
import { formatPlace, type Place } from '../model/place.ts';
import type { Patterns } from './patterns.ts';

const MAX_VALUES = 100_000;

const RANGES = new Map(Object.entries({ lt: '<', lte: '<=', gt: '>', gte: '>=' }));
const PARTS = new Map(Object.entries({ contains: 'CONTAINS', startsWith: 'STRSTARTS', endsWith: 'STRENDS' }));
const EQUALITY = ['eq', 'ne', 'in'];

const kinds = (...list: FieldKind[]): ReadonlySet<FieldKind> => new Set(list);

/** These have one spelling for each value, so equal means the same term, which an index finds. */
const BY_TERM = kinds('string', 'lang', 'iri', 'enum', 'link', 'value');
const UNORDERED = kinds('lang', 'iri', 'bool', 'link');
const UNTESTED = kinds('json', 'blob', 'vector');
const STRINGS = kinds('string', 'enum', 'text', 'langMap');
const TEXTUAL = kinds(...STRINGS, 'lang', 'iri', 'link');
/** Two values that these write are equal just if `compareValues` says so. */
const CANONICAL = kinds('string', 'text', 'enum', 'iri', 'bool', 'int', 'bigint', 'time');

/** What is tested. */
export interface Subject {
  readonly kind: FieldKind;
  readonly codec: Codec;
}

export const ID: Subject = { kind: 'link', codec: ID_CODEC };
export const LABEL: Subject = { kind: 'text', codec: CODECS.text };

export type Tests = Readonly<Fields>;

/** A value stands for `{ eq: value }`. */
export function testsIn(condition: unknown): Tests {
  const isTests =
    isRecord(condition) && !('kind' in condition || 'termType' in condition || 'language' in condition);
  return isTests ? condition : { eq: condition };
}

export function faultOfCondition(root: string, place: Place, { code, message }: QuadratError): QuadratError {
  return new QuadratError(code, `The condition on ${formatPlace(root, place)}: ${message}`);
}

export const isUndefined = (): QuadratError => misuse('It is undefined. Leave it out, or use exists.');

/** Upper case alone keeps some letters apart from their small forms, and lower case alone has two sigmas. */
const folded = (text: string): string => `UCASE(LCASE(${text}))`;

/** As `folded`, for an operand, so that it is done once and not for each row. */
const foldedOperand = ({ value }: Value): Value => string(String(value).toLowerCase().toUpperCase());

export class Tester {
  readonly #root: string;
  readonly #patterns: Patterns;
  #values = 0;

  constructor(root: string, patterns: Patterns) {
    this.#root = root;
    this.#patterns = patterns;
  }

  /** A filter for each test of an expression. `others` names the tests that the caller has dealt with. */
  filters(
    subject: Subject,
    value: string,
    tests: Tests,
    parent: Place,
    others: readonly string[] = [],
  ): string {
    const { ignoreCase = false, ...rest } = tests;
    const entries = Object.entries(rest);
    if (UNTESTED.has(subject.kind) && Object.keys(tests).length > 0)
      throw this.#at(parent, misuse(`The only test of a ${subject.kind} field is exists.`));
    if (Object.hasOwn(tests, 'ignoreCase')) this.#checkCase(subject, tests, { parent, key: 'ignoreCase' });
    return entries
      .map(([key, operand]) => {
        const place = { parent, key };
        const test = this.#test(subject, value, key, operand, ignoreCase === true, place);
        if (test) return `FILTER (${test})`;
        const ranges = UNORDERED.has(subject.kind) ? [] : RANGES.keys();
        const parts = TEXTUAL.has(subject.kind) ? [...PARTS.keys(), 'ignoreCase'] : [];
        throw this.#at(
          place,
          misuse(
            `This field has no such test. Use ${[...EQUALITY, ...ranges, ...parts, ...others].join(', ')}.`,
          ),
        );
      })
      .join(' ');
  }

  /** Whether a value surely fails some tests. An operand that does not fit is left for `filters` to refuse. */
  rulesOut({ kind, codec }: Subject, value: Value, tests: Tests): boolean {
    if (!CANONICAL.has(kind) || tests.ignoreCase) return false;
    const order = (operand: unknown): number => compareValues(value, written(codec, operand));
    try {
      return Object.entries(tests).some(([test, operand]) => {
        if (test === 'in') return Array.isArray(operand) && operand.every((each) => order(each) !== 0);
        if (test === 'eq' || test === 'ne') return (order(operand) === 0) === (test === 'ne');
        return RANGES.get(test)?.includes('<=>'[order(operand) + 1]) === false;
      });
    } catch (error) {
      if (error instanceof QuadratError) return false;
      throw error;
    }
  }

  /** The expression that holds if `value` equals one of some values. */
  isAmong({ kind }: Subject, value: string, values: readonly Value[]): string {
    const bound = values.map((each) => this.#patterns.bound(each));
    const isExact = BY_TERM.has(kind) && (bound.length === 1 || (kind === 'lang' && bound.length > 0));
    if (isExact) return this.isOneOf(value, bound);
    const hasNaN = values.some((each) => Number.isNaN(each.value));
    return `${value} IN (${bound.join(', ')})${hasNaN ? ` || ${value} != ${value}` : ''}`;
  }

  /** The same by term, for one or more variables. */
  isOneOf(value: string, bound: readonly string[]): string {
    return bound.map((each) => `sameTerm(${value}, ${each})`).join(' || ');
  }

  operand(codec: Codec, input: unknown, place: Place): Value {
    if (input === undefined) throw this.#at(place, isUndefined());
    if (++this.#values > MAX_VALUES)
      throw this.#at(place, new QuadratError('LIMIT', `A where may have ${MAX_VALUES} values. Split it up.`));
    try {
      return written(codec, input);
    } catch (error) {
      throw error instanceof QuadratError ? this.#at(place, error) : error;
    }
  }

  #checkCase({ kind }: Subject, tests: Tests, place: Place): void {
    const { ignoreCase } = tests;
    if (typeof ignoreCase !== 'boolean')
      throw this.#at(place, ignoreCase === undefined ? isUndefined() : mismatch('true or false', ignoreCase));
    const allowed = [...(STRINGS.has(kind) ? EQUALITY : []), ...(TEXTUAL.has(kind) ? PARTS.keys() : [])];
    const names = Object.keys(tests).filter((name) => name !== 'ignoreCase');
    if (allowed.length === 0) throw this.#at(place, misuse('Only text has a case.'));
    if (ignoreCase && names.some((name) => !allowed.includes(name)))
      throw this.#at(place, misuse(`Here it goes only with ${allowed.join(', ')}.`));
  }

  /** `undefined` if the subject has no such test. */
  #test(
    subject: Subject,
    value: string,
    test: string,
    operand: unknown,
    isFolded: boolean,
    place: NonNullable<Place>,
  ): string | undefined {
    const { kind, codec } = subject;
    const textOf = (input: unknown, at: Place, textCodec: Codec = CODECS.string): string => {
      const given = this.operand(textCodec, input, at);
      return this.#patterns.bound(isFolded ? foldedOperand(given) : given);
    };
    const text = isFolded ? folded(`STR(${value})`) : `STR(${value})`;
    if (PARTS.has(test) && TEXTUAL.has(kind)) return `${PARTS.get(test)}(${text}, ${textOf(operand, place)})`;
    if (RANGES.has(test) && !UNORDERED.has(kind))
      return `${value} ${RANGES.get(test)} ${textOf(operand, place, codec)}`;
    if (!EQUALITY.includes(test)) return undefined;
    if (test === 'in' && !Array.isArray(operand))
      throw this.#at(place, operand === undefined ? isUndefined() : mismatch('an array', operand));
    const operands: [unknown, Place][] =
      test === 'in'
        ? Array.from(operand as unknown[], (each, key) => [each, { parent: place, key }])
        : [[operand, test === 'eq' ? place.parent : place]];
    const isAmong = isFolded
      ? `${text} IN (${operands.map(([each, at]) => textOf(each, at)).join(', ')})`
      : this.isAmong(
          subject,
          value,
          operands.map(([each, at]) => this.operand(codec, each, at)),
        );
    return test === 'ne' ? `!(${isAmong})` : isAmong;
  }

  #at(place: Place, fault: QuadratError): QuadratError {
    return faultOfCondition(this.#root, place, fault);
  }
}
