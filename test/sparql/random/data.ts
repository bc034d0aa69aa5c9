/** Random quads. */
import { distinctBy } from '../reference/lists.ts';
import {
  integer,
  keyOfQuad,
  type Quad,
  REIFIES,
  string,
  type Term,
  type Triple,
  TYPE,
  tripleTerm,
  xsd,
} from '../reference/terms.ts';
import type { Dice } from './dice.ts';
import { GRAPHS, LINKS, named, type Vocabulary } from './vocabulary.ts';

/** A part of the vocabulary, so that the terms of one data set meet often. */
function narrow(dice: Dice, { resources, columns, mixed }: Vocabulary): Vocabulary {
  const kept = [['number', columns.number] as const, ...dice.some(1, 3, Object.entries(columns))];
  return {
    resources: dice.some(4, 7, resources),
    columns: Object.fromEntries(kept.map(([name, terms]) => [name, dice.some(3, 7, terms)])),
    mixed: dice.some(4, 9, mixed),
  };
}

export function randomTriple(
  dice: Dice,
  { resources, columns, mixed }: Vocabulary,
  earlier: readonly Triple[],
): Triple {
  const subject = dice.pick(resources);
  const about = (predicate: Term, object: Term): Triple => ({ subject, predicate, object });
  const [column, literals] = dice.pick(Object.entries(columns));
  const quotes = earlier.length > 0 ? 1 : 0;
  return dice.weighted(
    [10, () => about(dice.pick(LINKS), dice.pick(resources))],
    [1, () => about(TYPE, dice.pick(resources))],
    [8, () => about(named(column), dice.pick(literals))],
    [4, () => about(named('value'), dice.pick(mixed))],
    [2 * quotes, () => about(dice.chance(75) ? REIFIES : named('value'), tripleTerm(dice.pick(earlier)))],
  );
}

/** A few dozen quads, of which the graphs share some. */
export function smallData(dice: Dice, whole: Vocabulary): Quad[] {
  const vocabulary = narrow(dice, whole);
  const graphs = dice.some(dice.chance(90) ? 2 : 0, 3, GRAPHS);
  const triples: Triple[] = [];
  for (let left = 12 + dice.below(30); left > 0; left--)
    triples.push(randomTriple(dice, vocabulary, triples));
  const quads = triples.flatMap((triple) =>
    [undefined, ...graphs]
      .filter((graph) => dice.chance(graph ? 35 : 80))
      .map((graph) => ({ ...triple, graph })),
  );
  return distinctBy(quads, keyOfQuad);
}

/** A few thousand quads: enough for several batches, for hash joins and for the ordered index. */
export function largeData(dice: Dice, vocabulary: Vocabulary): Quad[] {
  const subjects = Array.from({ length: 300 + dice.below(1000) }, (_, at) => named(`s${at}`));
  const rarely = (terms: readonly Term[], usual: Term): Term => (dice.chance(3) ? dice.pick(terms) : usual);
  const someTime = (): string =>
    new Date(Date.UTC(2019, 6, dice.below(400), dice.below(3))).toISOString().replace('.000', '');
  const properties: [percent: number, predicate: Term, object: () => Term][] = [
    [90, LINKS[0], () => subjects[dice.below(dice.chance(50) ? 40 : subjects.length)]],
    [15, LINKS[1], () => dice.pick(subjects)],
    [30, TYPE, () => dice.pick(vocabulary.resources)],
    [90, named('number'), () => rarely(vocabulary.columns.number, integer(dice.below(600) - 100))],
    [20, named('number'), () => xsd('decimal', `${dice.below(200)}.5`)],
    [50, named('at'), () => rarely(vocabulary.columns.at, xsd('dateTime', someTime()))],
    [30, named('text'), () => rarely(vocabulary.columns.text, string(`oak ${dice.below(150)}`))],
    [10, named('value'), () => dice.pick(vocabulary.mixed)],
  ];
  const quads = subjects.flatMap((subject) =>
    properties.flatMap(([percent, predicate, makeObject]) => {
      if (!dice.chance(percent)) return [];
      const object = makeObject();
      return [undefined, ...GRAPHS]
        .filter((graph) => dice.chance(graph ? 8 : 95))
        .map((graph) => ({ subject, predicate, object, graph }));
    }),
  );
  return distinctBy(quads, keyOfQuad);
}
