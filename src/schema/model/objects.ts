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

/** Gives an object the field with these items. A single field with none stays absent. */
export function assign(object: Fields, { name, isMany }: Property, items: readonly unknown[]): void {
  if (isMany || items.length > 0) put(object, name, isMany ? items : items[0]);
}

/** Whether a link is a bare `{id}`, which says nothing of its target. */
export function isReference(link: object): boolean {
  const keys = Object.keys(link);
  return keys.length === 1 && keys[0] === 'id';
}
