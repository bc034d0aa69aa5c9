/** Checks `unique` fields after a write and within its transaction, so that two objects can swap their values. */
import { excerpt, QuadratError } from '../../errors.ts';
import type { Quad, Resource, Value } from '../../index.ts';
import { idOf } from '../model/codecs.ts';
import type { Model, Property } from '../model/model.ts';
import { holdersOf } from '../query/query.ts';
import { shown } from './lists.ts';
import { keyOfMeaning } from './sameness.ts';
import type { Session } from './session.ts';

type Claim = Pick<Quad, 'subject' | 'predicate' | 'object'>;

/** Each once, however many entities inherit it. */
export function uniqueFieldsOf(root: Model): Property[] {
  const all = root.reachable().flatMap(({ properties }) => properties.filter(({ isUnique }) => isUnique));
  return all.filter(
    (property, at) =>
      at === all.findIndex(({ owner, name }) => owner === property.owner && name === property.name),
  );
}

async function checkField(session: Session, property: Property, claims: readonly Claim[]): Promise<void> {
  const values = new Map(claims.map(({ object }) => [keyOfMeaning(property, object), object]));
  const claimed = new Set(
    claims.map(({ subject, object }) => `${idOf(subject)} ${keyOfMeaning(property, object)}`),
  );
  const holders = new Map<string, Resource>();
  for (const [node, value] of await holdersOf(session, property.owner, property, [...values.values()])) {
    const key = keyOfMeaning(property, value);
    const other = holders.get(key) ?? node;
    holders.set(key, other);
    const [isNew, isOtherNew] = [node, other].map((each) => claimed.has(`${idOf(each)} ${key}`));
    if (idOf(other) !== idOf(node) && (isNew || isOtherNew))
      throw taken(property, value, isNew ? other : node);
  }
}

function taken({ owner, name }: Property, value: Value, holder: Resource): QuadratError {
  return new QuadratError(
    'CONFLICT',
    `${owner.name}.${excerpt(name)} is unique, and ${shown(holder)} has ${shown(value)} already.`,
  );
}

/** `claims` are the quads that are new to their objects. Repeats that were there before are no concern of a write. */
export async function checkUnique(
  session: Session,
  fields: readonly Property[],
  claims: readonly Claim[],
): Promise<void> {
  for (const property of fields)
    await checkField(
      session,
      property,
      claims.filter(({ predicate }) => predicate.value === property.predicate.value),
    );
}
