import { QuadratError } from '../../errors.ts';
import { iri, type Quad, type Resource, type Transaction, type Value } from '../../index.ts';
import { isStandIn, takeBytes } from '../model/blobs.ts';
import { idOf } from '../model/codecs.ts';
import { type Draft, type Item, valueFor } from '../model/drafts.ts';
import type { Model } from '../model/model.ts';
import { selectionOf } from '../model/selection.ts';
import { reconcileCopies } from './copies.ts';
import { Difference } from './difference.ts';
import { Edges } from './edges.ts';
import { Edits } from './edits.ts';
import { FarEnds } from './far-ends.ts';
import { mayBeLarge } from './layout.ts';
import { shown } from './lists.ts';
import { Merge, type Write } from './merge.ts';
import { applyOperations } from './operations.ts';
import { Ownership } from './ownership.ts';
import { eachPredicate } from './quads.ts';
import { recognise } from './recognition.ts';
import { Keys } from './sameness.ts';
import { deleteAll, type Session, sceneOf } from './session.ts';
import { readFields, readStored, Stored, type StoredField, targetAt } from './stored.ts';
import { checkUnique, uniqueFieldsOf } from './unique.ts';

export async function apply(session: Session<Transaction>, difference: Difference): Promise<void> {
  const { source, graph, limits } = session;
  const { deleted, dropped, cleared } = difference;
  // A pattern deletes also what has not been read.
  await deleteAll(session, cleared.concat(dropped.map((subject) => ({ subject, graph }))));
  if (deleted.length > 0) await source.delete(deleted, limits());
  const gone = new Set(dropped.map(idOf));
  const added = difference.added.filter(({ subject }) => !gone.has(idOf(subject)));
  const plain = added.filter(({ object }) => !isStandIn(object));
  if (plain.length > 0) await source.add(plain, limits());
  for (const { subject, predicate, object } of added)
    if (isStandIn(object)) await source.putBytes({ subject, predicate, graph }, takeBytes(object), limits());
}

/** The stored fields that are to be replaced, with those of the parts in them. */
function replacedFields({ writes, keptParts }: Merge): StoredField[] {
  const fields = writes.flatMap(([{ model, items }, stored]) =>
    model.properties.flatMap((property): StoredField[] =>
      stored && items[property.index] ? [[stored, property]] : [],
    ),
  );
  const seen = new Set(keptParts);
  for (const [stored, { index }] of fields) {
    for (const part of stored.parts?.[index] ?? []) {
      if (!part || seen.has(part)) continue;
      seen.add(part);
      for (const property of part.model.properties) fields.push([part, property]);
    }
  }
  return fields;
}

/** The values that may be large among those to be written. */
function valuesIn({ writes }: Merge): Value[] {
  const drafts = writes.map(([draft]) => draft);
  const values = new Set<Value>();
  for (const { model, items } of drafts) {
    for (const property of model.properties) {
      for (const item of items[property.index] ?? []) {
        if (item.kind !== 'draft' && mayBeLarge(property) && property.kind !== 'blob') values.add(item);
        if (item.kind === 'draft' && item.role === 'part') drafts.push(item);
      }
    }
  }
  return [...values];
}

/** Reads what the merge must compare. An update only asks which of its own values are there. */
async function readCompared(edges: Edges, merge: Merge, isUpdate: boolean): Promise<void> {
  const lessened = merge.amendments.filter(({ removed }) => removed.size > 0);
  await readFields(
    edges,
    lessened.map(({ stored, property }) => [stored, property]),
  );
  await readFields(edges, replacedFields(merge), isUpdate ? valuesIn(merge) : undefined);
}

/** Gives the parts of restored objects their old nodes, if these are free, so that other loads still know them. */
async function reuseNodes(session: Session, { restored }: Merge, edits: Edits): Promise<void> {
  const heirs = new Map<string, readonly [Draft, Resource]>();
  for (const item of [...restored].flatMap(({ items }) => items.flat())) {
    const node = item && edits.partOf(item)?.past.node;
    if (node && !heirs.has(idOf(node))) heirs.set(idOf(node), [item as Draft, node]);
  }
  const nodes = [...heirs.values()].map(([, node]) => node);
  await eachPredicate(session, nodes, 'out', (taken) => heirs.delete(idOf(taken)));
  for (const [part, node] of heirs.values()) part.node = node;
}

/** The quads that stored nodes bring along when a write gives them a type. */
function broughtIn({ graph }: Session, { writes }: Merge): Quad[] {
  return writes.flatMap(([{ model, items }, stored]) =>
    stored?.isPresent && model.types.some((type) => !stored.hasType(type))
      ? model.properties.flatMap(({ predicate, index, isUnique }) =>
          (isUnique ? (items[index] ?? []) : []).map((item) => ({
            subject: stored.node,
            predicate,
            object: valueFor(item),
            graph,
          })),
        )
      : [],
  );
}

/** The fields of a linked object may fit another of the link's entities than the one that it is stored as. */
function checkKind({ model, node }: Stored, held: Stored): void {
  if (!held.isMember || model.isKindOf(held.model)) return;
  const problem = `${shown(node)} is stored as ${held.model.name}, but is given with the fields of ${model.name}.`;
  throw new QuadratError('CONFLICT', `${problem} Give all its fields, or only its {id}.`);
}

