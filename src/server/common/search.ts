/** A search as the route and the command ask for it, and its hits as JSON. */
import { excerpt, messageOf, QuadratError } from '../../errors.ts';
import { jsonTerm } from '../../format/results/json.ts';
import {
  type CallOptions,
  formatValue,
  type Hit,
  type IriValue,
  type Quad,
  type Reader,
  type Resource,
  type Value,
  vector,
} from '../../index.ts';

/** It has one of `q`, `vector` and `like`, and only the settings that go with that one. */
export interface SearchRequest {
  readonly q?: string | undefined;
  readonly vector?: readonly number[] | undefined;
  /** The subject whose stored vector is searched for. */
  readonly like?: Resource | undefined;
  readonly limit: number;
  readonly index?: string | undefined;
  readonly predicate?: IriValue | undefined;
  readonly graph?: Quad['graph'] | undefined;
  readonly among?: readonly Resource[] | undefined;
  readonly match?: 'all' | 'any' | undefined;
  readonly language?: string | undefined;
  readonly highlight?: boolean | undefined;
  readonly exact?: boolean | undefined;
}

export const DEFAULT_HITS = 10;

/** @param name What to call the text in a message. */
export function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new QuadratError('SYNTAX', `${name} is not JSON: ${excerpt(messageOf(error), 200)}.`);
  }
}

export function numbersIn(json: unknown): readonly number[] {
  if (!Array.isArray(json))
    throw new QuadratError('INVALID_VALUE', 'A vector must be an array of numbers, such as [0.1, -2].');
  // It names the place of any that is no number.
  vector(json);
  return json;
}

/** The vector of a subject in the index that the search will use. */
async function storedVector(
  reader: Reader,
  subject: Resource,
  { index, predicate }: SearchRequest,
  options: CallOptions,
): Promise<Value> {
  const fitting = Object.entries((await reader.indexes(options)).vectors).filter(
    ([name, each]) =>
      (index ?? name) === name && (predicate ?? each.predicate).value === each.predicate.value,
  );
  // Any vector will do, since the search then refuses and says which indexes there are.
  if (fitting.length !== 1) return vector([]);
  const pattern = { subject, predicate: fitting[0][1].predicate };
  const [whose, where] = [subject, pattern.predicate].map((term) => excerpt(formatValue(term), 200));
  let found: Value | undefined;
  for await (const { object } of reader.match(pattern, options)) {
    if (found && formatValue(found) !== formatValue(object))
      throw new QuadratError(
        'CONFLICT',
        `${whose} has several vectors as its ${where}. Give the numbers of one.`,
      );
    found = object;
  }
  if (found) return found;
  throw new QuadratError('NOT_FOUND', `${whose} has no vector as its ${where}.`);
}

/** Best first, in batches. */
export async function* hitsFor(
  reader: Reader,
  request: SearchRequest,
  options: CallOptions,
): AsyncGenerator<readonly Hit[]> {
  const { q, vector: numbers = [], like, match, language, highlight, exact, ...common } = request;
  if (q !== undefined)
    return yield* reader.search(q, { ...common, match, language, highlight, ...options }).batches();
  const sought = like ? await storedVector(reader, like, request, options) : numbers;
  yield* reader.nearest(sought, { ...common, exact, ...options }).batches();
}

/** On one line, with the terms of SPARQL's results in JSON. */
export function hitAsJson({ quad, score, matches }: Hit): string {
  const { subject, predicate, object, graph } = quad;
  const triple = `"subject":${jsonTerm(subject)},"predicate":${jsonTerm(predicate)},"object":${jsonTerm(object)}`;
  const name = graph.kind === 'default' ? '' : `,"graph":${jsonTerm(graph)}`;
  return `{${triple}${name},${JSON.stringify({ score, matches }).slice(1)}`;
}
