/** The shapes that have joins of their own, and that chance alone would seldom bring about. */
import {
  call,
  type Element,
  type Expression,
  group,
  type TriplePattern,
  variable,
} from '../reference/syntax.ts';
import type { Term } from '../reference/terms.ts';
import { sampleOf, someVariable } from './expressions.ts';
import { needing, type Scene } from './scene.ts';
import { LINKS } from './vocabulary.ts';

/** A pattern that shares no variable with the rows so far, and a condition, mostly an equality, that ties it to them. */
function tie(scene: Scene): Element[] {
  const { dice, graph } = scene;
  const near = someVariable(scene);
  const term = sampleOf(scene, near);
  const alike = term ? graph.having('object', term) : [];
  const predicate: Term = alike.length > 0 ? dice.pick(alike).predicate : dice.pick(LINKS);
  const [subject, object, bound] = ['w', 'w', 'w'].map((prefix) => variable(scene.uniqueName(prefix)));
  const through = dice.pick<(side: Expression) => Expression>([
    (side) => side,
    (side) => side,
    (side) => call('COALESCE', side),
    (side) => call('STR', side),
    (side) => call('ABS', side),
  ]);
  const far = through(dice.chance(85) ? object : subject);
  const isBound = dice.chance(25);
  const sides = [dice.chance(75) ? through(near) : near, isBound ? bound : far];
  const equality = call(dice.chance(75) ? '=' : 'sameTerm', ...dice.some(2, 2, sides));
  const other = dice.pick([near, someVariable(scene)]);
  const condition = dice.weighted<Expression>(
    [12, () => equality],
    [2, () => call('||', equality, call('=', dice.pick([subject, object]), other))],
    [1, () => call('IN', sides[1], sides[0], other)],
    [2, () => call(dice.pick(['!=', '<']), ...sides)],
  );
  return [
    { kind: 'triples', triples: [{ subject, predicate, object }] },
    ...(isBound ? [{ kind: 'bind', name: bound.name, value: far } as const] : []),
    { kind: 'filter', condition },
  ];
}

/** The rows that a tied pattern has no match for, as SPARQL 1.0 had to say it. */
function absence(scene: Scene): Element[] {
  const elements = tie(scene);
  const [{ subject }] = (elements[0] as Element & { kind: 'triples' }).triples;
  return [
    { kind: 'optional', pattern: group(...elements) },
    { kind: 'filter', condition: call('!', call('BOUND', subject as Expression)) },
  ];
}

/** Three or four nodes, of which most pairs are linked. */
function clique(scene: Scene): Element {
  const { dice, graph } = scene;
  const nodes = dice.several(3, 4, () => variable(scene.uniqueName('w')));
  const predicates = [
    ...LINKS,
    ...graph.triples
      .map(({ predicate }) => predicate)
      .filter(({ key }) => LINKS.some((link) => link.key === key)),
  ];
  const triples: TriplePattern[] = nodes.flatMap((one, at) =>
    nodes.slice(0, at).flatMap((other) => {
      const [subject, object] = dice.some(2, 2, [one, other]);
      return dice.chance(85) ? [{ subject, predicate: dice.pick(predicates), object }] : [];
    }),
  );
  return {
    kind: 'triples',
    triples: triples.length > 0 ? triples : [{ subject: nodes[0], predicate: LINKS[0], object: nodes[1] }],
  };
}

function cycle(scene: Scene): Element {
  const node = scene.dice.chance(50) ? someVariable(scene) : variable(scene.uniqueName('w'));
  const [left, right] = scene.dice
    .some(2, 2, LINKS)
    .map((predicate) => ({ kind: 'link', predicate }) as const);
  const path = scene.dice.chance(needing(scene, 'unportable', 50))
    ? ({ kind: 'alternative', left, right } as const)
    : left;
  return {
    kind: 'triples',
    triples: [{ subject: node, predicate: { kind: 'oneOrMore', path }, object: node }],
  };
}

export function randomMotif(scene: Scene): Element[] {
  const ties = scene.visible.length > 0 ? 1 : 0;
  return scene.dice.weighted<Element[]>(
    [4 * ties, () => tie(scene)],
    [2 * ties, () => [{ kind: 'optional', pattern: group(...tie(scene)) }]],
    [
      2 * ties,
      () => [
        {
          kind: 'filter',
          condition: {
            kind: scene.dice.pick(['exists', 'notExists'] as const),
            pattern: group(...tie(scene)),
          },
        },
      ],
    ],
    [ties, () => absence(scene)],
    [3, () => [clique(scene)]],
    [1, () => [cycle(scene)]],
  );
}
