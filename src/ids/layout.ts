/** The five orders in which quads are kept, and which of them serves a pattern. */

/** The positions of a quad's parts. */
export const SUBJECT = 0;
export const PREDICATE = 1;
export const OBJECT = 2;
export const GRAPH = 3;

/** For each index, the position of the part that each of its columns holds. */
export const LAYOUT = {
  spog: [SUBJECT, PREDICATE, OBJECT, GRAPH],
  psog: [PREDICATE, SUBJECT, OBJECT, GRAPH],
  posg: [PREDICATE, OBJECT, SUBJECT, GRAPH],
  ospg: [OBJECT, SUBJECT, PREDICATE, GRAPH],
  gspo: [GRAPH, SUBJECT, PREDICATE, OBJECT],
} as const;

export type QuadIndex = keyof typeof LAYOUT;

/** How to read an index: its first `length` columns are known. */
export interface Access {
  readonly index: QuadIndex;
  readonly length: number;
}

/** For each position, the column of the index that holds it. */
export function columnsOf(index: QuadIndex): readonly number[] {
  return COLUMNS[index];
}

const COLUMNS = Object.fromEntries(
  Object.entries<readonly number[]>(LAYOUT).map(([index, layout]) => [
    index,
    LAYOUT.spog.map((position) => layout.indexOf(position)),
  ]),
);

/** `known` says for each position whether its id is known. */
export function accessTo(index: QuadIndex, known: readonly boolean[]): Access {
  const firstUnknown = LAYOUT[index].findIndex((position) => !known[position]);
  return { index, length: firstUnknown < 0 ? 4 : firstUnknown };
}

/**
 * The index, of the four that hold every graph, that starts with all the known parts of the triple.
 * It starts with the predicate where it can, because that keeps a join within few pages.
 */
export function tripleAccess(known: readonly boolean[]): Access {
  if (known[PREDICATE]) return accessTo(known[OBJECT] && !known[SUBJECT] ? 'posg' : 'psog', known);
  return accessTo(known[OBJECT] ? 'ospg' : 'spog', known);
}

/** The known ids, given by position, as a prefix of the index's rows. */
export function prefixOf({ index, length }: Access, ids: ArrayLike<number>): Uint32Array {
  const prefix = new Uint32Array(length);
  for (let column = 0; column < length; column++) prefix[column] = ids[LAYOUT[index][column]];
  return prefix;
}