export function missing(model: Model, node: Resource): QuadratError {
  return new QuadratError('NOT_FOUND', `There is no ${model.name} ${shown(node)}. Create it with save().`);
}

export async function isMember(session: Session, model: Model, node: Resource): Promise<boolean> {
  const edges = new Edges(session, selectionOf(model, {}), 'near');
  await edges.fetch([node]);
  return new Stored(edges, model, node).isMember;
}

/** @throws `CONFLICT` if the graph has a quad about one of the objects, or two have one id. */
export async function checkFree(session: Session, objects: readonly Draft[]): Promise<void> {
  const refuse = (node: Resource): never => {
    throw new QuadratError(
      'CONFLICT',
      `The id ${shown(node)} is taken. Leave it out for a new one, or use save or upsert.`,
    );
  };
  const nodes = objects.flatMap(({ node }) => node ?? []);
  const ids = new Set<string>();
  for (const node of nodes) if (ids.size === ids.add(idOf(node)).size) refuse(node);
  await eachPredicate(session, nodes, 'out', refuse);
}

/** Writes what the caller changed or built among the drafts. Each object that has no node gets a new one. */
export async function saveDrafts(
  session: Session<Transaction>,
  root: Model,
  drafts: readonly Draft[],
): Promise<void> {
  const objects = drafts.filter(({ role }) => role !== 'part');
  const unnamed = new Set(objects.filter(({ node }) => !node));
  for (const draft of unnamed) draft.node = iri(`urn:uuid:${crypto.randomUUID()}`);
  const scene = await sceneOf(session);
  const keys = new Keys();
  keys.learn(drafts.filter(({ role }) => role === 'part'));
  const recognition = recognise(drafts, scene, keys);
  const edits = new Edits(objects, recognition, keys);

  const edges = new Edges(session, root, 'write');
  const writes = objects
    .filter((draft) => !edits.isLeftAlone(draft))
    .map(
      (draft): Write => [
        draft,
        unnamed.has(draft) ? undefined : new Stored(edges, draft.model, draft.node as Resource),
      ],
    );
  const draftOf = new Map(writes.flatMap(([draft, stored]) => (stored ? [[stored, draft]] : [])));
  const known = [...draftOf.keys()];
  const parts = await readStored(edges, known, (stored, property) =>
    edits.writes(draftOf.get(stored) as Draft, property),
  );
  const isUpdate = objects[0]?.role === 'patch';
  for (const [stored, { role, isPartial, model, via }] of draftOf) {
    if (via && !stored.isMember)
      checkKind(stored, new Stored(edges, targetAt(edges, via, stored.node), stored.node));
    if (role === 'patch' && !stored.isMember) throw missing(root, stored.node);
    if (isPartial && !stored.isPresent) {
      const problem = `${model.name} ${shown(stored.node)} is not stored here, and a select left out some of its fields.`;
      throw new QuadratError('NOT_FOUND', `${problem} Load it whole to write it anew.`);
    }
  }

  const ownership = await Ownership.read(session, known, parts);
  const merge = new Merge(writes, edits, keys, ownership);
  await new FarEnds(edges, edits, merge).settle(recognition.duplicates);
  await reuseNodes(session, merge, edits);
  await readCompared(edges, merge, isUpdate);
  keys.learn(parts.filter((part) => !merge.keptParts.has(part)));
  const isDecided = reconcileCopies(
    root.name,
    merge.writes.map(([draft]) => draft),
    keys,
  );
  const difference = new Difference(session, keys, isDecided);
  for (const [draft, stored] of merge.writes) difference.write(draft, stored, ownership);
  for (const amendment of merge.amendments) difference.amend(amendment);
  await apply(session, difference);
  const unique = uniqueFieldsOf(root);
  if (unique.length > 0)
    await checkUnique(session, unique, difference.added.concat(broughtIn(session, merge)));
  edits.remember(merge.restored, scene.transaction);
}

/** A copy of a patch for one object, with parts of its own. The copies are added to `drafts`, owners first. */
function copyPatch(patch: Draft, node: Resource, drafts: Draft[]): Draft {
  const copyOf = (draft: Draft): Draft => drafts[drafts.push({ ...draft, items: [...draft.items] }) - 1];
  const copies = (items: readonly Item[]): Item[] =>
    items.map((item) => (item.kind === 'draft' && item.role === 'part' ? copyOf(item) : item));
  const first = drafts.length;
  const own = Object.assign(copyOf(patch), { node });
  own.operations = patch.operations?.map((each) =>
    each?.kind === 'amend' ? { ...each, added: copies(each.added) } : each,
  );
  for (let at = first; at < drafts.length; at++)
    for (const [index, items] of drafts[at].items.entries()) drafts[at].items[index] = items && copies(items);
  return own;
}

/** Applies a patch, which is the first of its drafts, to each of some distinct nodes. */
export async function updateObjects(
  session: Session<Transaction>,
  drafts: readonly Draft[],
  nodes: readonly Resource[],
): Promise<void> {
  if (nodes.length === 0) return;
  const [patch, ...rest] = drafts;
  const copies: Draft[] = [];
  patch.node = nodes[0];
  const patches = [patch, ...nodes.slice(1).map((node) => copyPatch(patch, node, copies))];
  if (patch.operations) await applyOperations(session, patches);
  await saveDrafts(session, patch.model, [patch, ...copies, ...rest]);
}
