/** Sets of variables, as the bits of an integer: immutable, and quick to combine however many there are. */
import type { Variable } from './plan.ts';

/** `a | b` is the union, `a & b` what is common, and `a & ~b` the difference. */
export type VariableSet = bigint;

export const NONE: VariableSet = 0n;

export function only(variable: Variable): VariableSet {
  return 1n << BigInt(variable);
}

/** The variables among some operands. */
export function setOf(operands: Iterable<Variable | object | undefined>): VariableSet {
  let set = NONE;
  for (const operand of operands) if (typeof operand === 'number') set |= only(operand);
  return set;
}

export function has(set: VariableSet, variable: Variable): boolean {
  return (set & only(variable)) !== NONE;
}

export function covers(set: VariableSet, part: VariableSet): boolean {
  return (set & part) === part;
}

export function overlaps(a: VariableSet, b: VariableSet): boolean {
  return (a & b) !== NONE;
}

/** In ascending order. */
export function listOf(set: VariableSet): Variable[] {
  const variables: Variable[] = [];
  for (let [rest, first] = [set, 0]; rest !== NONE; rest >>= 32n, first += 32) {
    for (let bits = Number(BigInt.asIntN(32, rest)); bits !== 0; bits &= bits - 1)
      variables.push(first + 31 - Math.clz32(bits & -bits));
  }
  return variables;
}
