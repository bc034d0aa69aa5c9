/** Reading and building the caller's objects, whose keys may be any text. */
import type { Property } from './model.ts';

export type Fields = Record<string, unknown>;

/** A class may supply a field through a getter, but what every object inherits is no field. */
export function memberOf(object: Readonly<Fields>, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(object, name) ? undefined : object[name];
}

export function put(object: Fields, name: string, value: unknown): void {
  if (name !== '__proto__') object[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}

function mapOf(entries: readonly (readonly [string, string])[], hasArrays: boolean): Fields {
  const map = new Map<string, string[]>();
  for (const [key, text] of entries) if (!map.get(key)?.push(text)) map.set(key, [text]);
  const keys = [...map.keys()].sort();
  return Object.fromEntries(keys.map((key) => [key, hasArrays ? map.get(key) : map.get(key)?.[0]]));
}

/** Gives an object the field with these items. An optional field with none stays absent. */
export function assign(object: Fields, { name, isMany, map }: Property, items: readonly unknown[]): void {
  if (items.length === 0 && (map ? map === 'optional' : !isMany)) return;
  put(object, name, map ? mapOf(items as [string, string][], map === 'set') : isMany ? items : items[0]);
}

/** Whether a link is a bare `{id}`, which says nothing of its target. */
export function isReference(link: object): boolean {
  const keys = Object.keys(link);
  return keys.length === 1 && keys[0] === 'id';
}
