/** The way into both kinds of search, each of which loads on first use. */
import { QuadratError } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';
import type { Hits, Narrowing, Search } from '../../search/request.ts';
import { datumOf } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import type { State } from '../state.ts';

let text: typeof import('./text.ts') | undefined;
let vectors: typeof import('./vectors.ts') | undefined;

function wordsIn(input: Value): string {
  if (input.kind === 'string' || input.kind === 'lang') return input.value;
  throw new QuadratError(
    'INVALID_VALUE',
    `The words to search for must be text, not a value of the kind ${input.kind}.`,
  );
}

function floatsIn(input: Value): Uint8Array {
  const datum = datumOf(input);
  if (datum?.type === 'binary') return datum.value;
  throw new QuadratError(
    'INVALID_VALUE',
    `The vector to search for must be bytes, as vector(numbers) makes, not a value of the kind ${input.kind}.`,
  );
}

/** The quads that a search finds, best first. Words with a language tag find only texts in that language. */
export async function findHits(
  state: State,
  search: Search,
  input: Value,
  narrowing: Narrowing,
  pacer: Pacer,
): Promise<AsyncIterable<Hits>> {
  if (search.kind === 'vectors') {
    vectors ??= await import('./vectors.ts');
    return vectors.searchVectors(state, search, floatsIn(input), narrowing, pacer);
  }
  text ??= await import('./text.ts');
  return text.searchText(
    state,
    input.kind === 'lang' ? { ...search, language: input.language } : search,
    wordsIn(input),
    narrowing,
    pacer,
  );
}

/** About how many values a search finds, were it without a limit. Its input may not be known yet. */
export async function countHits(
  state: State,
  search: Search,
  input: Value | undefined,
  pacer: Pacer,
): Promise<number> {
  if (search.kind === 'vectors') {
    vectors ??= await import('./vectors.ts');
    return vectors.countVectors(state, search, pacer);
  }
  text ??= await import('./text.ts');
  return text.countText(state, search, input && wordsIn(input), pacer);
}
