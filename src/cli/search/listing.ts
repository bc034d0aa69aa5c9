/** Indexes as `index` and `stats` show them. */
import { printable } from '../../errors.ts';
import { formatValue, type Indexes, type IriValue, type TextIndex } from '../../index.ts';
import type { SearchKind } from '../../search/request.ts';
import { countOf } from '../units.ts';

interface Listed {
  readonly kind: SearchKind;
  readonly name: string;
  readonly definition: string;
}

export const INDEX_NOUNS: Readonly<Record<SearchKind, string>> = {
  text: 'text index',
  vectors: 'vector index',
};

function describeText({ predicates, language }: TextIndex<IriValue>): string {
  const covered = predicates?.map(formatValue).join(' ') ?? 'every string';
  return language === undefined ? covered : `${covered}, language ${language}`;
}

/** Its texts are harmless to a terminal. */
export function listIndexes({ text, vectors }: Indexes): Listed[] {
  const listed = (kind: SearchKind, name: string, definition: string): Listed => ({
    kind,
    name: printable(name),
    definition: printable(definition),
  });
  return [
    ...Object.entries(text).map(([name, index]) => listed('text', name, describeText(index))),
    ...Object.entries(vectors).map(([name, { predicate, dimensions, metric }]) =>
      listed('vectors', name, `${formatValue(predicate)}, ${countOf(dimensions, 'dimension')}, ${metric}`),
    ),
  ];
}
