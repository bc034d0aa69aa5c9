/** What the writers of an outline share. */
import type { Prefixes } from '../../value/prefix.ts';

/** A line is broken before it passes this column, where it can be. */
export const WIDTH = 100;

const REMEMBERED_TEXTS = 16_384;

/** Remembers the short results of `spell`, up to a number. */
export function remembering<Key>(spell: (key: Key) => string): (key: Key) => string {
  const texts = new Map<Key, string>();
  return (key) => {
    let text = texts.get(key);
    if (text !== undefined) return text;
    text = spell(key);
    if (texts.size === REMEMBERED_TEXTS) texts.clear();
    if (text.length <= 2 * WIDTH) texts.set(key, text);
    return text;
  };
}

/** The texts of the items with `separator` between, if each has one and together they fit `room`. */
export function joinedWithin<Item>(
  room: number,
  items: Iterable<Item>,
  separator: string,
  spell: (item: Item, room: number) => string | undefined,
): string | undefined {
  let line: string | undefined;
  for (const item of items) {
    const start = line === undefined ? '' : line + separator;
    const text = start.length < room ? spell(item, room - start.length) : undefined;
    if (text === undefined || start.length + text.length > room) return undefined;
    line = start + text;
  }
  return line ?? '';
}

/** The prefixes with these names, in the order of their names. */
export function prefixesNamed(names: ReadonlySet<string>, prefixes: Prefixes): Prefixes {
  return Object.fromEntries([...names].sort().map((name) => [name, prefixes[name]]));
}
