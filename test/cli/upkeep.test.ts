import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openFolder } from '../../src/backend/folder.ts';
import { deleteRecord } from '../../src/storage/pages/records.ts';
import { writeTo } from '../backend/places.ts';
import { manyQuads, Shell } from './support.ts';

test('a store is backed up, compacted and checked, and what is left of a damaged one is saved', async () => {
  const shell = new Shell({ 'a.nq': manyQuads(2000) });
  await shell.ok('load db a.nq');
  expect((await shell.ok('backup db copy')).stderr).toBe('Copied 2,000 quads to copy.\n');
  await shell.ok(['update', 'copy', 'DELETE WHERE { <urn:s:1> ?p ?o }']);
  expect((await shell.ok('compact copy')).stderr).toMatch(/^Dropped 2 unused values/);
  expect(JSON.parse((await shell.ok('check copy --json')).stdout)).toMatchObject({ ok: true, quads: 1999 });

  const backend = await openFolder(shell.path('db'), false);
  await writeTo(backend, [deleteRecord('page', 2)]).finally(() => backend.close());
  expect(await shell.run('check db')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^spog: page 2 .*missing/),
  });
  await shell.ok('check db --salvage rest.nq');
  expect(await shell.lines('dump rest.nq')).toEqual(await shell.lines('dump a.nq'));
});

test.each(['check db', 'compact db', 'backup db copy'])('%s creates no store', async (line) => {
  const shell = new Shell();
  expect(await shell.fails(1, line)).toContain('no store');
  expect(['db', 'copy'].filter((name) => existsSync(shell.path(name)))).toEqual([]);
});
