import { QuadratError } from '../../errors.ts';
import { iri, type Resource, type Transaction, type Value } from '../../index.ts';
import { idOf } from '../model/codecs.ts';
import type { Draft } from '../model/drafts.ts';
import type { Model } from '../model/model.ts';
import { reconcileCopies } from './copies.ts';
import { Difference } from './difference.ts';
import { Edges, mayBeLarge } from './edges.ts';
import { Edits } from './edits.ts';
import { FarEnds } from './far-ends.ts';
import { shown } from './lists.ts';
import { Merge, type Write } from './merge.ts';
import { Ownership } from './ownership.ts';
import { countEdges } from './quads.ts';
import { recognise } from './recognition.ts';
import { Keys } from './sameness.ts';
import { deleteAll, type Session, sceneOf } from './session.ts';
import { readFields, readStored, Stored, type StoredField } from './stored.ts';

async function apply(session: Session<Transaction>, difference: Difference): Promise<void> {
  const { source, graph, limits } = session;
  const { deleted, dropped, cleared } = difference;
  // A pattern deletes also what has not been read.
  await deleteAll(session, cleared.concat(dropped.map((subject) => ({ subject, graph }))));
  if (deleted.length > 0) await source.delete(deleted, limits());
  const gone = new Set(dropped.map(idOf));
  const added = difference.added.filter(({ subject }) => !gone.has(idOf(subject)));
  if (added.length > 0) await source.add(added, limits());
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
  const values: Value[] = [];
  for (const { model, items } of drafts) {
    for (const property of model.properties) {
      for (const item of items[property.index] ?? []) {
        if (item.kind !== 'draft' && mayBeLarge(property)) values.push(item);
        if (item.kind === 'draft' && item.role === 'part') drafts.push(item);
      }
    }
  }
  return values;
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
  await countEdges(session, nodes, null, (taken) => heirs.delete(idOf(taken)));
  for (const [part, node] of heirs.values()) part.node = node;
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
  if (isUpdate && !known[0].isMember) {
    throw new QuadratError(
      'NOT_FOUND',
      `There is no ${root.name} ${shown(known[0].node)}. Create it with save().`,
    );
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
  const difference = new Difference(session.graph, keys, ownership, isDecided);
  for (const [draft, stored] of merge.writes) difference.write(draft, stored);
  for (const amendment of merge.amendments) difference.amend(amendment);
  await apply(session, difference);
  edits.remember(merge.restored, scene.transaction);
}

/** Gives whether there was such an object. */
export async function deleteObject(
  session: Session<Transaction>,
  model: Model,
  node: Resource,
): Promise<boolean> {
  const edges = new Edges(session, model, 'write');
  const stored = new Stored(edges, model, node);
  const parts = await readStored(edges, [stored]);
  if (!stored.isMember) return false;
  const ownership = await Ownership.read(session, [stored], parts);
  const difference = new Difference(session.graph, new Keys(), ownership, () => false);
  difference.drop(stored);
  await apply(session, difference);
  return true;
}
