import type { StandardSchemaV1 } from '@standard-schema/spec';
import { passOn } from '../collection/origins.ts';
import { idOf } from './codecs.ts';
import { type Draft, Drafter, type OnFault, throwAt } from './drafts.ts';
import type { Model } from './model.ts';
import { assign, type Fields, memberOf } from './objects.ts';
import { keysOf } from './place.ts';

const MOST_ISSUES = 100;

function draftsOf(model: Model, input: unknown, onFault: OnFault): Draft[] {
  const drafter = new Drafter(onFault);
  drafter.add(model, input, 'given');
  drafter.finish();
  return drafter.drafts;
}

/** A new object for each draft. */
function objectsOf(drafts: readonly Draft[]): Map<Draft, Fields> {
  const objects = new Map<Draft, Fields>(
    drafts.map((draft) => [draft, draft.node ? { id: idOf(draft.node) } : {}]),
  );
  for (const [{ model, items }, object] of objects) {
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

/** A checked copy of an object, with its sets, lists and defaults filled in. The first fault is thrown. */
export function validate(model: Model, input: unknown): Fields {
  const drafts = draftsOf(model, input, throwAt(model.name));
  return objectsOf(drafts).get(drafts[0]) as Fields;
}

/** `validate` as Standard Schema has it: the faults are collected. */
export function standardResult(model: Model, input: unknown): StandardSchemaV1.Result<Fields> {
  const issues: StandardSchemaV1.Issue[] = [];
  const drafts = draftsOf(model, input, (place, { message }) => {
    if (issues.length < MOST_ISSUES) issues.push({ message, path: keysOf(place) });
  });
  if (issues.length > 0) return { issues };
  const objects = objectsOf(drafts);
  keepOrigins(objects);
  return { value: objects.get(drafts[0]) as Fields };
}
