import type { StandardSchemaV1 } from '@standard-schema/spec';
import { noteModel, passOn } from '../collection/origins.ts';
import { idOf } from './codecs.ts';
import { type Draft, Drafter, throwAt } from './drafts.ts';
import type { Model } from './model.ts';
import { assign, type Fields, memberOf } from './objects.ts';
import { keysOf } from './place.ts';

const MOST_ISSUES = 100;

/** A new object for each draft. */
function objectsOf(drafts: readonly Draft[]): Map<Draft, Fields> {
  const objects = new Map<Draft, Fields>(
    drafts.map((draft) => [draft, draft.node ? { id: idOf(draft.node) } : {}]),
  );
  for (const [{ model, items, role }, object] of objects) {
    if (role === 'linked') noteModel(object, model);
    for (const property of model.properties) {
      const values = items[property.index]?.map((item) => {
        if (item.kind === 'draft') return objects.get(item);
        const value = property.codec.read(item);
        return property.target ? { id: value } : value;
      });
      if (values) assign(object, property, values);
    }
  }
  return objects;
}

/** So that a save of the copy of a loaded object writes only what a save of that object would. */
function keepOrigins(objects: ReadonlyMap<Draft, Fields>): void {
  for (const [{ model, input, given }, object] of objects) {
    passOn(input, object);
    for (const { name, index, isMany } of model.properties) {
      const [source, copy] = [given[index], memberOf(object, name)];
      passOn(source, copy);
      if (isMany && Array.isArray(source))
        for (const [at, item] of source.entries()) passOn(item, (copy as unknown[])[at]);
    }
  }
}

/** A checked copy of an object or an array of them, with sets, lists and defaults filled in. The first fault is thrown. */
export function validate(model: Model, input: unknown): Fields | Fields[] {
  const drafter = new Drafter(throwAt(model.name));
  const given = drafter.addGiven(model, input);
  const objects = objectsOf(drafter.drafts);
  const copies = given.map((draft) => objects.get(draft) as Fields);
  return Array.isArray(input) ? copies : copies[0];
}

/** `validate` as Standard Schema has it: the faults are collected. */
export function standardResult(model: Model, input: unknown): StandardSchemaV1.Result<Fields> {
  const issues: StandardSchemaV1.Issue[] = [];
  const drafter = new Drafter((place, { message }) => {
    if (issues.length < MOST_ISSUES) issues.push({ message, path: keysOf(place) });
  });
  drafter.add(model, input, 'given');
  drafter.finish();
  const { drafts } = drafter;
  if (issues.length > 0) return { issues };
  const objects = objectsOf(drafts);
  keepOrigins(objects);
  return { value: objects.get(drafts[0]) as Fields };
}
