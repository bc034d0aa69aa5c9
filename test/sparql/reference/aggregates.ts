/** The set functions of section 18.5.1. */
import { orderTotally } from './compare.ts';
import { textOf } from './functions.ts';
import { distinctBy, isPresent } from './lists.ts';
import { undetermined } from './no-answer.ts';
import { compute, isSafeAsDouble, type Numeric, numberOf, termOfNumber, whole } from './numbers.ts';
import type { Aggregate } from './syntax.ts';
import { integer, string, type Term } from './terms.ts';
import { durationOf } from './times.ts';

type Operands = readonly (Term | undefined)[];

function sum(operands: Operands): Numeric | undefined {
  if (operands.length > 0 && operands.every(durationOf)) undetermined('a sum of durations');
  const numbers = operands.map(numberOf);
  if (!numbers.every(isPresent)) return undefined;
  if (numbers.length > 2 && numbers.some(({ type }) => type === 'double') && !numbers.every(isSafeAsDouble))
    undetermined('a sum that depends on its order');
  return numbers.reduce((total, number) => compute('+', total, number) ?? total, whole(0n));
}

function theOnly(terms: readonly Term[], what: string): Term | undefined {
  return terms.every(({ key }) => key === terms[0].key) ? terms[0] : undetermined(what);
}

/** `hidesOrder` says that only the length of a `GROUP_CONCAT` is looked at. */
export function aggregate(
  { name, isDistinct, separator = ' ' }: Aggregate,
  all: Operands,
  hidesOrder: boolean,
): Term | undefined {
  const operands = isDistinct ? distinctBy(all, (term) => term?.key ?? '') : all;
  const terms = operands.filter(isPresent);
  switch (name) {
    case 'COUNT':
      return integer(terms.length);
    case 'SUM':
    case 'AVG': {
      const total = sum(operands);
      const result =
        total && name === 'AVG' && terms.length > 0
          ? compute('/', total, whole(BigInt(terms.length)))
          : total;
      return result && termOfNumber(result);
    }
    case 'MIN':
      return terms.sort(orderTotally).at(0);
    case 'MAX':
      return terms.sort(orderTotally).at(-1);
    case 'SAMPLE':
      return theOnly(terms, 'a sample of several terms');
    case 'GROUP_CONCAT': {
      const texts = terms.map(textOf);
      if (!texts.every(isPresent)) return undefined;
      if (!hidesOrder) theOnly(terms, 'the order of GROUP_CONCAT');
      return string(texts.join(separator));
    }
  }
}
