/**
 * Applications send a few queries again and again, with other constants. A text that differs from an earlier one
 * only in those takes over its request, and says which values to put in place of which.
 */
import { substitutable } from '../engine/substitutes.ts';
import { sameTerm } from '../value/compare.ts';
import type { Value } from '../value/value.ts';
import { constant, MOST_NOTED, type Parser, type Written } from './parse/terms.ts';
import type { QueryRequest, Request } from './request.ts';

/** Triple terms take constants apart, and an escape may change where a token ends. */
const UNFIT = /<<|\{\||~|\\/;

/** After any other character, another constant could run into the token before it. */
const BEFORE_HOLE = ' \t\r\n({,=<>';

const MOST_MODELS = 256;

/** The caller's values by name. */
export type Bindings = ReadonlyMap<string, Value>;

/** Whether the same pairs of values are one term after substitution. Rules that remove repeats depend on that. */
function keepsRepeats(values: readonly Value[], substitutes: ReadonlyMap<Value, Value>): boolean {
  for (const value of values) {
    const substitute = substitutes.get(value);
    if (!substitute) continue;
    for (const other of values)
      if (other !== value && sameTerm(value, other) !== sameTerm(substitute, substitutes.get(other) ?? other))
        return false;
  }
  return true;
}

/** A signed number after an operand is also an operator. */
const isSigned = (text: string, at: number): boolean => text[at] === '-' || text[at] === '+';

class Model {
  readonly #options: string;
  readonly #request: Request & QueryRequest;
  readonly #parser: Parser;
  readonly #bindings: Bindings;
  /** The constants that another text may spell otherwise, and the text before, between and after them. */
  readonly #holes: readonly Written[];
  readonly #between: readonly string[];
  /** The values of the holes and the bindings, and then the text's other constants. */
  readonly #values: Value[] = [];
  /** This is worked out when a second text comes, as for most none does. */
  #free: ReadonlySet<object> | undefined;

  constructor(options: string, request: Request & QueryRequest, parser: Parser, bindings: Bindings) {
    const { text, constants } = parser;
    const isHole = ({ start }: Written): boolean => BEFORE_HOLE.includes(text[start - 1]);
    const holes = constants.filter(isHole);
    this.#options = options;
    this.#request = request;
    this.#parser = parser;
    this.#bindings = bindings;
    this.#holes = holes;
    for (const { value } of holes) this.#values.push(value);
    for (const value of bindings.values()) this.#values.push(value);
    for (const each of constants) if (!isHole(each)) this.#values.push(each.value);
    this.#between = [...holes.map(({ start }) => start), text.length].map((end, at) =>
      text.slice(holes[at - 1]?.end ?? 0, end),
    );
  }

  /** A quick test, which every text that is like this one passes. */
  mayFit(text: string, options: string): boolean {
    const between = this.#between;
    if (
      !text.endsWith(between[between.length - 1]) ||
      !text.startsWith(between[0]) ||
      options !== this.#options
    )
      return false;
    let at = between[0].length;
    for (let number = 1; number < between.length - 1 && at >= 0; number++)
      at = text.indexOf(between[number], at);
    return at >= 0;
  }

  /** The request of the parser's text, if that is like this one. The parser is left anywhere. */
  requestFor(parser: Parser, bindings: Bindings): Request | undefined {
    const values = this.#constantsOf(parser);
    if (!values || bindings.size !== this.#bindings.size) return undefined;
    const own = this.#values;
    if (bindings.size > 0) for (const name of this.#bindings.keys()) values.push(bindings.get(name));
    const substitutes = new Map<Value, Value>();
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (value?.kind !== own[at].kind) return undefined;
      if (sameTerm(value, own[at])) continue;
      this.#free ??= this.#substitutable();
      if (!this.#free.has(own[at])) return undefined;
      substitutes.set(own[at], value);
    }
    return keepsRepeats(own, substitutes) ? Object.assign({ substitutes }, this.#request) : undefined;
  }

  /** What stands in the holes, if all the rest of the text is the same. */
  #constantsOf(parser: Parser): (Value | undefined)[] | undefined {
    const { text } = parser;
    const values: (Value | undefined)[] = [];
    parser.namespaces = this.#parser.namespaces;
    parser.base = this.#parser.base;
    let at = 0;
    for (const { token, start } of this.#holes) {
      const before = this.#between[values.length];
      if (at > 0 && !text.startsWith(before, at)) return undefined;
      parser.end = at += before.length;
      parser.advance();
      if (
        parser.start !== at ||
        parser.kind !== token ||
        isSigned(text, at) !== isSigned(this.#parser.text, start)
      )
        return undefined;
      values.push(constant(parser));
      at = parser.previousEnd;
    }
    return text.length - at === this.#between[values.length].length ? values : undefined;
  }

  #substitutable(): ReadonlySet<object> {
    const request = this.#request;
    if (request.form === 'construct')
      return substitutable(
        request.query.plan,
        request.template.flatMap(({ slots }) => slots),
      );
    return substitutable(request.query.plan, request.form === 'describe' ? request.resources : []);
  }
}

/** The most recently used come last. */
const models: Model[] = [];

/** The request of an earlier text that is like this one. `options` stands for all else that its meaning depends on. */
export function requestLike(
  text: string,
  options: string,
  parserOf: () => Parser,
  bindings: Bindings,
): Request | undefined {
  let parser: Parser | undefined;
  try {
    for (let at = models.length - 1; at >= 0; at--) {
      if (!models[at].mayFit(text, options)) continue;
      parser ??= parserOf();
      const request = models[at].requestFor(parser, bindings);
      if (!request) continue;
      if (at < models.length - MOST_MODELS / 8) models.push(...models.splice(at, 1));
      return request;
    }
  } catch {
    // Parsing the whole text will say what is wrong with it, and where.
  }
  return undefined;
}

/** Lets a request serve later texts, given the parser that has read its own and the values that it holds. */
export function offerAsModel(options: string, request: Request, parser: Parser, bindings: Bindings): void {
  const count = parser.constants.length + bindings.size;
  if (
    request.form === 'update' ||
    request.refusal ||
    count === 0 ||
    count > MOST_NOTED ||
    UNFIT.test(parser.text)
  )
    return;
  if (models.push(new Model(options, request, parser, bindings)) > MOST_MODELS) models.shift();
}
