/** Finds the index that a search means. */
import { excerpt, QuadratError } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';
import {
  predicatesOf,
  type Search,
  type SearchKind,
  storedName,
  type TextDefinition,
  type VectorDefinition,
} from '../../search/request.ts';
import { buildIndex, isLive } from '../derived/derived.ts';
import type { IndexKind } from '../derived/kind.ts';
import type { Content, DerivedIndex, State } from '../state.ts';

const WORDS = {
  text: {
    noun: 'text index',
    sample: (iris: readonly string[]) => (iris.length > 0 ? `{ predicates: [${iris.join(', ')}] }` : '{}'),
    flags: '--text NAME',
  },
  vectors: {
    noun: 'vector index',
    sample: ([iri]: readonly string[]) => `{ predicate${iri ? `: ${iri}` : ''}, dimensions }`,
    flags: '--vectors NAME --predicate IRI --dimensions N',
  },
} as const;

/** The indexes of one kind, by the names that users gave them. */
export function indexesOfKind({ derived }: Content, kind: SearchKind): [name: string, index: DerivedIndex][] {
  const prefix = storedName(kind, '');
  return Object.keys(derived)
    .filter((name) => name.startsWith(prefix))
    .sort()
    .map((name) => [name.slice(prefix.length), derived[name]]);
}

export function coveredBy({ definition }: DerivedIndex): readonly string[] | undefined {
  return predicatesOf(definition as TextDefinition | VectorDefinition);
}

const namesOf = (indexes: readonly [string, DerivedIndex][]): string =>
  indexes.map(([name]) => `"${name}"`).join(', ');

function missing({ kind, index, predicates }: Search, all: readonly [string, DerivedIndex][]): QuadratError {
  const { noun, sample, flags } = WORDS[kind];
  const iris = predicates.map((predicate) => excerpt(predicate, 200));
  const which = `${index === undefined ? '' : ` "${excerpt(index)}"`}${iris.length > 0 ? ` that covers <${iris.join('> and <')}>` : ''}`;
  return new QuadratError(
    'NOT_FOUND',
    `This version of the store has no ${noun}${which}${all.length > 0 ? `, only ${namesOf(all)}` : ''}. ` +
      `Make one with store.setIndexes({ ${kind}: { name: ${sample(iris.map((each) => `iri('${each}')`))} } }), or with quadrat index STORE ${flags}. ` +
      'It serves the versions from then on.',
  );
}

/** Of several text indexes that cover the predicates, the one with the fewest serves. */
export function chooseIndex(content: Content, search: Search): [name: string, index: DerivedIndex] {
  const { kind, index: wanted, predicates } = search;
  const all = indexesOfKind(content, kind);
  const fitting = all.filter(
    ([name, index]) =>
      (wanted ?? name) === name && predicates.every((each) => coveredBy(index)?.includes(each) ?? true),
  );
  if (fitting.length === 0) throw missing(search, all);
  if (fitting.length === 1) return fitting[0];
  const breadth = ([, index]: [string, DerivedIndex]): number => coveredBy(index)?.length ?? Number.MAX_VALUE;
  if (kind === 'text' && predicates.length > 0) return fitting.sort((a, b) => breadth(a) - breadth(b))[0];
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `The search could use any ${WORDS[kind].noun} of ${namesOf(fitting)}. Name one with the option index, with --index, or in SPARQL with "index:NAME".`,
  );
}

/** A reader cannot rebuild a stale index in the store, so it builds one in memory. */
const standIns = new WeakMap<State, Map<DerivedIndex, DerivedIndex>>();

/** The chosen index, with rows that can be trusted. */
export async function openIndex(
  state: State,
  search: Search,
  kind: IndexKind,
  pacer: Pacer,
): Promise<DerivedIndex> {
  const [, index] = chooseIndex(state, search);
  if (isLive(index, kind)) return index;
  const known = standIns.get(state) ?? new Map<DerivedIndex, DerivedIndex>();
  const standIn =
    known.get(index) ?? (await buildIndex(state, index, { sink: undefined, isNew: false }, pacer));
  standIns.set(state, known.set(index, standIn));
  return standIn;
}
