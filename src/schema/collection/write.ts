import { QuadratError } from '../../errors.ts';
import { iri, type Resource, type Transaction } from '../../index.ts';
import type { Draft } from '../model/drafts.ts';
import type { Model } from '../model/model.ts';
import { reconcileCopies } from './copies.ts';
import { Difference } from './difference.ts';
import { Edges } from './edges.ts';
import { shown } from './lists.ts';
import { Ownership } from './ownership.ts';
import { eachEdge } from './quads.ts';
import { Keys } from './sameness.ts';
import type { Session } from './session.ts';
import { readStored, Stored } from './stored.ts';

async function apply(session: Session<Transaction>, { added, deleted, dropped }: Difference): Promise<void> {
  const { source, graph, limits } = session;
  await eachEdge(session, dropped, ['out', null], (subject, predicate, object) => {
    deleted.push({ subject, predicate, object, graph });
  });
  if (deleted.length > 0) await source.delete(deleted, limits());
  if (added.length > 0) await source.add(added, limits());
}

/** Makes the store agree with the drafts. Each object that has no node gets a new one. */
export async function saveDrafts(
  session: Session<Transaction>,
  root: Model,
  drafts: readonly Draft[],
): Promise<void> {
  const edges = new Edges(session, root, false);
  const objects = drafts.filter(({ role }) => role !== 'part');
  const stored = objects.map(({ model, node }) => node && new Stored(edges, model, node));
  const known = stored.filter((each) => each !== undefined);
  const parts = await readStored(edges, known);
  if (objects[0]?.role === 'patch' && !known[0].isMember) {
    throw new QuadratError(
      'NOT_FOUND',
      `There is no ${root.name} ${shown(known[0].node)}. Create it with save().`,
    );
  }
  for (const draft of objects) draft.node ??= iri(`urn:uuid:${crypto.randomUUID()}`);

  const keys = new Keys(drafts, parts);
  const isDecided = reconcileCopies(root.name, objects, keys);
  const difference = new Difference(
    session.graph,
    keys,
    await Ownership.read(session, known, parts),
    isDecided,
  );
  for (const [at, draft] of objects.entries()) difference.write(draft, stored[at]);
  await apply(session, difference);
}

/** Gives whether there was such an object. */
export async function deleteObject(
  session: Session<Transaction>,
  model: Model,
  node: Resource,
): Promise<boolean> {
  const edges = new Edges(session, model, false);
  const stored = new Stored(edges, model, node);
  const parts = await readStored(edges, [stored]);
  if (!stored.isMember) return false;
  const ownership = await Ownership.read(session, [stored], parts);
  const difference = new Difference(session.graph, new Keys([], []), ownership, () => false);
  difference.drop(stored);
  await apply(session, difference);
  return true;
}
