import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { serveStore } from './served/support.ts';
import { Shell } from './support.ts';

const DUMP = '</en/tea> <name> "Tea" .\n</en/tea> </drink/from> </en/china> .\n';
const SCRIPT = 'g.V("</en/tea>").out().order().all()';
const ANSWER = '?id\n<urn:cayley:/en/china>\n"Tea"\n';

test("Cayley's names work on a dump, and then on its store with no option", async () => {
  const shell = new Shell({ 'a.nq': DUMP });
  const tsv = ['--format', 'tsv'];
  expect((await shell.ok(['query', 'a.nq', '--dialect', 'cayley', SCRIPT, ...tsv])).stdout).toBe(ANSWER);
  await shell.ok('load db a.nq --dialect cayley');
  expect((await shell.ok(['query', 'db', SCRIPT, ...tsv])).stdout).toBe(ANSWER);
  expect((await shell.ok(['repl', 'db', ...tsv], { input: `${SCRIPT}\n` })).stdout).toBe(ANSWER);
});

test('they work through a server', async () => {
  const store = await open();
  await store.load(DUMP, { dialect: 'cayley' });
  const url = await serveStore(store);
  expect((await new Shell().ok(['query', url, SCRIPT, '--format', 'tsv'])).stdout).toBe(ANSWER);
  const response = await fetch(`${url}gizmo`, { method: 'POST', body: SCRIPT });
  expect(await response.json()).toEqual({ rows: [{ id: ANSWER.split('\n')[1] }, { id: '"Tea"' }] });
});
