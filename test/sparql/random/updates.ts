/** Random updates. Each operation is made for the data that those before it leave. */
import { applyOperation } from '../reference/requests.ts';
import { type Modify, type Operation, type QuadPattern, type Update, variable } from '../reference/syntax.ts';
import type { Quad, Row, Term } from '../reference/terms.ts';
import { randomTriple } from './data.ts';
import { variableOfSort } from './expressions.ts';
import { topGroup } from './queries.ts';
import { isWritable, type Scene } from './scene.ts';
import { openingScene, randomBindings, randomFrom, type Setting } from './setting.ts';
import { plainTriplesOf, randomTemplate } from './templates.ts';
import { BlockMaker } from './triples.ts';
import { ABSENT, GRAPHS } from './vocabulary.ts';

/** Quads that the store has, that an earlier operation named, or that are new. */
function randomQuads({ dice, vocabulary, quads }: Setting, earlier: readonly Operation[]): Quad[] {
  const mentioned = earlier.flatMap((operation) =>
    operation.kind === 'insertData' || operation.kind === 'deleteData' ? operation.quads : [],
  );
  const quad = (): Quad =>
    dice.weighted<Quad>(
      [quads.length > 0 ? 3 : 0, () => dice.pick(quads)],
      [mentioned.length > 0 ? 4 : 0, () => dice.pick(mentioned)],
      [
        3,
        () => ({
          ...randomTriple(dice, vocabulary, quads),
          graph: dice.pick([undefined, undefined, ...GRAPHS]),
        }),
      ],
    );
  return dice.several(1, 5, quad).filter(({ subject, object }) => isWritable(subject) && isWritable(object));
}

function deleteWhere(setting: Setting): Operation {
  const { dice } = setting;
  const scene = openingScene(setting, {});
  const inside = scene.named.length > 0 && dice.chance(40) ? dice.pick(scene.named) : undefined;
  const maker = new BlockMaker({ ...scene, graph: inside?.graph ?? scene.graph }, true);
  const graph = inside && (dice.chance(50) ? inside.name : variable('graph'));
  return {
    kind: 'deleteWhere',
    quads: dice.several(1, 3, () => ({ ...maker.triple(), graph: dice.chance(90) ? graph : undefined })),
  };
}

function randomModify(setting: Setting): { operation: Modify; after: Scene } {
  const { dice, features } = setting;
  const choice = {
    with: dice.chance(22) ? dice.pick(GRAPHS) : undefined,
    from: dice.chance(18) ? randomFrom(setting) : undefined,
  };
  const { pattern: where, after } = topGroup(
    openingScene(setting, choice, features.has('volatile') && dice.chance(15) ? ['BNODE'] : []),
  );
  const placed = (pattern: QuadPattern): QuadPattern =>
    dice.chance(70)
      ? pattern
      : { ...pattern, graph: (dice.chance(40) && variableOfSort(after, ['iri'])) || dice.pick(GRAPHS) };
  const matched = plainTriplesOf(where);
  const deletes = dice.chance(70) ? dice.some(1, 2, matched).map(placed) : [];
  // Oxigraph deletes and inserts row by row, so that one row can delete what another inserted.
  const inserts =
    deletes.length > 0 && dice.chance(features.has('unportable') ? 35 : 100)
      ? []
      : [...randomTemplate(after), ...dice.some(0, 1, matched)].map(placed);
  return {
    operation: { kind: 'modify', with: choice.with, using: choice.from, deletes, inserts, where },
    after,
  };
}

function graphOperation({ dice, features }: Setting): Operation {
  const isPortable = !features.has('unportable');
  const graph = (): Term | 'DEFAULT' =>
    dice.pick([...GRAPHS, ...GRAPHS, 'DEFAULT', 'DEFAULT', ABSENT] as const);
  if (dice.chance(35))
    return {
      kind: dice.pick(['clear', 'drop'] as const),
      target: dice.chance(70) && !isPortable ? graph() : dice.pick(['DEFAULT', 'NAMED', 'ALL'] as const),
    };
  return {
    kind: dice.pick(['add', 'copy', 'move'] as const),
    isSilent: dice.chance(40),
    source: isPortable ? 'DEFAULT' : graph(),
    target: graph(),
  };
}

export function randomUpdate(start: Setting): Update {
  const { dice } = start;
  const operations: Operation[] = [];
  const count = dice.pick([1, 1, 1, 2, 2, 3, 6]);
  const dataWeight = dice.pick([2, 2, 2, 30]);
  let setting = start;
  let bindings: Row | undefined;
  const modify = (): Operation => {
    const { operation, after } = randomModify(setting);
    if (count === 1) bindings = randomBindings(after, operation);
    return operation;
  };
  while (operations.length < count) {
    const operation = dice.weighted<Operation>(
      [
        dataWeight,
        () => ({
          kind: dice.pick(['insertData', 'deleteData'] as const),
          quads: randomQuads(setting, operations),
        }),
      ],
      [2, () => deleteWhere(setting)],
      [7, modify],
      [2, () => graphOperation(setting)],
    );
    operations.push(operation);
    if (operations.length < count)
      setting = { ...setting, quads: applyOperation(operation, setting.quads) ?? setting.quads };
  }
  return { kind: 'update', operations, bindings };
}
