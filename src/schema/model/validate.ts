import type { StandardSchemaV1 } from '@standard-schema/spec';
import { idOf } from './codecs.ts';
import { type Draft, Drafter, type OnFault, throwAt } from './drafts.ts';
import type { Model } from './model.ts';
import { assign, type Fields } from './objects.ts';
import { keysOf } from './place.ts';

const MOST_ISSUES = 100;

function draftsOf(model: Model, input: unknown, onFault: OnFault): Draft[] {
  const drafter = new Drafter(onFault);
  drafter.add(model, input, 'given');
  drafter.finish();
  return drafter.drafts;
}

/** The object of the first draft. */
function objectOf(drafts: readonly Draft[]): Fields {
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
  return objects.get(drafts[0]) as Fields;
}

/** A checked copy of an object, with its sets, lists and defaults filled in. The first fault is thrown. */
export function validate(model: Model, input: unknown): Fields {
  return objectOf(draftsOf(model, input, throwAt(model.name)));
}

/** `validate` as Standard Schema has it: the faults are collected. */
export function standardResult(model: Model, input: unknown): StandardSchemaV1.Result<Fields> {
  const issues: StandardSchemaV1.Issue[] = [];
  const drafts = draftsOf(model, input, (place, { message }) => {
    if (issues.length < MOST_ISSUES) issues.push({ message, path: keysOf(place) });
  });
  return issues.length > 0 ? { issues } : { value: objectOf(drafts) };
}
