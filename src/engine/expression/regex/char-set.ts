/** Sets of code points. */

export type Range = readonly [first: number, last: number];

/** Ranges in ascending order, with a gap between any two. */
export type CharSet = readonly Range[];

export const ANY: CharSet = [[0, 0x10ffff]];

export function setOf(ranges: readonly Range[]): CharSet {
  const merged: [number, number][] = [];
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

export function codeOf(character: string): number {
  return character.codePointAt(0) as number;
}

export function charactersOf(text: string): CharSet {
  return setOf(Array.from(text, (character) => [codeOf(character), codeOf(character)]));
}

export function union(...sets: CharSet[]): CharSet {
  return setOf(sets.flat());
}

export function complement(set: CharSet): CharSet {
  const starts = [0, ...set.map(([, last]) => last + 1)];
  return starts
    .map((start, at): Range => [start, (set[at]?.[0] ?? 0x110000) - 1])
    .filter(([first, last]) => first <= last);
}

export function subtract(set: CharSet, removed: CharSet): CharSet {
  return complement(union(complement(set), removed));
}

export function intersect(set: CharSet, other: CharSet): CharSet {
  return subtract(set, complement(other));
}
