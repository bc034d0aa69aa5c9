/** Deletes objects, and follows the `onDelete` of the links to them. */
import { excerpt, QuadratError } from '../../errors.ts';
import type { Resource, Transaction } from '../../index.ts';
import { idOf } from '../model/codecs.ts';
import { Drafter, throwAt } from '../model/drafts.ts';
import { misuse } from '../model/misfit.ts';
import type { Model, Property } from '../model/model.ts';
import { holdersOf } from '../query/query.ts';
import { Difference } from './difference.ts';
import { Edges } from './edges.ts';
import { shown } from './lists.ts';
import { Ownership } from './ownership.ts';
import { Keys } from './sameness.ts';
import type { Session } from './session.ts';
import { readStored, Stored } from './stored.ts';
import { apply, updateObjects } from './write.ts';

/** A link from an object that may stay to one that goes. */
interface Hold {
  /** The field with the `onDelete`. */
  readonly rule: Property;
  readonly holder: Resource;
  readonly target: Resource;
}

/** A part has no life of its own, so nothing could say what its loss means for its owner. */
export function checkDeleteRules(root: Model): void {
  for (const { name, properties } of root.reachable()) {
    for (const { kind, target } of properties) {
      const rule =
        kind === 'embed' &&
        target?.properties.find(({ onDelete, isInverse }) => onDelete === 'cascade' && !isInverse);
      if (rule)
        throw misuse(
          `${rule.owner.name}.${excerpt(rule.name)} is in a part of ${name}, so it cannot cascade. Use restrict or unlink.`,
        );
    }
  }
}

/** An entity's typed subtypes and then itself, each before those that it extends. */
function mostSpecificFirst(model: Model): Model[] {
  const subtypes = model.subtypes
    .flatMap(mostSpecificFirst)
    .filter(({ types }) => types.length > model.types.length);
  return [...subtypes, model];
}

class Deletion {
  readonly #session: Session<Transaction>;
  readonly #difference: Difference;
  readonly #doomed = new Set<string>();
  readonly #holds: Hold[] = [];
  readonly #cascades: [Model, Resource[]][] = [];

  constructor(session: Session<Transaction>) {
    this.#session = session;
    this.#difference = new Difference(session, new Keys(), () => false);
  }

  async run(model: Model, nodes: readonly Resource[]): Promise<number> {
    const count = await this.#doom(model, nodes);
    for (const [holder, holders] of this.#cascades)
      for (const each of mostSpecificFirst(holder)) await this.#doom(each, holders);
    const gone = new Set(this.#difference.dropped.map(idOf));
    const holds = this.#holds.filter(({ holder }) => !gone.has(idOf(holder)));
    const restricted = holds.find(({ rule }) => rule.onDelete === 'restrict');
    if (restricted) throw refusal(restricted);
    const { graph } = this.#session;
    for (const { rule, holder: subject, target: object } of holds)
      if (rule.cardinality !== 'list')
        this.#difference.deleted.push({ subject, predicate: rule.predicate, object, graph });
    await apply(this.#session, this.#difference);
    for (const rule of new Set(holds.map((hold) => hold.rule)))
      if (rule.cardinality === 'list')
        await this.#unlinkFromLists(
          rule,
          holds.filter((hold) => hold.rule === rule),
        );
    return count;
  }

  /** Gives how many of the nodes are objects of the entity, and were not doomed before. */
  async #doom(model: Model, nodes: readonly Resource[]): Promise<number> {
    const edges = new Edges(this.#session, model, 'write');
    const open = nodes.filter((node) => !this.#doomed.has(idOf(node)));
    await edges.fetch(open);
    const objects = open.map((node) => new Stored(edges, model, node)).filter(({ isMember }) => isMember);
    if (objects.length === 0) return 0;
    const ownership = await Ownership.read(this.#session, objects, await readStored(edges, objects));
    for (const stored of objects) {
      this.#doomed.add(idOf(stored.node));
      this.#difference.drop(stored, ownership);
    }
    const targets = objects.map(({ node }) => node);
    for (const rule of model.deleteRules())
      for (const holder of rule.isInverse ? rule.targets : [rule.owner])
        await this.#follow(rule, holder, targets);
    return objects.length;
  }

  async #follow(rule: Property, model: Model, targets: readonly Resource[]): Promise<void> {
    const found = await holdersOf(this.#session, model, { ...rule, isInverse: false }, targets);
    if (rule.onDelete === 'cascade')
      this.#cascades.push([model, [...new Map(found.map(([node]) => [idOf(node), node])).values()]]);
    else for (const [holder, target] of found) this.#holds.push({ rule, holder, target: target as Resource });
  }

  async #unlinkFromLists({ owner, name }: Property, holds: readonly Hold[]): Promise<void> {
    const remove = [...new Set(holds.map(({ target }) => idOf(target)))].map((id) => ({ id }));
    const drafter = new Drafter(throwAt(owner.name));
    drafter.add(owner, { [name]: { remove } }, 'patch');
    drafter.finish();
    await updateObjects(this.#session, drafter.drafts, [
      ...new Map(holds.map(({ holder }) => [idOf(holder), holder])).values(),
    ]);
  }
}

function refusal({ rule, holder, target }: Hold): QuadratError {
  const link = `${rule.owner.name}.${excerpt(rule.name)}`;
  return new QuadratError(
    'CONFLICT',
    `${shown(target)} cannot be deleted: ${shown(holder)} links to it, and ${link} has onDelete('restrict'). Delete or change that object first.`,
  );
}

/** Gives how many of the distinct nodes were objects of the entity. */
export function deleteObjects(
  session: Session<Transaction>,
  model: Model,
  nodes: readonly Resource[],
): Promise<number> {
  return new Deletion(session).run(model, nodes);
}
