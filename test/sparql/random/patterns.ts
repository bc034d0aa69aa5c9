/** Random graph patterns. */
import { applyElement } from '../reference/algebra.ts';
import { distinct } from '../reference/lists.ts';
import {
  call,
  type Element,
  type Group,
  group,
  inScope,
  type Pattern,
  type Select,
  variable,
} from '../reference/syntax.ts';
import { comparisonOf, constantFor, randomCondition, randomExists, randomValue } from './expressions.ts';
import { randomMotif } from './motifs.ts';
import {
  correlated,
  nameOtherThan,
  needing,
  nested,
  type Scene,
  steady,
  tryOut,
  VOLATILE_PREFIX,
  withRows,
} from './scene.ts';
import { assignable, randomSelect, randomValues } from './selects.ts';
import { BlockMaker } from './triples.ts';
import { ABSENT, GRAPHS } from './vocabulary.ts';

const TRIES = 3;

function randomBlock(scene: Scene): Element {
  const maker = new BlockMaker(scene);
  return {
    kind: 'triples',
    triples: scene.dice.several(1, scene.dice.pick([1, 1, 2, 2, 3, 4]), () => maker.pattern()),
  };
}

function randomBind(scene: Scene, before: readonly Element[]): Element {
  const { dice } = scene;
  const name = assignable(scene, before.flatMap(inScope));
  const isBoundOutside = name in scene.rows[0];
  const value = dice.weighted(
    [
      isBoundOutside ? 12 : 3,
      () => constantFor(scene, isBoundOutside ? variable(name) : randomValue(scene, 0)),
    ],
    [2, () => randomValue(scene, 0)],
    [6, () => randomValue(scene, 1 + dice.below(2))],
    [2, () => randomCondition(scene, 1)],
    [scene.depth > 0 ? 1 : 0, () => randomExists(scene)],
  );
  return { kind: 'bind', name, value };
}

function randomGraph(scene: Scene): Element {
  const { dice, named } = scene;
  if (named.length === 0 || dice.chance(3))
    return {
      kind: 'graph',
      name: dice.pick([ABSENT, ...GRAPHS, ...(scene.features.has('unportable') ? [variable('g')] : [])]),
      pattern: randomPattern(nested(scene)),
    };
  const { name, graph } = dice.pick(named);
  const inside = { ...nested(scene), graph };
  if (dice.chance(30)) return { kind: 'graph', name, pattern: randomPattern(inside) };
  // Oxigraph binds the variable at each triple pattern, which is right only for a plain block.
  if (!scene.features.has('unportable'))
    return { kind: 'graph', name: variable(nameOtherThan(scene, [])), pattern: group(randomBlock(inside)) };
  const row = dice.pick(scene.rows);
  const bound = steady(Object.keys(row));
  const holder =
    bound.find((other) => row[other].key === name.key && dice.chance(70)) ?? nameOtherThan(scene, bound);
  const rows = dice.chance(40) ? scene.rows.map((other) => ({ ...other, [holder]: name })) : scene.rows;
  return { kind: 'graph', name: variable(holder), pattern: randomPattern({ ...inside, rows }) };
}

/** The filters of an `OPTIONAL` see the variables on its left. */
function randomOptional(scene: Scene): Element {
  if (scene.dice.chance(70)) return { kind: 'optional', pattern: randomPattern(nested(scene)) };
  const { pattern, after } = randomGroup(nested(scene));
  const condition = randomCondition({ ...after, visible: distinct([...after.visible, ...scene.visible]) }, 1);
  return { kind: 'optional', pattern: group(...pattern.elements, { kind: 'filter', condition }) };
}

function randomLateral(scene: Scene, before: readonly Element[]): Element {
  const inside = { ...correlated(scene), reserved: [...scene.reserved, ...before.flatMap(inScope)] };
  return {
    kind: 'lateral',
    pattern: scene.dice.chance(needing(scene, 'correlation', 35))
      ? randomSubSelect(inside, true)
      : randomPattern(inside),
  };
}

const allowsCorrelation = (scene: Scene): number =>
  Number(scene.passed.length === 0 || scene.features.has('correlation'));

