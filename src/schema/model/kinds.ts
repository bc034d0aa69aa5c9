/** Which of several entities an object belongs to. */
import { QuadratError } from '../../errors.ts';
import { modelBehind, type Origin } from '../collection/origins.ts';
import { isRecord } from './misfit.ts';
import { type Model, modelOf } from './model.ts';
import { type Fields, isReference, memberOf } from './objects.ts';
import type { AnyEntity, FieldsOf, Infer } from './types.ts';

function hasFieldsOf(model: Model, names: readonly string[]): boolean {
  const isGiven = ({ name, cardinality, generate }: Model['properties'][number]): boolean =>
    cardinality !== 'one' || generate !== undefined || names.includes(name);
  return names.every((name) => name === 'id' || model.property(name)) && model.properties.every(isGiven);
}

/** The key under which a document names an object's entity, where its fields do not tell. */
export const TYPE_KEY = '@type';

export const typeNameOf = ({ types, name }: Model): string => types.at(-1)?.value ?? name;

/** Those that have these fields, and require no others. Of an entity and its subtype, the first. */
export function targetsWith(targets: readonly Model[], names: readonly string[]): Model[] {
  const all = targets.filter((target) => hasFieldsOf(target, names));
  return all.filter((target) => !all.some((other) => other !== target && target.isKindOf(other)));
}

/** The one of a link's entities that some fields fit. */
export function targetWith(targets: readonly Model[], names: readonly string[]): Model {
  const fitting = targets.length === 1 ? targets : targetsWith(targets, names);
  if (fitting.length === 1) return fitting[0];
  const list = (models: readonly Model[]): string => models.map(({ name }) => name).join(', ');
  throw new QuadratError(
    'INVALID_VALUE',
    fitting.length === 0
      ? `Its fields fit none of ${list(targets)}. Give those of one.`
      : `Its fields fit each of ${list(fitting)}. Save it through its own collection, and link to its {id}.`,
  );
}

const namesIn = (object: Readonly<Fields>): string[] =>
  Object.keys(object).filter((name) => memberOf(object, name) !== undefined);

/** The entity that an object was loaded as, or else the one that its fields fit. */
export function targetOf(targets: readonly Model[], object: Readonly<Fields>, holder?: Origin): Model {
  const loadedAs = targets.length > 1 ? modelBehind(object, holder)?.whole : undefined;
  return loadedAs && targets.includes(loadedAs) ? loadedAs : targetWith(targets, namesIn(object));
}

/** Those of a union's members that are objects of the entity. */
type Member<T, E> = T extends unknown
  ? keyof T extends keyof FieldsOf<E> | 'id'
    ? T extends Partial<Infer<E>>
      ? T
      : keyof FieldsOf<E> extends keyof T
        ? T
        : never
    : never
  : never;

/**
 * Tells the objects of a link to several entities apart: whether this one was loaded as the entity, or as one that
 * extends it. One that was not loaded counts if it has the entity's fields.
 */
export function isOf<T extends object, E extends AnyEntity>(
  object: T,
  entity: E,
): object is Member<T, E> & T {
  const model = modelOf(entity, 'isOf');
  if (!isRecord(object)) return false;
  const loadedAs = modelBehind(object);
  return loadedAs ? loadedAs.isKindOf(model) : !isReference(object) && hasFieldsOf(model, namesIn(object));
}
