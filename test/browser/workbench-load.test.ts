import { gzipSync } from 'node:zlib';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { contentOf } from '../support.ts';
import { cellsOf, editorOf, press, run, useWorkbench } from './workbench-support.ts';

const openWorkbench = useWorkbench();

async function dropOnEditor(page: Page, name: string, text: string): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.text], file.name));
      return transfer;
    },
    { name, text },
  );
  await editorOf(page).dispatchEvent('drop', { dataTransfer });
}

test('a dropped file is loaded, and its prefixes serve the next query', async () => {
  const { page } = await openWorkbench();
  await dropOnEditor(page, 'trees.ttl', '@prefix tree: <urn:tree:> . tree:oak tree:name "Eiche"@de .');
  await page.getByText('Added 1 quad').waitFor();
  await page.getByRole('banner').getByText('1 quad').waitFor();
  await page.getByRole('link', { name: 'Query' }).click();
  await run(page, 'SELECT * { ?s tree:name ?o }');
  expect(await cellsOf(page)).toEqual([
    ['tree:oak', 'IRI'],
    ['Eiche', '@de'],
  ]);
});

test('a refused file loads nothing, and can be tried again with other settings', async () => {
  const { page, store } = await openWorkbench();
  await page.getByRole('link', { name: 'Load' }).click();
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Choose files')]);
  const buffer = gzipSync('<urn:a> <urn:b> "c" .\n</oak> <urn:b> "d" .\n');
  await chooser.setFiles({ name: 'trees.NT.gz', mimeType: 'application/gzip', buffer });
  expect(await page.getByRole('alert').innerText()).toMatch(/^Line 2/);
  expect(await store.count()).toBe(0);
  await page.getByLabel('Base IRI').fill('http://t.example/');
  await page.getByLabel('Into graph').fill('urn:g');
  await press(page, 'Try again');
  await page.getByText('Added 2 quads').waitFor();
  expect(await contentOf(store)).toEqual([
    '<http://t.example/oak> <urn:b> "d" <urn:g> .\n',
    '<urn:a> <urn:b> "c" <urn:g> .\n',
  ]);
});

test('Turtle in an .owl file loads', async () => {
  const { page, store } = await openWorkbench();
  await dropOnEditor(page, 'trees.owl', '@prefix u: <urn:> . u:a u:b u:c .');
  await page.getByText('Added 1 quad').waitFor();
  expect(await contentOf(store)).toEqual(['<urn:a> <urn:b> <urn:c> .\n']);
});

test('a read-only server says so', async () => {
  const { page } = await openWorkbench({ server: { readOnly: true } });
  await run(page, 'CLEAR ALL');
  expect(await page.getByRole('alert').innerText()).toMatch(/read-only/);
  await dropOnEditor(page, 'a.nt', '<urn:a> <urn:b> <urn:c> .');
  await page.getByRole('list', { name: 'Files' }).getByText('read-only').waitFor();
});

test('under a prefix and with a token, it asks until it is right and keeps it out of every URL', async () => {
  const { page, url } = await openWorkbench({ server: { token: 'hawthorn', basePath: '/graph' } });
  const urls: string[] = [];
  page.on('request', (request) => urls.push(request.url()));
  await page.getByLabel('Token', { exact: true }).fill('bramble');
  await page.keyboard.press('Enter');
  await page.getByText('refused that token').waitFor();
  await page.getByLabel('Token', { exact: true }).fill('hawthorn');
  await page.keyboard.press('Enter');
  await dropOnEditor(page, 'a.nt', '<urn:a> <urn:b> <urn:c> .');
  await page.getByText('Added 1 quad').waitFor();
  await page.reload();
  await page.getByRole('link', { name: 'Query' }).click();
  expect(await run(page, 'SELECT * { ?s ?p ?o }')).toMatch(/^1 row/);
  await press(page, 'Share');
  urls.push(await page.getByRole('textbox', { name: 'Link' }).inputValue());
  expect(urls.filter((each) => each.includes('hawthorn') || !each.startsWith(url))).toEqual([]);
});
