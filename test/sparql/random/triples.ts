/** Random triple patterns and paths. Each starts from triples of the data, so that most have solutions. */
import { walk } from '../reference/paths.ts';
import { type Node, type NodeTriple, type Path, type TriplePattern, variable } from '../reference/syntax.ts';
import { REIFIES, type Term, type Triple } from '../reference/terms.ts';
import {
  anyConstant,
  COMMON_NAMES,
  isWritable,
  nameOtherThan,
  needing,
  type Scene,
  steady,
  tryOut,
} from './scene.ts';
import { ABSENT, LINKS, named } from './vocabulary.ts';

/** Never empty, since `()` is a token of its own. */
function negatedSet({ dice }: Scene): Path {
  const forward = dice.some(0, 2, LINKS);
  return { kind: 'negated', forward, backward: dice.some(forward.length > 0 ? 0 : 1, 2, LINKS) };
}

function randomPath(scene: Scene, predicates: readonly Term[], depth: number): Path {
  const { dice } = scene;
  const inner = (): Path => randomPath(scene, predicates, depth - 1);
  const nests = depth > 0 ? 1 : 0;
  return dice.weighted<Path>(
    [depth > 1 ? 0 : 9, () => ({ kind: 'link', predicate: dice.pick(predicates) })],
    [needing(scene, 'unportable', 1), () => negatedSet(scene)],
    [2 * nests, () => ({ kind: 'inverse', path: inner() })],
    [3 * nests, () => ({ kind: 'sequence', left: inner(), right: inner() })],
    [needing(scene, 'unportable', 2 * nests), () => ({ kind: 'alternative', left: inner(), right: inner() })],
    [
      5 * nests,
      () => ({
        kind: dice.pick(['zeroOrOne', 'zeroOrMore', 'oneOrMore', 'oneOrMore'] as const),
        path: inner(),
      }),
    ],
  );
}

/** Makes the patterns of one block, all of which one solution, the witness, satisfies. */
export class BlockMaker {
  readonly #scene: Scene;
  readonly #witness: Record<string, Term>;
  readonly #labelled = new Map<string, Node>();
  /** Without blank nodes, paths and abbreviations, as `DELETE WHERE` needs it. */
  readonly #isPlain: boolean;

  constructor(scene: Scene, isPlain = false) {
    this.#scene = scene;
    this.#witness = { ...scene.dice.pick(scene.rows) };
    this.#isPlain = isPlain;
  }

  pattern(): TriplePattern {
    const { dice, graph } = this.#scene;
    const triple = this.#nearbyTriple();
    if (dice.chance(14)) return this.#pathFrom(triple);
    if (triple.predicate.key === REIFIES.key && triple.object.kind === 'triple' && dice.chance(70)) {
      const quoted = this.#abstract(triple.object);
      const { predicate, object } = dice.pick([...graph.having('subject', triple.subject), triple]);
      const property = { predicate: this.#predicate(predicate), object: this.#node(object, 20) };
      if (dice.chance(30)) return { ...quoted, annotation: property };
      const reifier = dice.chance(40) ? this.#variableFor(triple.subject) : undefined;
      return { subject: { kind: 'reified', ...quoted, reifier }, ...property };
    }
    const pattern = this.#abstract(triple);
    const onward = graph.having('subject', triple.object);
    if (onward.length === 0 || !dice.chance(6)) return pattern;
    const properties = dice.some(1, 2, onward).map(({ predicate, object }) => ({
      predicate: this.#predicate(predicate),
      object: this.#node(object, 20),
    }));
    return { ...pattern, object: { kind: 'anonymous', properties } };
  }

  triple(): NodeTriple {
    return this.#abstract(this.#nearbyTriple());
  }

  /** A triple that shares a term with the witness, if there is one. */
  #nearbyTriple(): Triple {
    const { dice, graph } = this.#scene;
    const known = steady(Object.keys(this.#witness)).map((name) => this.#witness[name]);
    for (let tries = known.length > 0 && dice.chance(94) ? 4 : 0; tries > 0; tries--) {
      const near = graph.having(dice.chance(70) ? 'subject' : 'object', dice.pick(known));
      if (near.length > 0) return dice.pick(near);
    }
    return graph.triples.length > 0
      ? dice.pick(graph.triples)
      : { subject: named('a'), predicate: LINKS[0], object: ABSENT };
  }

  #abstract({ subject, predicate, object }: Triple): NodeTriple {
    return {
      subject: this.#node(subject, 8),
      predicate: this.#predicate(predicate),
      object: this.#node(object, 14),
    };
  }

  #pathFrom({ subject, predicate, object }: Triple): TriplePattern {
    const scene = this.#scene;
    const { dice, graph } = scene;
    const onward = graph
      .having('subject', object)
      .slice(0, 2)
      .map((next) => next.predicate);
    const path = randomPath(
      scene,
      [predicate, predicate, ...onward, dice.pick(LINKS)],
      dice.pick([1, 2, 2, 2, 3]),
    );
    const ends = tryOut(scene, (scope) => walk(path, subject, true, scope));
    const endAt = (term: Term): Node => {
      if (dice.chance(needing(scene, 'unportable', 4))) return ABSENT;
      // In Oxigraph an empty path does not match a constant that the graph lacks.
      return term.kind !== 'triple' && scene.features.has('unportable')
        ? this.#node(term, 20)
        : this.#variableFor(term);
    };
    return {
      subject: endAt(subject),
      predicate: path,
      object: endAt(ends?.length ? dice.pick(ends) : object),
    };
  }

  #predicate(term: Term): Node {
    return this.#scene.dice.chance(86) ? term : this.#variableFor(term);
  }

  #node(term: Term, percentConstant: number): Node {
    const scene = this.#scene;
    const { dice } = scene;
    if (term.kind === 'triple' && dice.chance(50)) return { kind: 'tripleTerm', ...this.#abstract(term) };
    if (isWritable(term) && dice.chance(percentConstant))
      return term.kind === 'literal' && dice.chance(10) ? anyConstant(scene) : term;
    if (dice.chance(2)) return variable(dice.pick(COMMON_NAMES));
    if (this.#isPlain || !dice.chance(this.#labelled.has(term.key) ? 70 : 5)) return this.#variableFor(term);
    if (dice.chance(40)) return { kind: 'anonymous', properties: [] };
    const node = this.#labelled.get(term.key) ?? { kind: 'labelled', label: scene.uniqueName('n') };
    this.#labelled.set(term.key, node);
    return node;
  }

  #variableFor(term: Term): Node {
    const names = steady(Object.keys(this.#witness));
    const holders = names.filter((name) => this.#witness[name].key === term.key);
    if (holders.length > 0 && this.#scene.dice.chance(88)) return variable(this.#scene.dice.pick(holders));
    const name = nameOtherThan(this.#scene, names);
    this.#witness[name] = term;
    return variable(name);
  }
}
