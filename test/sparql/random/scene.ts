/**
 * What the generator knows at one place of a request. It evaluates each part with the reference as it makes it,
 * so it knows some of the rows that reach the next part, and can make that part match them.
 */
import type { Graph, NamedGraph } from '../reference/dataset.ts';
import { Budget, NoAnswer } from '../reference/no-answer.ts';
import type { Scope } from '../reference/scope.ts';
import type { Pattern } from '../reference/syntax.ts';
import type { Row, Term } from '../reference/terms.ts';
import type { Dice } from './dice.ts';
import type { Feature, Features } from './features.ts';
import type { Vocabulary } from './vocabulary.ts';

export interface Scene {
  readonly dice: Dice;
  readonly features: Features;
  readonly vocabulary: Vocabulary;
  readonly graph: Graph;
  readonly named: readonly NamedGraph[];
  /** Some of the rows that reach this place, joined with those that they will meet further out. Never empty. */
  readonly rows: readonly Row[];
  /** The variables that an expression here can see. */
  readonly visible: readonly string[];
  /** The variables that `EXISTS` or `LATERAL` passes down to here. */
  readonly passed: readonly string[];
  /** The variables that `LATERAL` forbids to assign here. */
  readonly reserved: readonly string[];
  /** How many more patterns may nest. */
  readonly depth: number;
  /** The volatile functions that may be called. */
  readonly volatiles: readonly string[];
  /** A name that nothing else in the request has. */
  uniqueName(prefix: string): string;
  /** Patterns and expressions hold each other, and this keeps their modules from importing each other. */
  existsPattern(scene: Scene): Pattern;
}

/** So few that the parts of a request share variables by chance too. */
export const COMMON_NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];

/** Starts the name of a variable that holds a volatile value, which only counting may look at. */
export const VOLATILE_PREFIX = 'u';

export const isVolatile = (name: string): boolean => name.startsWith(VOLATILE_PREFIX);
export const steady = (names: readonly string[]): string[] => names.filter((name) => !isVolatile(name));

/** The weight of a choice that needs a feature. */
export const needing = (scene: Scene, feature: Feature, weight: number): number =>
  scene.features.has(feature) ? weight : 0;

export function nameOtherThan(scene: Scene, taken: readonly string[]): string {
  const free = COMMON_NAMES.filter((name) => !taken.includes(name));
  return free.length > 0 ? scene.dice.pick(free) : scene.uniqueName('v');
}

/** Whether a request can name the term. It cannot name a blank node. */
export function isWritable(term: Term | undefined): term is Term {
  return term?.kind === 'triple'
    ? isWritable(term.subject) && isWritable(term.object)
    : term !== undefined && term.kind !== 'blank';
}

export function anyConstant({ dice, vocabulary }: Scene): Term {
  return dice.pick(dice.chance(40) ? vocabulary.resources.filter(isWritable) : vocabulary.mixed);
}

/** What the reference finds in a scene, or nothing if it has no answer. */
export function tryOut<T>({ graph, named }: Scene, find: (scope: Scope) => T): T | undefined {
  try {
    return find({
      graph,
      named,
      bindings: {},
      outer: {},
      budget: new Budget(1200 + 4 * graph.triples.length),
    });
  } catch (error) {
    if (error instanceof NoAnswer) return undefined;
    throw error;
  }
}

const SAMPLE_SIZE = 12;

/** The scene with a sample of other rows, unless there are none. */
export function withRows(scene: Scene, rows: readonly Row[] | undefined): Scene {
  if (!rows?.length) return scene;
  return {
    ...scene,
    rows: rows.length > SAMPLE_SIZE ? scene.dice.some(SAMPLE_SIZE, SAMPLE_SIZE, rows) : rows,
  };
}

/** The scene of a pattern that is evaluated on its own, and then meets the rows here. */
export const nested = (scene: Scene): Scene => ({ ...scene, depth: scene.depth - 1, visible: scene.passed });

/** The scene of a pattern that is evaluated for each of the rows here. */
export const correlated = (scene: Scene): Scene => ({
  ...scene,
  depth: scene.depth - 1,
  passed: scene.visible,
});
