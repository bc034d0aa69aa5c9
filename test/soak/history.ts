/** An endless history of commits, whose content at any version can be worked out without a store. */
import assert from 'node:assert/strict';
import { formatValue, iri, type Pattern, type Quad, quad, type Store } from '../../src/index.ts';
import { Dice } from '../sparql/random/dice.ts';

/** Each commit replaces the content of one of these graphs. */
const GRAPHS = Array.from({ length: 6 }, (_, at) => iri(`urn:graph:${at}`));
const [NUMBER, TEXT, DATA] = ['number', 'text', 'data'].map((name) => iri(`urn:${name}`));

interface Step {
  readonly kind: 'commit' | 'load' | 'compact';
  readonly graph: number;
  readonly size: number;
}

export function stepAt(version: number): Step {
  const dice = new Dice(version);
  // Large graphs are kept apart, so that small commits stay small.
  return dice.weighted<Step>(
    [20, () => ({ kind: 'commit', graph: dice.below(4), size: 1 + dice.below(6) })],
    [2, () => ({ kind: 'load', graph: 4 + dice.below(2), size: 200 + dice.below(500) })],
    [1, () => ({ kind: 'compact', graph: -1, size: 0 })],
  );
}

function quadsAt(version: number): Quad[] {
  const { graph, size } = stepAt(version);
  const quads = Array.from({ length: size }, (_, at) =>
    at % 2 === 0
      ? quad(iri(`urn:s:${at}`), NUMBER, version * 1000 + at, GRAPHS[graph])
      : quad(iri(`urn:s:${at}`), TEXT, `${version}/${at}`, GRAPHS[graph]),
  );
  if (version % 5 !== 0) return quads;
  const dice = new Dice(version);
  return [
    ...quads,
    quad(
      DATA,
      DATA,
      new Uint8Array(3000).map(() => dice.below(256)),
      GRAPHS[graph],
    ),
  ];
}

function lineOf({ subject, predicate, object, graph }: Quad): string {
  return `${[subject, predicate, object, graph as Quad['subject']].map((term) => formatValue(term)).join(' ')} .\n`;
}

/** Makes the commit with this number, which must be the store's next. */
export async function commit(store: Store, version: number): Promise<void> {
  const { kind, graph } = stepAt(version);
  if (kind === 'compact') return store.compact();
  await store.transaction(async (tx) => {
    await tx.deleteMatches({ graph: GRAPHS[graph] });
    await (kind === 'load' ? tx.load(quadsAt(version).map(lineOf).join('')) : tx.add(quadsAt(version)));
  });
}

function contentAt(version: number): Quad[] {
  return GRAPHS.flatMap((_, graph) => {
    let last = version;
    while (last > 0 && stepAt(last).graph !== graph) last--;
    return last > 0 ? quadsAt(last) : [];
  });
}

function assertSame(found: readonly Quad[], expected: readonly Quad[], what: string): void {
  const [a, b] = [found, expected].map((quads) => quads.map(lineOf).sort().join(''));
  assert.ok(
    a === b,
    `A wrong answer for ${what}: ${found.length} quads, where ${expected.length} were stored.`,
  );
}

/** Reads through every index, and throws unless all give the content of the store's version, which it returns. */
export async function verify(store: Store): Promise<number> {
  const { version } = await store.stats();
  const expected = contentAt(version);
  const matchAll = async (patterns: Pattern[]): Promise<Quad[]> =>
    (await Promise.all(patterns.map((pattern) => store.match(pattern).toArray()))).flat();
  assertSame(await matchAll([{}]), expected, 'everything');
  assertSame(
    await matchAll([NUMBER, TEXT, DATA].map((predicate) => ({ predicate }))),
    expected,
    'predicates',
  );
  assertSame(await matchAll(GRAPHS.map((graph) => ({ graph }))), expected, 'graphs');
  const some = expected.filter((_, at) => at % 23 === 0);
  assertSame(await matchAll(some.map(({ object }) => ({ object }))), some, 'objects');
  assertSame(await matchAll(some.map(({ predicate, object }) => ({ predicate, object }))), some, 'pairs');
  assert.equal(await store.count(), expected.length);
  return version;
}
