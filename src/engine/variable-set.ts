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

/** Adds the variables of a set of at most `width` bits, a power of two. Halving skips the empty stretches. */
function listHalves(set: VariableSet, width: number, first: Variable, into: Variable[]): void {
  if (set === NONE) return;
  if (width > 32) {
    const half = width / 2;
    listHalves(BigInt.asUintN(half, set), half, first, into);
    listHalves(set >> BigInt(half), half, first + half, into);
  } else {
    for (let bits = Number(set) | 0; bits !== 0; bits &= bits - 1)
      into.push(first + 31 - Math.clz32(bits & -bits));
  }
}

/** In ascending order. */
export function listOf(set: VariableSet): Variable[] {
  const variables: Variable[] = [];
  let width = 32;
  while (set > 0xffffffffn && BigInt.asUintN(width, set) !== set) width *= 2;
  listHalves(set, width, 0, variables);
  return variables;
}
