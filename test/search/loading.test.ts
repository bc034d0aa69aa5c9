import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { ROOT } from '../project/sources.ts';
import { tempFolder } from '../support.ts';

const HOOK = `import { appendFileSync } from 'node:fs';
export function load(url, context, next) {
  appendFileSync('loaded.txt', url + '\\n');
  return next(url, context);
}`;

/** The names of the package's files, without their hashes, that a program loads which adds, loads, queries and reopens. */
async function loadedAfter(start: string): Promise<string[]> {
  const folder = tempFolder();
  writeFileSync(join(folder, 'hook.mjs'), HOOK);
  const program = `import { register } from 'node:module';
    register('./hook.mjs', import.meta.url);
    const { open, iri, quad } = await import('${pathToFileURL(join(ROOT, 'dist/bundle/index.js'))}');
    const store = await open('data');
    ${start};
    await store.add(quad(iri('urn:s'), iri('urn:p'), 'tea'));
    await store.load('<urn:s> <urn:p> "thé"@fr .');
    await store.ask('ASK { ?s ?p "tea" }');
    await store.close();
    await (await open('data')).close();`;
  writeFileSync(join(folder, 'program.mjs'), program);
  await promisify(execFile)(process.execPath, ['program.mjs'], { cwd: folder });
  const urls = readFileSync(join(folder, 'loaded.txt'), 'utf8');
  return Array.from(urls.matchAll(/bundle\/(.*)-[\w-]{8}\.js$/gm), ([, name]) => name);
}

test('a store without indexes loads none of their code, and one with words only the stemmers that it needs', async () => {
  const without = await loadedAfter('');
  const extra = (await loadedAfter('await store.setIndexes({ text: { all: {} } })')).filter(
    (name) => !without.includes(name),
  );
  expect(without).toContain('store');
  expect(extra).toEqual(expect.arrayContaining(['object-index', 'text-index', 'fr']));
  expect(extra.filter((name) => /^(?:english|de|vector.*)$/.test(name))).toEqual([]);
});
