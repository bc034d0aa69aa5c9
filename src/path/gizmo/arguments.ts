/** Reads the arguments of a call in a script, by Cayley's conventions. */
import { describeInput, QuadratError } from '../../errors.ts';
import { blank, iri, lang, string, typed } from '../../value/construct.ts';
import { toValue } from '../../value/convert.ts';
import { resolveIri } from '../../value/iri.ts';
import type { Value } from '../../value/value.ts';
import { isReusable } from '../arguments.ts';
import type { Path, Via } from '../chain.ts';
import type { Condition } from '../condition.ts';
import { type AnyChain, flatten, type Item, NOTHING } from './item.ts';

export function describeItem(item: Item): string {
  switch (item.kind) {
    case 'literal':
      return item.literal instanceof RegExp ? 'a regular expression' : describeInput(item.literal);
    case 'value':
      return 'a value';
    case 'array':
      return 'an array';
    case 'filter':
      return 'a filter';
    case 'chain':
      return isReusable(item.chain) ? 'a morphism' : 'a path';
    case 'final':
      return 'the result of a final';
    case 'graph':
      return 'the graph';
    case 'nothing':
      return 'nothing';
  }
}

export function iriAgainst(reference: string, base: string | undefined): Value {
  return iri(base === undefined ? reference : resolveIri(reference, base));
}

/** A string is an IRI, a blank node or a literal if it is written as one, and otherwise plain text. */
function valueOfText(text: string, base: string | undefined): Value {
  if (text.startsWith('<') && text.endsWith('>') && text.length > 2)
    return iriAgainst(text.slice(1, -1), base);
  if (text.startsWith('_:')) return blank(text.slice(2));
  const close = text.startsWith('"') ? text.lastIndexOf('"') : 0;
  const [, datatype, language, direction] =
    (close > 0 && /^(?:\^\^<(.*)>|@([A-Za-z0-9-]+?)(?:--(ltr|rtl))?)$/.exec(text.slice(close + 1))) || [];
  if (datatype !== undefined) return typed(text.slice(1, close), datatype);
  return language
    ? lang(text.slice(1, close), language, direction as 'ltr' | 'rtl' | undefined)
    : string(text);
}

export class Arguments {
  readonly items: readonly Item[];
  readonly base: string | undefined;
  readonly #callee: string;

  constructor(callee: string, items: readonly Item[], base: string | undefined) {
    this.base = base;
    this.#callee = callee;
    this.items = items;
  }

  refuse(expected: string, found: Item): never {
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `${this.#callee} takes ${expected}, not ${describeItem(found)}.`,
    );
  }

  atMost(count: number): this {
    if (this.items.length <= count) return this;
    const allowed = count === 0 ? 'no arguments' : `at most ${count} argument${count === 1 ? '' : 's'}`;
    throw new QuadratError('INVALID_ARGUMENT', `${this.#callee} takes ${allowed}, not ${this.items.length}.`);
  }

  at(index: number): Item {
    return this.items[index] ?? NOTHING;
  }

  /** The literal at an index, if there is one. */
  literal(index: number): unknown {
    const item = this.at(index);
    return item.kind === 'literal' ? item.literal : undefined;
  }

  isAbsent(index: number): boolean {
    return index >= this.items.length || this.literal(index) === null;
  }

  text(index: number): string {
    return this.#textOf(this.at(index), 'a string');
  }

  integer(index: number): number {
    const literal = this.literal(index);
    return Number.isInteger(literal) ? (literal as number) : this.refuse('a whole number', this.at(index));
  }

  /** A count in which a negative number, or none, stands for no limit. */
  limit(index: number): number {
    return this.isAbsent(index) || this.integer(index) < 0 ? Infinity : this.integer(index);
  }

  value(index: number): Value {
    return this.#valueOf(this.at(index));
  }

  #valueOf(item: Item): Value {
    if (item.kind === 'value') return item.value;
    if (item.kind !== 'literal' || typeof item.literal === 'object') return this.refuse('a value', item);
    return typeof item.literal === 'string' ? valueOfText(item.literal, this.base) : toValue(item.literal);
  }

  /** Some values, as the arguments of a step: none, or one array. */
  values(items = this.items): Value[][] {
    return items.length === 0 ? [] : [flatten(items).map((item) => this.#valueOf(item))];
  }

  conditions(items = this.items): Condition[] {
    return flatten(items).map((item) =>
      item.kind === 'filter' ? item.condition : this.refuse('filters such as gt(1)', item),
    );
  }

  tags(from: number): string[] {
    const names = flatten(this.items.slice(from)).filter(
      (item) => item.kind !== 'literal' || item.literal !== null,
    );
    return names.map((item) => this.#textOf(item, 'tag names'));
  }

  via(index: number): Via {
    if (this.isAbsent(index)) return null;
    if (this.at(index).kind === 'chain') return this.path(index);
    const text = flatten([this.at(index)]).find((item) => this.#valueOf(item).kind === 'string');
    return text ? this.refuse('an IRI, written "<…>"', text) : this.values([this.at(index)])[0];
  }

  path(index: number): Path {
    const item = this.at(index);
    if (item.kind !== 'chain' || isReusable(item.chain)) this.refuse('a path that starts with g.V()', item);
    return item.chain as unknown as Path;
  }

  morphism(index: number): AnyChain {
    const item = this.at(index);
    return item.kind === 'chain' && isReusable(item.chain)
      ? item.chain
      : this.refuse('a morphism that starts with g.M()', item);
  }

  #textOf(item: Item, expected: string): string {
    return item.kind === 'literal' && typeof item.literal === 'string'
      ? item.literal
      : this.refuse(expected, item);
  }
}