function randomElement(scene: Scene, before: readonly Element[]): Element {
  const { dice } = scene;
  const last = before.at(-1);
  // An outer row shows in how it passes through other operators, so one more of them may nest where there is one.
  const isCorrelated = scene.passed.length > 0;
  const nests = scene.depth + Number(isCorrelated) > 0 ? 1 : 0;
  // These say little with nothing on their left.
  const follows = last ? 4 : Number(dice.chance(25));
  const delicate = allowsCorrelation(scene);
  const sub = (): Pattern => randomPattern(nested(scene));
  const names = (): string[] => [...Object.keys(scene.rows[0]), nameOtherThan(scene, scene.visible)];
  return dice.weighted<Element>(
    [last?.kind === 'triples' ? 2 : last ? 14 : 32, () => randomBlock(scene)],
    [3 * follows, () => ({ kind: 'filter', condition: randomCondition(scene, dice.below(3)) })],
    [scene.depth > 0 ? 2 * follows : 0, () => ({ kind: 'filter', condition: randomExists(scene) })],
    [
      last?.kind === 'bind' && steady([last.name]).length > 0 ? 16 : 0,
      () => ({ kind: 'filter', condition: comparisonOf(scene, variable(inScope(last ?? group())[0])) }),
    ],
    [(2 + follows) * delicate, () => randomBind(scene, before)],
    [
      scene.volatiles.length > 0 ? 3 + 3 * follows : 0,
      () => ({
        kind: 'bind',
        name: scene.uniqueName(VOLATILE_PREFIX),
        value: call(dice.pick(scene.volatiles)),
      }),
    ],
    [3 * delicate, () => randomValues(scene, names())],
    [2 * nests * follows, () => randomOptional(scene)],
    [
      (isCorrelated ? 4 : 1) * nests * follows * delicate,
      () => ({ kind: 'minus', pattern: randomPattern({ ...nested(scene), volatiles: [] }) }),
    ],
    [needing(scene, 'lateral', nests * follows), () => randomLateral(scene, before)],
    [4 * nests, () => ({ kind: 'union', branches: dice.several(2, dice.pick([2, 2, 3]), sub) })],
    [4 * nests, () => randomGraph(scene)],
    [2 * nests, () => randomGroup(nested(scene)).pattern],
    [3 * nests * delicate, () => randomSubSelect(nested(scene), true)],
  );
}

/** The scene after an element, and whether any row got there. Nothing if the reference has no answer. */
export function advance(scene: Scene, before: readonly Element[], element: Element) {
  const rows = tryOut(scene, (scope) => applyElement(scene.rows, before, element, scope));
  const visible = distinct([...scene.visible, ...inScope(element)]);
  return rows && { after: { ...withRows(scene, rows), visible }, hasRows: rows.length > 0 };
}

/** A group, and the scene at its end. An element that leaves no rows is mostly replaced by another. */
export function randomGroup(
  start: Scene,
  size = start.dice.pick([1, 1, 1, 2, 2, 2, 3]),
): { pattern: Group; after: Scene } {
  const elements: Element[] = [];
  let scene = start;
  for (let left = start.dice.chance(2) ? 0 : size; left > 0; left--)
    for (let tries = TRIES; tries > 0; tries--) {
      const element = randomElement(scene, elements);
      const outcome = advance(scene, elements, element);
      if (!outcome || (!outcome.hasRows && scene.dice.chance(88))) continue;
      elements.push(element);
      scene = outcome.after;
      break;
    }
  for (const element of start.dice.chance(needing(start, 'correlation', 8)) ? randomMotif(scene) : []) {
    const outcome = advance(scene, elements, element);
    if (!outcome || (!outcome.hasRows && scene.dice.chance(70))) break;
    elements.push(element);
    scene = outcome.after;
  }
  return { pattern: group(...elements), after: scene };
}

function randomSubSelect(scene: Scene, showsWhichRows: boolean): Select {
  const { pattern, after } = randomGroup(scene);
  return randomSelect(after, pattern, showsWhichRows);
}

export function randomPattern(scene: Scene): Pattern {
  return scene.dice.chance(12 * allowsCorrelation(scene))
    ? randomSubSelect(scene, true)
    : randomGroup(scene).pattern;
}

/** The pattern of an `EXISTS`, where it does not matter which rows a lone sub-select keeps. */
export function existsPattern(scene: Scene): Pattern {
  return scene.dice.weighted<Pattern>(
    [needing(scene, 'correlation', 5), () => randomSubSelect(scene, false)],
    [4, () => randomGroup(scene, 2).pattern],
    [11, () => randomPattern(scene)],
  );
}
