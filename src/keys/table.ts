/** Where keys are read from and written to. */
import {
  type CallOptions,
  type DefaultGraph,
  hashValue,
  type Path,
  type Quad,
  type Reader,
  type Resource,
  type Transaction,
} from '../index.ts';
import {
  type Entry,
  type Fact,
  iriOf,
  isKeyPredicate,
  isPlace,
  nameOf,
  PARENT,
  placeOf,
  WITHIN,
} from './layout.ts';
import type { KeyName } from './name.ts';

/** Which keys a name selects: itself, those one level down, or itself and all below. */
export type Reach = 'self' | 'children' | 'subtree';

/** Some keys to read. */
export interface Table {
  /** The keys that names with a namespace select, in no set order. */
  select(names: readonly KeyName[], reach: Reach): Promise<Entry[]>;
}

/** The change of one key. Its facts are `undefined` where it does not exist. */
export interface Edit {
  readonly name: KeyName;
  readonly before: readonly Fact[] | undefined;
  readonly after: readonly Fact[] | undefined;
}

export type Graph = Resource | DefaultGraph;

/** The facts that `others` lacks. */
export function factsNotIn(facts: readonly Fact[], others: readonly Fact[]): readonly Fact[] {
  if (facts.length === 0 || others.length === 0) return facts;
  const identify = ({ predicate, object }: Fact): string => `${predicate.value} ${hashValue(object).join()}`;
  const known = new Set(others.map(identify));
  return facts.filter((fact) => !known.has(identify(fact)));
}

async function entriesAt(keys: Path, options: CallOptions): Promise<Entry[]> {
  const factsByIri = new Map<string, Fact[]>();
  for await (const rows of keys.tag('key').out(null, 'predicate').rows(options).batches()) {
    for (const { key, predicate, id: object } of rows) {
      if (key.kind !== 'iri' || !isKeyPredicate(predicate)) continue;
      const facts = factsByIri.get(key.value) ?? [];
      factsByIri.set(key.value, facts);
      if (!isPlace(predicate)) facts.push({ predicate, object });
    }
  }
  return [...factsByIri].flatMap(([value, facts]) => {
    const name = nameOf({ kind: 'iri', value });
    return name?.namespace ? [{ name, facts }] : [];
  });
}

/** The keys in one graph. Each selection is one traversal, which reads only the keys that it gives. */
export function storedTable(reader: Reader, graph: Graph, options: CallOptions): Table {
  return {
    select(names, reach) {
      const start = reader.from(names.map(iriOf)).inGraph(graph);
      return entriesAt(reach === 'self' ? start : start.in(reach === 'children' ? PARENT : WITHIN), options);
    },
  };
}

/** Writes only what differs, so that watchers hear of nothing else. */
export async function writeEdits(
  transaction: Transaction,
  graph: Graph,
  edits: readonly Edit[],
  options: CallOptions,
): Promise<void> {
  function* quadsOnlyIn(side: 'before' | 'after', otherSide: 'before' | 'after'): Generator<Quad> {
    for (const { name, [side]: facts, [otherSide]: others } of edits) {
      if (!facts) continue;
      const subject = iriOf(name);
      const own = others ? factsNotIn(facts, others) : [...placeOf(name), ...facts];
      for (const fact of own) yield { subject, ...fact, graph };
    }
  }
  await transaction.delete(quadsOnlyIn('before', 'after'), options);
  await transaction.add(quadsOnlyIn('after', 'before'), options);
}
