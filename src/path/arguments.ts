/** Checks what the caller passes to a step. */
import { describeInput, QuadratError } from '../errors.ts';
import { toValue, type ValueInput } from '../value/convert.ts';
import type { Value } from '../value/value.ts';

export type OneOrMany<T> = T | readonly T[];

export function refuse(step: string, expected: string, found: unknown): never {
  throw new QuadratError('INVALID_ARGUMENT', `${step} takes ${expected}, not ${describeInput(found)}.`);
}

export function listOf<T>(items: OneOrMany<T>): readonly T[] {
  return Array.isArray(items) ? items : [items as T];
}

/** `undefined`, for any value, only if there is no argument at all: an empty array matches nothing. */
export function valuesIn(args: readonly OneOrMany<ValueInput>[]): Value[] | undefined {
  return args.length === 0 ? undefined : args.flatMap(listOf).map((input) => toValue(input));
}

export function tagsIn(step: string, names: OneOrMany<string> | undefined): readonly string[] {
  const tags = listOf(names ?? []);
  for (const tag of tags) {
    if (typeof tag !== 'string' || tag === 'id')
      refuse(step, 'a tag name other than "id", which is the node itself', tag);
  }
  return tags;
}

export function countIn(step: string, count: number): number {
  return (Number.isInteger(count) && count >= 0) || count === Infinity
    ? count
    : refuse(step, 'a whole number, 0 or more', count);
}
