import { describeInput, excerpt, QuadratError } from '../errors.ts';
import { checkPrefix, MAX_PREFIX_LENGTH, MAX_PREFIXES, type Prefixes } from '../value/prefix.ts';

/** New namespaces by the name of their prefix. `null` forgets one. */
export type PrefixChanges = Readonly<Record<string, string | null>>;

export function changePrefixes(before: Prefixes, changes: PrefixChanges): Prefixes {
  if (Object.prototype.toString.call(changes) !== '[object Object]') {
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `setPrefixes takes an object from names to namespaces, not ${describeInput(changes)}.`,
    );
  }
  const prefixes = new Map(Object.entries(before));
  for (const [name, namespace] of Object.entries(changes)) {
    if (namespace === null) {
      prefixes.delete(name);
      continue;
    }
    checkPrefix(name, namespace);
    if (name.length + namespace.length > MAX_PREFIX_LENGTH) {
      throw new QuadratError(
        'LIMIT',
        `The prefix "${excerpt(name)}" and its namespace have over ${MAX_PREFIX_LENGTH} characters.`,
      );
    }
    prefixes.set(name, namespace);
  }
  if (prefixes.size <= MAX_PREFIXES) return Object.fromEntries(prefixes);
  throw new QuadratError('LIMIT', `A store remembers at most ${MAX_PREFIXES} prefixes. Set some to null.`);
}
