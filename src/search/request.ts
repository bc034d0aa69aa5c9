/** What a search asks for and gives, whichever way it was written, and the definitions of the indexes as they are stored. */

export type SearchKind = 'text' | 'vectors';

export type Metric = 'cosine' | 'dot' | 'euclidean';

export interface TextDefinition {
  /** Without them, all. */
  readonly predicates?: readonly string[];
  readonly language?: string;
}

export interface VectorDefinition {
  readonly predicate: string;
  readonly dimensions: number;
  readonly metric: Metric;
}

/** The name under which an index lies among the derived ones. */
export function storedName(kind: SearchKind, name: string): string {
  return `${kind}:${name}`;
}

/** `undefined` for all. */
export function predicatesOf(definition: TextDefinition | VectorDefinition): readonly string[] | undefined {
  return 'predicate' in definition ? [definition.predicate] : definition.predicates;
}

/** All of a search but for what it looks for, which is a text or the bytes of a vector. */
export interface Search {
  readonly kind: SearchKind;
  readonly index?: string | undefined;
  /** If there are any, only quads with these count. They also choose the index. */
  readonly predicates: readonly string[];
  readonly limit: number;
  readonly match?: 'all' | 'any' | undefined;
  /** Only texts in this language count; for `none`, those without a tag. */
  readonly language?: string | undefined;
  readonly isExact?: boolean | undefined;
}

/** The quads that count, in ids. The limit applies to those. */
export interface Narrowing {
  readonly graphs: 'all' | 'named' | readonly number[];
  /** Whether a triple that is in several of the graphs counts once. */
  readonly merged?: boolean | undefined;
  readonly subjects?: Uint32Array | undefined;
}

/** Some quads that were found, as rows of subject, predicate, object and graph, and the score of each. */
export interface Hits {
  readonly quads: Uint32Array;
  readonly scores: readonly number[];
}

/** A stretch of a text, in the units of `slice`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}
