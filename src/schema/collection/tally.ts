/** `countBy`. */
import { excerpt, QuadratError } from '../../errors.ts';
import { toValue } from '../../index.ts';
import { misuse } from '../model/misfit.ts';
import type { Model } from '../model/model.ts';
import { propertyIn, type Query } from '../query/query.ts';
import { shown } from './lists.ts';
import { keyOfMeaning } from './sameness.ts';
import type { Session } from './session.ts';

const UNCOUNTABLE = ['embed', 'blob', 'vector', 'langMap'];

interface Group {
  readonly value: unknown;
  count: number;
}

/** It checks the field at once. The spellings of one value are one group, and so are a default and its absence. */
export function tallyOf(model: Model, name: unknown, query: Query): (session: Session) => Promise<Group[]> {
  const property = propertyIn(model, name, 'count by');
  const { kind, codec } = property;
  const place = `${model.name}.${excerpt(property.name)}`;
  if (UNCOUNTABLE.includes(kind))
    throw misuse(
      `Cannot count by ${place}, a field of the kind ${kind}. Choose one of plain values or links.`,
    );
  return async (session) => {
    const groups = new Map<string | undefined, Group>();
    for (const [item, count] of await query.countBy(session, property)) {
      const value = item && codec.read(toValue(item));
      if (item && value === undefined) {
        const problem = `Expected ${codec.expected}, but found ${shown(item)}. Mend the stored data, or change the field.`;
        throw new QuadratError('TYPE_MISMATCH', `${place}: ${problem}`);
      }
      const key = item && keyOfMeaning(property, item);
      const group = groups.get(key) ?? { value, count: 0 };
      group.count += count;
      groups.set(key, group);
    }
    return [...groups.values()].sort((a, b) => b.count - a.count);
  };
}
