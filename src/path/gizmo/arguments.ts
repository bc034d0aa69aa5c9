/** Reads the arguments of a call in a script, by Cayley's conventions. */
import { describeInput, QuadratError } from '../../errors.ts';
import { toValue } from '../../value/convert.ts';
import type { Value } from '../../value/value.ts';
import { isReusable } from '../arguments.ts';
import type { Path, Via } from '../chain.ts';
import type { Condition } from '../condition.ts';
import { steps } from '../path.ts';
import { type AnyChain, flatten, type Item, NOTHING } from './item.ts';
import { type Place, type Terms, valueOfText } from './terms.ts';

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

export class Arguments {
  readonly items: readonly Item[];
  readonly terms: Terms;
  readonly #callee: string;

  constructor(callee: string, items: readonly Item[], terms: Terms) {
    this.terms = terms;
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

  /** The value to compare with. */
  bound(index: number): Value {
    return this.terms.stored(this.written(this.at(index)), 'constant')[0];
  }

  /** A value as the script spells it. */
  written(item: Item): Value {
    if (item.kind === 'value') return item.value;
    if (item.kind !== 'literal' || typeof item.literal === 'object') return this.refuse('a value', item);
    return typeof item.literal === 'string' ? valueOfText(item.literal, this.terms) : toValue(item.literal);
  }

  /** Some values, as the arguments of a step: none, or one array. */
  values(place: Place, items = this.items): Value[][] {
    const stored = (item: Item): Value[] => this.terms.stored(this.written(item), place);
    return items.length === 0 ? [] : [flatten(items).flatMap(stored)];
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

  via(index: number, place: Place = 'predicate'): Via {
    if (this.isAbsent(index)) return null;
    if (this.at(index).kind === 'chain') return this.path(index);
    const items = flatten([this.at(index)]);
    const text = !this.terms.isCayley && items.find((item) => this.written(item).kind === 'string');
    return text ? this.refuse('an IRI, written "<…>"', text) : this.values(place, [this.at(index)])[0];
  }

  path(index: number): Path {
    const item = this.at(index);
    if (item.kind !== 'chain' || isReusable(item.chain)) this.refuse('a path that starts with g.V()', item);
    return item.chain as unknown as Path;
  }

  /** The morphism at an index, if there is one. Cayley also takes a path from all nodes for one. */
  morphismAt(index: number): AnyChain | undefined {
    const item = this.at(index);
    if (item.kind !== 'chain') return undefined;
    const [first, ...rest] = item.chain.stepList;
    if (first?.kind !== 'from') return item.chain;
    return this.terms.isCayley && !first.values ? (steps().append(...rest) as AnyChain) : undefined;
  }

  morphism(index: number): AnyChain {
    return this.morphismAt(index) ?? this.refuse('a morphism that starts with g.M()', this.at(index));
  }

  #textOf(item: Item, expected: string): string {
    return item.kind === 'literal' && typeof item.literal === 'string'
      ? item.literal
      : this.refuse(expected, item);
  }
}
