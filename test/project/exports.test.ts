import { dirname, join } from 'node:path/posix';
import { expect, test } from 'vitest';
import { ROOT, textAt } from './sources.ts';

const ENTRIES = {
  quadrat: 'src/index.ts',
  'quadrat/vocab': 'vocab/index.ts',
  'quadrat/schema': 'src/schema/index.ts',
  'quadrat/keys': 'src/keys/index.ts',
  'quadrat/server': 'src/server/index.ts',
};

/** The names that a file exports, types included, each with whether its declaration has a doc comment. */
function exportsOf(path: string): Map<string, boolean> {
  const text = textAt(path);
  const names = new Map<string, boolean>();
  const declaration =
    /(\*\/\n)?^export (?:abstract |async |declare )?(?:function\*?|class|const|interface|type) (\w+)/gm;
  for (const [, comment, name] of text.matchAll(declaration))
    names.set(name, names.get(name) || comment !== undefined);
  for (const [, list, target] of text.matchAll(/^export (?:type )?\{([^}]*)\} from '([^']+)'/gm)) {
    const inTarget = exportsOf(join(dirname(path), target));
    for (const [, name, alias] of list.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g))
      names.set(alias ?? name, inTarget.get(name) ?? false);
  }
  return names;
}

function methodsOf(object: object): string[] {
  const prototype = Object.getPrototypeOf(object);
  if (!prototype) return [];
  const own = Object.getOwnPropertyNames(object).filter((name) => name !== 'constructor');
  return [...own, ...methodsOf(prototype)];
}

test.each(Object.entries(ENTRIES))(
  'every export of %s has a doc comment, and every value is in the build',
  async (entry, path) => {
    const names = exportsOf(path);
    expect([...names].filter(([, isDocumented]) => !isDocumented).map(([name]) => name)).toEqual([]);
    const values = Object.keys(await import(join(ROOT, path))).sort();
    expect(Object.keys(await import(entry)).sort()).toEqual(values);
    expect([...names.keys()]).toEqual(expect.arrayContaining(values));
  },
);

// A name in that file is a promise: add to it with `vitest -u`, and never take one out.
test('the public names are those of exports.txt', async () => {
  const store = await (await import('quadrat')).open();
  const lists: [string, Iterable<string>][] = [
    ...Object.entries(ENTRIES).map(([entry, path]): [string, Iterable<string>] => [
      entry,
      exportsOf(path).keys(),
    ]),
    ['Store', methodsOf(store)],
    ['Snapshot', methodsOf(await store.snapshot())],
    ['Transaction', await store.transaction(methodsOf)],
  ];
  const lines = lists.flatMap(([owner, names]) => [...names].sort().map((name) => `${owner} ${name}\n`));
  await expect(lines.join('')).toMatchFileSnapshot('exports.txt');
});
