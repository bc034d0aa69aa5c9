/** Random queries. */
import type { GraphChoice } from '../reference/dataset.ts';
import {
  call,
  type Element,
  type Expression,
  group,
  inScope,
  type Query,
  type Select,
  variable,
} from '../reference/syntax.ts';
import { constantFor } from './expressions.ts';
import { advance, randomGroup } from './patterns.ts';
import { isVolatile, type Scene, steady } from './scene.ts';
import { randomSelect, sliced } from './selects.ts';
import { isLarge, openingScene, randomBindings, randomFrom, type Setting } from './setting.ts';
import { randomTemplate } from './templates.ts';
import { named } from './vocabulary.ts';

interface Made {
  readonly query: Pick<Query, 'form' | 'select' | 'template'>;
  readonly after: Scene;
}

export const topGroup = (scene: Scene) => randomGroup(scene, scene.dice.pick([1, 2, 2, 3, 3, 4, 5]));

function selectQuery(scene: Scene): Made {
  const { pattern, after } = topGroup(scene);
  return { query: { form: 'select', select: randomSelect(after, pattern, false) }, after };
}

function askQuery(scene: Scene): Made {
  const { pattern, after } = topGroup(scene);
  return { query: { form: 'ask', select: { kind: 'select', where: pattern } }, after };
}

function constructQuery(scene: Scene): Made {
  const { pattern, after } = topGroup(scene);
  const select: Select = { kind: 'select', where: pattern };
  return {
    query: {
      form: 'construct',
      select: scene.dice.chance(50) ? sliced(after, select, true) : select,
      template: randomTemplate(after),
    },
    after,
  };
}

/** Counts the values of volatile functions, which shows how often each ran. */
function volatileQuery(scene: Scene): Made {
  const { dice } = scene;
  const { pattern, after } = randomGroup(scene, 3 + dice.below(2));
  const volatiles = inScope(pattern).filter(isVolatile);
  const count = (operand?: Expression) => ({
    name: scene.uniqueName('count'),
    value: { kind: 'aggregate', name: 'COUNT', isDistinct: operand !== undefined, operand } as const,
  });
  const keys = dice.some(0, 1, steady(inScope(pattern))).map((name) => ({ name }));
  const groupBy = [...keys, ...(dice.chance(15) ? dice.some(1, 1, volatiles).map((name) => ({ name })) : [])];
  const columns = [...keys, count(), ...volatiles.map((name) => count(variable(name)))];
  return { query: { form: 'select', select: { kind: 'select', where: pattern, groupBy, columns } }, after };
}

/** A range of one predicate's numbers or times, or the first of them in order: what an ordered index serves. */
function rangeQuery(scene: Scene): Made {
  const { dice } = scene;
  const value = variable('b');
  const triples = [
    { subject: variable('a'), predicate: named(dice.pick(['number', 'number', 'at'])), object: value },
  ];
  const block: Element = { kind: 'triples', triples };
  const inRange = advance(scene, [], block)?.after ?? scene;
  const bounds = dice.some(0, 2, [dice.pick(['<', '<=']), dice.pick(['>', '>=', '='])]);
  const filters = bounds.map(
    (operator): Element => ({
      kind: 'filter',
      condition: call(operator, value, constantFor(inRange, value)),
    }),
  );
  // What follows must not assign the variables of the block.
  const { pattern, after } = randomGroup({ ...inRange, reserved: ['a', 'b'] }, dice.pick([0, 0, 1, 2]));
  const where = group(block, ...filters, ...pattern.elements);
  const orderBy = [value, ...dice.some(0, 1, [variable('a')])].map((key) => ({
    value: key,
    isDescending: dice.chance(50),
  }));
  const first = {
    orderBy,
    limit: dice.pick([1, 3, 10, 50, 1100]),
    offset: dice.pick([undefined, undefined, 2, 30]),
  };
  const select: Select = dice.chance(65)
    ? { kind: 'select', where, ...first }
    : randomSelect(after, where, false);
  return { query: { form: 'select', select }, after };
}

export function randomQuery(setting: Setting): Query {
  const { dice, features } = setting;
  const choice = dice.weighted<GraphChoice>(
    [16, () => ({})],
    [2, () => ({ from: randomFrom(setting) })],
    [features.has('options') ? 2 : 0, () => ({ unionGraph: true })],
  );
  const scene = (volatiles?: string[]): Scene =>
    openingScene(setting, choice, features.has('volatile') ? volatiles : []);
  const { query, after } = dice.weighted(
    [30, () => selectQuery(scene())],
    [2, () => askQuery(scene())],
    [3, () => constructQuery(scene(dice.chance(20) ? ['BNODE'] : []))],
    [features.has('volatile') ? 4 : 0, () => volatileQuery(scene(['UUID', 'STRUUID', 'BNODE', 'RAND']))],
    [isLarge(setting) ? 20 : 1, () => rangeQuery(scene())],
  );
  return { kind: 'query', ...query, ...choice, bindings: randomBindings(after, query) };
}
