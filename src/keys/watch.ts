import type { Change } from '../index.ts';
import { isKeyPredicate, nameOf } from './layout.ts';
import { compareNames, formatName, isWithin, type KeyName } from './name.ts';

/** What one commit changed. A large commit comes as several of these, with one `version`. */
export interface KeyChange {
  readonly version: number;
  /** The keys that were created, changed or removed, in order. No commit names a key twice. */
  readonly names: readonly string[];
}

async function* changesWithin(changes: AsyncIterable<Change>, root: KeyName): AsyncGenerator<KeyChange> {
  let commit = { version: -1, seen: new Set<string>() };
  for await (const { version, added, deleted } of changes) {
    if (version !== commit.version) commit = { version, seen: new Set() };
    const names: KeyName[] = [];
    for (const { subject, predicate } of [...added, ...deleted]) {
      if (!isKeyPredicate(predicate) || commit.seen.has(subject.value)) continue;
      commit.seen.add(subject.value);
      const name = nameOf(subject);
      if (name?.namespace && isWithin(name, root)) names.push(name);
    }
    if (names.length > 0) yield { version, names: names.sort(compareNames).map(formatName) };
  }
}

/** Turns changes of quads into changes of the keys at or below `root`. */
export function keyChanges(
  changes: AsyncIterableIterator<Change>,
  root: KeyName,
): AsyncIterableIterator<KeyChange> {
  const generator = changesWithin(changes, root);
  const iterator: AsyncIterableIterator<KeyChange> = {
    [Symbol.asyncIterator]: () => iterator,
    next: () => generator.next(),
    // The generator's own `return` would wait behind a `next` that waits for a commit.
    return: async () => {
      await changes.return?.();
      return generator.return(undefined);
    },
  };
  return iterator;
}
