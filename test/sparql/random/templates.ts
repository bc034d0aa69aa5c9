/** Random templates, for `CONSTRUCT`, `DELETE` and `INSERT`. */
import {
  isPath,
  type Node,
  type Pattern,
  partsOf,
  type QuadPattern,
  type TriplePattern,
} from '../reference/syntax.ts';
import { someVariable, variableOfSort } from './expressions.ts';
import { anyConstant, isVolatile, type Scene } from './scene.ts';
import { LINKS, named } from './vocabulary.ts';

const isPlain = (node: Node): boolean =>
  node.kind === 'tripleTerm'
    ? isPlain(node.subject) && isPlain(node.object)
    : node.kind === 'variable' || 'key' in node;

/** The triple patterns of a pattern that a template can repeat. */
export function plainTriplesOf(pattern: Pattern): QuadPattern[] {
  return partsOf(pattern)
    .flatMap((part) => (part.kind === 'triples' ? (part.triples as TriplePattern[]) : []))
    .flatMap(({ subject, predicate, object }) =>
      !isPath(predicate) && isPlain(subject) && isPlain(object) ? [{ subject, predicate, object }] : [],
    );
}

/** New triples from the variables of a scene, some of which are illegal for some rows. */
export function randomTemplate(scene: Scene): QuadPattern[] {
  const { dice } = scene;
  const label = scene.uniqueName('n');
  const volatiles = scene.visible.filter(isVolatile);
  const anyVariable = (): Node => someVariable(scene);
  const node = (usual: () => Node): Node =>
    dice.weighted<Node>(
      [12, usual],
      [2, anyVariable],
      [volatiles.length > 0 ? 8 : 0, () => ({ kind: 'variable', name: dice.pick(volatiles) })],
      [1, () => (dice.chance(70) ? { kind: 'labelled', label } : { kind: 'anonymous', properties: [] })],
    );
  const resource = (): Node => variableOfSort(scene, ['iri', 'blank']) ?? named('a');
  const object = (): Node =>
    dice.weighted<Node>(
      [8, anyVariable],
      [2, () => anyConstant(scene)],
      [
        1,
        () => ({
          kind: 'tripleTerm',
          subject: resource(),
          predicate: dice.pick(LINKS),
          object: anyVariable(),
        }),
      ],
    );
  return dice.several(1, 3, () => ({
    subject: node(resource),
    predicate: dice.chance(90) ? dice.pick([...LINKS, named('value'), named('number')]) : anyVariable(),
    object: node(object),
  }));
}
