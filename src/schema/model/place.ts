import { excerpt } from '../../errors.ts';

/** Where a value lies within what the caller gave. The top is `undefined`. */
export type Place = { readonly parent: Place; readonly key: string | number } | undefined;

const KEYS_AT_EACH_END = 8;

export function keysOf(place: Place): (string | number)[] {
  const keys: (string | number)[] = [];
  for (let at = place; at; at = at.parent) keys.push(at.key);
  return keys.reverse();
}

/** Such as `Person.knows[2].name`. The middle of a very long path is left out. */
export function formatPlace(root: string, place: Place): string {
  const steps = keysOf(place).map((key) => (typeof key === 'number' ? `[${key}]` : `.${excerpt(key)}`));
  if (steps.length > 2 * KEYS_AT_EACH_END)
    steps.splice(KEYS_AT_EACH_END, steps.length - 2 * KEYS_AT_EACH_END, '.…');
  return root + steps.join('');
}
