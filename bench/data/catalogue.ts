// The data for the pairs of equivalent queries: items, the offers for them, parts, a ring and a network.
import * as literal from './literals.ts';
import type { Random } from './random.ts';
import { friends, iri, line } from './social-network.ts';

/** About as many quads have each predicate, but for `featured`. */
export const ROWS = 20_000;
export const GRAPHS = 300;
const FEATURED_EVERY = 400;
const MAKERS = 2000;
const CATEGORIES = 200;
const NODES = 4000;

function* item(random: Random, id: number): Iterable<string> {
  const subject = iri(`item/${id}`);
  yield line(subject, 'code', `"code${id}"`);
  yield line(subject, 'number', literal.integer(id));
  yield line(subject, 'maker', iri(`maker/${random.below(MAKERS)}`));
  yield line(subject, 'category', iri(`category/${random.below(CATEGORIES)}`));
  yield line(subject, 'stock', literal.integer(random.below(1000)));
  yield line(subject, 'added', literal.dateTime(random, 2015, 2025));
  yield line(subject, 'note', random.chance(0.5) ? `"note${id}"` : iri(`note/${id}`));
  if (id % FEATURED_EVERY === 0) yield line(subject, 'featured', literal.integer(id / FEATURED_EVERY));
}

/** It names its item in four ways. About a third of the items have no offer. */
function* offer(random: Random, id: number): Iterable<string> {
  const subject = iri(`offer/${id}`);
  const target = random.below(ROWS);
  yield line(subject, 'item', iri(`item/${target}`));
  yield line(subject, 'itemCode', `"code${target}"`);
  yield line(subject, 'itemNumber', literal.integer(target));
  yield line(subject, 'itemDecimal', literal.typed(`${target}.0`, 'decimal'));
  yield line(subject, 'quantity', literal.integer(random.below(100)));
}

/** The parts in each graph form short chains, and none is in two graphs. */
function* part(random: Random, id: number): Iterable<string> {
  const subject = iri(`part/${id}`);
  const graph = iri(`graph/${id % GRAPHS}`);
  yield line(subject, 'weight', literal.integer(random.below(100)), graph);
  if (random.chance(0.75)) yield line(subject, 'partOf', iri(`part/${id + GRAPHS}`), graph);
}

/** Distinct lines of N-Quads. */
export function* catalogue(random: Random): Iterable<string> {
  for (let id = 0; id < ROWS; id++) {
    yield* item(random, id);
    yield* offer(random, id);
    yield* part(random, id);
    yield line(iri(`step/${id}`), 'next', iri(`step/${(id + 1) % ROWS}`));
  }
  for (let id = 0; id < NODES; id++) {
    for (const other of friends(random, id, NODES))
      yield line(iri(`node/${id}`), 'link', iri(`node/${other}`));
  }
}
