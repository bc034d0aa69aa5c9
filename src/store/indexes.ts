/** The definitions of text and vector indexes, as callers give and get them. */
import { describeInput, excerpt, QuadratError } from '../errors.ts';
import { checkOptions } from '../options.ts';
import { languageIn, predicateIn, refuseOption } from '../search/options.ts';
import {
  type Metric,
  type SearchKind,
  storedName,
  type TextDefinition,
  type VectorDefinition,
} from '../search/request.ts';
import type { Declaration } from '../storage/derived/derived.ts';
import { indexesOfKind } from '../storage/search/indexes.ts';
import type { Content } from '../storage/state.ts';
import { iri } from '../value/construct.ts';
import type { ValueInput } from '../value/convert.ts';
import type { IriValue } from '../value/value.ts';

/** An index of the words of strings, with or without a language tag. */
export interface TextIndex<Predicate = ValueInput> {
  /** Only the objects of these. Without them, every string. */
  readonly predicates?: readonly Predicate[] | undefined;
  /** The language of the strings that have no tag. Without it, their words are not stemmed. */
  readonly language?: string | undefined;
}

/** An index of the vectors that are the objects of one predicate. */
export interface VectorIndex<Predicate = ValueInput> {
  readonly predicate: Predicate;
  readonly dimensions: number;
  /** The default is `cosine`. */
  readonly metric?: Metric | undefined;
}

/** New indexes by name. `null` drops one. */
export interface IndexChanges {
  readonly text?: Readonly<Record<string, TextIndex | null>> | undefined;
  readonly vectors?: Readonly<Record<string, VectorIndex | null>> | undefined;
}

/** A store's indexes by name. `setIndexes` takes them as they are. */
export interface Indexes {
  readonly text: Record<string, TextIndex<IriValue>>;
  readonly vectors: Record<string, Required<VectorIndex<IriValue>>>;
}

const MAX_INDEXES = 64;
const MAX_PREDICATES = 256;
const MAX_PREDICATE_BYTES = 2000;
const MAX_DIMENSIONS = 16_384;
const METRICS: readonly Metric[] = ['cosine', 'dot', 'euclidean'];
const NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]{0,127}$/u;

function shortPredicate(input: unknown): string {
  const predicate = predicateIn(input);
  if (new TextEncoder().encode(predicate).length <= MAX_PREDICATE_BYTES) return predicate;
  throw new QuadratError('LIMIT', `A predicate of an index may have ${MAX_PREDICATE_BYTES} bytes.`);
}

function textDefinition(index: TextIndex): TextDefinition {
  const { predicates, language } = checkOptions('A text index', index, { predicates: true, language: true });
  if (predicates !== undefined && !Array.isArray(predicates))
    refuseOption('predicates', 'an array of IRIs', predicates);
  if (predicates?.length === 0)
    throw new QuadratError(
      'INVALID_ARGUMENT',
      'predicates must have one IRI or more. Leave them out to index every string.',
    );
  if (predicates && predicates.length > MAX_PREDICATES)
    throw new QuadratError(
      'LIMIT',
      `It may list ${MAX_PREDICATES} predicates. Leave them out to index every string.`,
    );
  return {
    ...(predicates && { predicates: [...new Set(Array.from(predicates, shortPredicate))] }),
    ...(language !== undefined && { language: languageIn(language) }),
  };
}

function vectorDefinition(index: VectorIndex): VectorDefinition {
  const {
    predicate,
    dimensions,
    metric = 'cosine',
  } = checkOptions('A vector index', index, { predicate: true, dimensions: true, metric: true });
  if (!Number.isInteger(dimensions) || dimensions < 1)
    refuseOption('dimensions', 'a whole number, 1 or more', dimensions);
  if (dimensions > MAX_DIMENSIONS)
    throw new QuadratError('LIMIT', `A vector may have ${MAX_DIMENSIONS} dimensions, not ${dimensions}.`);
  if (!METRICS.includes(metric)) refuseOption('metric', 'cosine, dot or euclidean', metric);
  return { predicate: shortPredicate(predicate), dimensions, metric };
}

const isRecord = (input: unknown): boolean => Object.prototype.toString.call(input) === '[object Object]';

function declarationOf(kind: SearchKind, name: string, index: TextIndex | VectorIndex): Declaration {
  try {
    if (!NAME.test(name)) refuseOption('Its name', 'up to 128 letters, digits, _, - and .', name);
    if (!isRecord(index)) refuseOption('It', 'an object, or null to drop it', index);
    return {
      kind,
      definition:
        kind === 'text' ? textDefinition(index as TextIndex) : vectorDefinition(index as VectorIndex),
    };
  } catch (error) {
    if (!(error instanceof QuadratError)) throw error;
    throw new QuadratError(
      error.code === 'LIMIT' ? 'LIMIT' : 'INVALID_ARGUMENT',
      `The ${kind === 'text' ? kind : 'vector'} index "${excerpt(name)}": ${error.message}`,
    );
  }
}

/** By the names under which they are stored. */
export function declarationsOf(changes: IndexChanges): Map<string, Declaration | null> {
  if (!isRecord(changes))
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `setIndexes takes { text, vectors }, not ${describeInput(changes)}.`,
    );
  checkOptions('setIndexes', changes, { text: true, vectors: true });
  const declarations = new Map<string, Declaration | null>();
  for (const kind of ['text', 'vectors'] as const) {
    const { [kind]: indexes = {} } = changes;
    if (!isRecord(indexes)) refuseOption(kind, 'an object of indexes by name', indexes);
    for (const [name, index] of Object.entries(indexes))
      declarations.set(storedName(kind, name), index === null ? null : declarationOf(kind, name, index));
  }
  return declarations;
}

/** @throws `LIMIT` if the content would have too many indexes with these. */
export function checkRoomFor(declarations: ReadonlyMap<string, Declaration | null>, content: Content): void {
  let count = indexesOfKind(content, 'text').length + indexesOfKind(content, 'vectors').length;
  for (const [name, declaration] of declarations)
    count += Number(declaration !== null) - Number(name in content.derived);
  if (count > MAX_INDEXES)
    throw new QuadratError('LIMIT', `A store has at most ${MAX_INDEXES} indexes. Set some to null.`);
}

export function indexesOf(content: Content): Indexes {
  const text = indexesOfKind(content, 'text').map(([name, { definition }]) => {
    const { predicates, ...rest } = definition as TextDefinition;
    return [name, { ...(predicates && { predicates: predicates.map(iri) }), ...rest }];
  });
  const vectors = indexesOfKind(content, 'vectors').map(([name, { definition }]) => [
    name,
    { ...(definition as VectorDefinition), predicate: iri((definition as VectorDefinition).predicate) },
  ]);
  return { text: Object.fromEntries(text), vectors: Object.fromEntries(vectors) };
}
