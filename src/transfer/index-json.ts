/** The definitions of indexes as JSON: as `setIndexes` takes them, but with each predicate as the text of its IRI. */
import type { SearchKind, TextDefinition, VectorDefinition } from '../search/request.ts';
import { iri } from '../value/construct.ts';
import type { IriValue } from '../value/value.ts';

export interface IndexesJson {
  readonly text: Readonly<Record<string, TextDefinition>>;
  readonly vectors: Readonly<Record<string, VectorDefinition>>;
}

/** Indexes by their kind and name, in either form. */
export type NamedIndexes = Readonly<Record<SearchKind, Readonly<Record<string, object>>>>;

export const INDEX_KINDS: readonly SearchKind[] = ['text', 'vectors'];

function mapMembers(object: unknown, convert: (member: unknown, name: string) => unknown): unknown {
  if (typeof object !== 'object' || object === null || Array.isArray(object)) return object;
  return Object.fromEntries(Object.entries(object).map(([name, member]) => [name, convert(member, name)]));
}

function mapPredicates(indexes: unknown, convert: (predicate: unknown) => unknown): unknown {
  function convertSetting(setting: unknown, name: string): unknown {
    if (name === 'predicate') return convert(setting);
    return name === 'predicates' && Array.isArray(setting) ? setting.map(convert) : setting;
  }
  return mapMembers(indexes, (named) => mapMembers(named, (index) => mapMembers(index, convertSetting)));
}

/** For what `indexes` gives, or changes whose predicates are IRI values. */
export function indexesAsJson(indexes: object): IndexesJson {
  return mapPredicates(indexes, (predicate) => (predicate as IriValue | undefined)?.value) as IndexesJson;
}

/** Only the IRIs are checked. What has another shape is left as it is, for `setIndexes` to refuse. */
export function indexesFromJson<Indexes extends object>(json: unknown): Indexes {
  return mapPredicates(json, (text) => (typeof text === 'string' ? iri(text) : text)) as Indexes;
}

export function hasIndexes(indexes: NamedIndexes): boolean {
  return INDEX_KINDS.some((kind) => Object.keys(indexes[kind]).length > 0);
}

/** The changes that drop them all. */
export function droppingAll(indexes: NamedIndexes): object {
  return mapMembers(indexes, (named) => mapMembers(named, () => null)) as object;
}
