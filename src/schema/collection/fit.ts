/** Whether what is stored fits a field. */
import { QuadratError } from '../../errors.ts';
import { toValue, type Value } from '../../index.ts';
import { isLabel, keyInMap } from '../model/labels.ts';
import type { Property } from '../model/model.ts';
import { formatPlace, type Place } from '../model/place.ts';
import { shown } from './lists.ts';
import type { Stored } from './stored.ts';

export function misfit(stored: Stored, property: Property, problem: string): QuadratError {
  const keys = [property.name];
  let top = stored;
  for (; top.owner; top = top.owner[0]) keys.push(top.owner[1].name);
  const place = keys.reduceRight<Place>((parent, key) => ({ parent, key }), undefined);
  const where = `${formatPlace(top.model.name, place)} of ${shown(top.node)}`;
  return new QuadratError('TYPE_MISMATCH', `${where}: ${problem} Mend the stored data, or change the field.`);
}

export function meaningOf(stored: Stored, property: Property, value: Value): unknown {
  let meaning: unknown;
  try {
    meaning = property.codec.read(value);
  } catch (error) {
    throw error instanceof QuadratError ? misfit(stored, property, error.message) : error;
  }
  if (meaning !== undefined) return meaning;
  throw misfit(stored, property, `Expected ${property.codec.expected}, but found ${shown(value)}.`);
}

function checkLanguages(stored: Stored, property: Property, items: readonly Value[]): void {
  const labels = new Map<string, Value>();
  for (const label of items.filter(isLabel)) {
    const other = labels.get(keyInMap(label));
    const problem =
      other &&
      `Expected one label for each language, but found ${shown(other)} and ${shown(label)}. With set(), a langMap holds several.`;
    if (problem) throw misfit(stored, property, problem);
    labels.set(keyInMap(label), label);
  }
}

export function checkedItems(stored: Stored, property: Property): readonly Value[] {
  const fault = stored.lists?.[property.index]?.fault;
  if (fault) throw misfit(stored, property, fault);
  const items = stored.itemsOf(property);
  if (property.map && property.map !== 'set') checkLanguages(stored, property, items);
  if (property.isMany || items.length === 1) return items;
  if (items.length > 1) {
    const found = `${items.length}, such as ${shown(items[0])} and ${shown(items[1])}`;
    throw misfit(stored, property, `Expected one value, but found ${found}.`);
  }
  if (property.cardinality === 'one')
    throw misfit(stored, property, 'This field is required, but is missing.');
  return property.fallback ? [toValue(property.fallback)] : items;
}
