/** What queries and updates both start from: the data, the choice of graphs, and the option `bindings`. */
import { datasetOf, type GraphChoice } from '../reference/dataset.ts';
import { type From, partsOf } from '../reference/syntax.ts';
import type { Quad, Row } from '../reference/terms.ts';
import type { Dice } from './dice.ts';
import type { Features } from './features.ts';
import { existsPattern } from './patterns.ts';
import { isWritable, needing, type Scene, steady } from './scene.ts';
import { ABSENT, GRAPHS, type Vocabulary } from './vocabulary.ts';

export interface Setting {
  readonly dice: Dice;
  readonly features: Features;
  readonly vocabulary: Vocabulary;
  readonly quads: readonly Quad[];
  uniqueName(prefix: string): string;
}

export const isLarge = ({ quads }: Setting): boolean => quads.length > 500;

export function openingScene(
  setting: Setting,
  choice: GraphChoice,
  volatiles: readonly string[] = [],
): Scene {
  const { defaultGraph: graph, named } = datasetOf(setting.quads, choice);
  const depth = setting.dice.pick(isLarge(setting) ? [0, 1, 1, 2] : [0, 1, 1, 2, 2, 2, 2, 3]);
  return {
    ...setting,
    graph,
    named,
    rows: [{}],
    visible: [],
    passed: [],
    reserved: [],
    depth,
    volatiles,
    existsPattern,
  };
}

export function randomFrom({ dice, features }: Setting): From {
  const graphs = features.has('unportable') && dice.chance(15) ? [...GRAPHS, ABSENT] : GRAPHS;
  const merged = dice.some(dice.chance(85) ? 1 : 0, features.has('unportable') ? 3 : 1, graphs);
  return { kind: 'from', merged, named: dice.some(merged.length > 0 ? 0 : 1, 3, graphs) };
}

/** Sometimes, values from a row at the end of the pattern for variables that the request uses and never assigns. */
export function randomBindings(scene: Scene, request: object): Row | undefined {
  const { dice } = scene;
  if (!dice.chance(needing(scene, 'options', 10))) return undefined;
  const parts = partsOf(request);
  const row = dice.pick(scene.rows);
  const isFree = (name: string): boolean =>
    parts.some((part) => part.kind === 'variable' && part.name === name) &&
    !parts.some((part) => part.name === name && part.value);
  const names = dice.some(1, 2, steady(Object.keys(row)).filter(isFree));
  return Object.fromEntries(
    names.map((name) => [name, isWritable(row[name]) && dice.chance(5) ? ABSENT : row[name]]),
  );
}
