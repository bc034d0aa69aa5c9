/** Checks the options of a search. */
import { describeInput, QuadratError } from '../errors.ts';
import { lang } from '../value/construct.ts';
import { type GraphInput, refuseText, toGraph, toValue, type ValueInput } from '../value/convert.ts';
import type { DefaultGraph, Value } from '../value/value.ts';
import { isVectorInput, type VectorInput, vector } from '../value/vector.ts';
import type { Search, SearchKind } from './request.ts';

interface CommonSettings {
  /** The name of the index, where several could serve. */
  readonly index?: string | undefined;
  /** Only quads with this predicate. It also chooses the index. */
  readonly predicate?: ValueInput | undefined;
  /** Only quads in this graph. Without it, all graphs are searched. */
  readonly graph?: GraphInput | undefined;
}

export interface TextSettings extends CommonSettings {
  /** The most quads. The default is all. */
  readonly limit?: number | undefined;
  /** Whether a text must have `all` the words, which is the default, or `any`. */
  readonly match?: 'all' | 'any' | undefined;
  /** Only texts in this language, such as `en`, which takes in `en-GB`. */
  readonly language?: string | undefined;
}

export interface VectorSettings extends CommonSettings {
  /** The most quads. The default is 10. */
  readonly limit?: number | undefined;
  /** Finds the nearest for certain, where the default is quicker and may miss one or two in a hundred. */
  readonly exact?: boolean | undefined;
}

const COMMON = { index: true, predicate: true, graph: true, limit: true } as const;
export const TEXT_SETTINGS = { ...COMMON, match: true, language: true } as const;
export const VECTOR_SETTINGS = { ...COMMON, exact: true } as const;

const DEFAULT_LIMIT = { text: Infinity, vectors: 10 } as const;

/** A search, checked. */
export interface Inquiry {
  readonly search: Search;
  readonly input: Value;
  readonly graph: Value | DefaultGraph | undefined;
}

export function refuseOption(name: string, expected: string, found: unknown): never {
  throw new QuadratError('INVALID_ARGUMENT', `${name} must be ${expected}, not ${describeInput(found)}.`);
}

export function predicateIn(input: unknown): string {
  if (input === undefined || input === null) refuseOption('predicate', 'an IRI', input);
  refuseText(input, 'The predicate');
  const value = toValue(input as ValueInput);
  return value.kind === 'iri' ? value.value : refuseOption('predicate', 'an IRI', value.value);
}

/** A name such as `english` is well-formed, and would silently get no stemmer. */
export function languageIn(tag: unknown): string {
  if (typeof tag !== 'string' || !/^[a-z]{2,3}(?:-[a-z\d]+)*$/i.test(tag) || tag.length > 64)
    refuseOption('language', 'a language tag, such as en or pt-BR', tag);
  return lang('', tag).language;
}

function inputOf(kind: SearchKind, input: unknown): Value {
  if (kind === 'vectors' && isVectorInput(input)) return vector(input);
  if (kind === 'text' && typeof input === 'string') return { kind: 'string', value: input };
  if (kind === 'text')
    return refuseOption('The words', 'a JavaScript string, with any language in the option language', input);
  const isValue = typeof input === 'object' && input !== null;
  return isValue
    ? toValue(input as ValueInput)
    : refuseOption('The vector', 'its numbers or its bytes', input);
}

export function inquiryOf(
  kind: SearchKind,
  input: string | VectorInput | ValueInput,
  settings: TextSettings & VectorSettings,
): Inquiry {
  const { index, predicate, graph, limit = DEFAULT_LIMIT[kind], match, language, exact } = settings;
  if (index !== undefined && typeof index !== 'string') refuseOption('index', 'a name', index);
  if (!(Number.isInteger(limit) && limit >= 0) && limit !== Infinity)
    refuseOption('limit', 'a whole number, 0 or more', limit);
  if (match !== undefined && match !== 'all' && match !== 'any') refuseOption('match', 'all or any', match);
  if (exact !== undefined && typeof exact !== 'boolean') refuseOption('exact', 'true or false', exact);
  const search = {
    kind,
    index,
    predicates: predicate === undefined ? [] : [predicateIn(predicate)],
    limit,
    match,
    language: language === undefined ? undefined : languageIn(language),
    isExact: exact,
  };
  return { search, input: inputOf(kind, input), graph: graph === undefined ? undefined : toGraph(graph) };
}
