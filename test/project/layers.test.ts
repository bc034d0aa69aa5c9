import { expect, test } from 'vitest';
import { filesBelow, importsOf } from './sources.ts';

/** From the top down, as in `docs/architecture.md`. */
const LAYERS = [
  ['cli', 'workbench'],
  ['server'],
  ['schema', 'keys'],
  ['index.ts'],
  ['store'],
  ['transfer'],
  ['sparql', 'path'],
  ['engine'],
  ['storage', 'format'],
  ['search'],
  ['backend', 'ids', 'remote'],
  ['node-access.ts'],
  ['value'],
  ['pacer.ts', 'nameless-file.ts'],
  ['options.ts', 'platform.ts', 'soon.ts', 'kernels.ts', 'kernel-binaries.d.ts'],
  ['errors.ts', 'vocab'],
];

/** Those that may not use everything below them. */
const ONLY: Record<string, string[]> = {
  workbench: [],
  schema: ['index.ts', 'node-access.ts', 'vocab', 'errors.ts', 'options.ts'],
  keys: ['index.ts', 'vocab', 'errors.ts', 'options.ts', 'pacer.ts'],
};

const partOf = (path: string): string => path.replace(/^src\//, '').split('/')[0];
const depthOf = (path: string): number => LAYERS.findIndex((layer) => layer.includes(partOf(path)));
const FILES = [...filesBelow('src', '.ts'), ...filesBelow('vocab', '.ts')];

test('every file is in a layer, and imports only from its own folder and the layers below', () => {
  expect(FILES.filter((path) => depthOf(path) < 0)).toEqual([]);
  const isAllowed = (from: string, to: string) =>
    partOf(from) === partOf(to) ||
    (depthOf(to) > depthOf(from) && (ONLY[partOf(from)]?.includes(partOf(to)) ?? true));
  const imports = FILES.flatMap((from) => importsOf(from).map((to) => [from, to] as const));
  expect(imports.length).toBeGreaterThan(FILES.length);
  expect(imports.filter(([from, to]) => !isAllowed(from, to))).toEqual([]);
});

const importersOf = (folder: string, target: RegExp): string[] =>
  filesBelow(folder, '.ts').filter((path) => importsOf(path).some((to) => target.test(to)));

test('one file of the engine knows storage, and no stage knows the operators before they are built', () => {
  expect(importersOf('src/engine', /^src\/storage\//)).toEqual(['src/engine/source/stored-source.ts']);
  for (const stage of ['src/sparql/parse', 'src/sparql/translate', 'src/engine/rewrite', 'src/engine/choose'])
    expect(importersOf(stage, /^src\/(storage|engine\/(operators|build|execution|batch))/)).toEqual([]);
});

test('the reference evaluator imports nothing but itself', () => {
  expect(importersOf('test/sparql/reference', /^(?!test\/sparql\/reference\/)/)).toEqual([]);
});
