import { expect, test } from 'vitest';
import { manyQuads, Shell } from './support.ts';

const QUADS = [
  '<urn:a> <urn:name> "Oxeye daisy"@en .',
  '<urn:a> <urn:near> <urn:b> <urn:g> .',
  '_:n <urn:name> "urn:b" .',
];

const files = { 'a.nq': QUADS.join('\n') };

test.each<[string[], number[]]>([
  [[], [0, 1, 2]],
  [['--subject', '<urn:a>', '--predicate', 'urn:name'], [0]],
  [['--subject', '_:n'], [2]],
  [['--object', '"Oxeye daisy"@EN'], [0]],
  [['--object', 'urn:b'], [1]],
  [['--object', '"urn:b"'], [2]],
  [['--graph', 'urn:g'], [1]],
  [
    ['--graph', 'default'],
    [0, 2],
  ],
  [['--subject', 'urn:unknown'], []],
])('match %j lists the quads %j', async (options, expected) => {
  expect(await new Shell(files).lines(['match', 'a.nq', ...options])).toEqual(
    expected.map((at) => QUADS[at]),
  );
});

test('match lists and counts all of a large store', async () => {
  const document = manyQuads(12_345);
  const shell = new Shell();
  await shell.ok('load db -', { input: document });
  expect(await shell.lines('match db --predicate urn:p')).toEqual(document.trim().split('\n').sort());
  expect(await shell.lines('match db --predicate urn:p --count')).toEqual(['12345']);
});

test('a file in place of a store takes a base', async () => {
  const shell = new Shell({ 'a.nq': '</s> </p> </o> .\n' });
  expect(await shell.fails(1, 'match a.nq')).toContain('--base');
  expect(await shell.lines('match a.nq --base http://t/ --subject http://t/s --count')).toEqual(['1']);
});

test('stats gives a table or JSON, with a size only for a store on disk', async () => {
  const shell = new Shell(files);
  await shell.ok('load db a.nq');
  expect((await shell.ok('stats db')).stdout).toMatch(/^Quads +3\nNamed graphs +1\n.*Size on disk/s);
  const stats = JSON.parse((await shell.ok('stats db --json')).stdout);
  expect(stats).toMatchObject({ quads: 3, graphs: 1, predicates: 2, diskBytes: expect.any(Number) });
  expect((await shell.ok('stats a.nq')).stdout).not.toContain('disk');
});
