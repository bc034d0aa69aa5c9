import { expect, test } from 'vitest';
import { quad } from '../../src/index.ts';
import { ex } from '../support.ts';
import { cellsOf, chooseTab, downloadBy, goTo, PNG, press, run, useWorkbench } from './workbench-support.ts';

const openWorkbench = useWorkbench();

const SHOWN: ReadonlyArray<readonly [term: string, text: string, kind: string]> = [
  ['"007"^^xsd:integer', '007', 'xsd:integer'],
  ['9007199254740993', '9007199254740993', 'xsd:integer'],
  ['1.50', '1.50', 'xsd:decimal'],
  ['"2020-01-01T00:00:00+05:00"^^xsd:dateTime', '2020-01-01T00:00:00+05:00', 'xsd:dateTime'],
  ['"http://t.example/a"', 'http://t.example/a', 'string'],
  ['" a  \\"b\\" \\\\n"', ' a  "b" \\n', 'string'],
  ['"a\\nb\\u202ec\\u2028"', 'a\\nb\\u202ec\\u2028', 'string'],
  ['"chat"@fr-be--ltr', 'chat', '@fr-be--ltr'],
  ['"AP8="^^xsd:base64Binary', '2 bytes 00 ff', 'bytes'],
  ['"AP9="^^xsd:base64Binary', 'AP9=', 'xsd:base64Binary'],
  ['<<( ex:a ex:b "c" )>>', '<<( <http://t.example/a> <http://t.example/b> "c" )>>', 'triple'],
];

test('each value shows its kind and its text as stored, in rows and in triples', async () => {
  const data = SHOWN.map(([term], at) => `ex:s${at + 10} ex:p ${term} .`).join('\n');
  const { page } = await openWorkbench({ data });
  const expected = SHOWN.map(([, text, kind]) => [text, kind]);
  await run(page, 'SELECT ?o { ?s ?p ?o } ORDER BY ?s');
  expect(await cellsOf(page)).toEqual(expected);
  await run(page, 'CONSTRUCT { ?s ?p ?o } { ?s ?p ?o } ORDER BY ?s');
  expect((await cellsOf(page)).filter((_, at) => at % 3 === 2)).toEqual(expected);
});

test('every kind of value leads to the node that has it', async () => {
  const data = SHOWN.map(([term], at) => `ex:s${at} ex:p ${term} .`).join('\n');
  const { page } = await openWorkbench({ data });
  for (const at of SHOWN.keys()) {
    await goTo(page, `ex:s${at}`);
    await page.getByRole('heading', { name: `s${at}`, exact: true }).waitFor();
    await page.getByRole('region', { name: 'Outgoing' }).getByRole('button').click();
    await page.getByRole('link', { name: 'Where this value is used' }).click();
    const users = page.getByRole('region', { name: 'Incoming' }).getByRole('listitem').getByRole('link');
    expect(await users.getAttribute('title')).toBe(`http://t.example/s${at}`);
  }
});

test.each([0, 1, 2, 300_001])('bytes of length %i download unchanged', async (length) => {
  const { page, store } = await openWorkbench();
  const bytes = Uint8Array.from({ length }, (_, at) => (at * 7 + (at >> 8) + 255) % 256);
  await store.add(quad(ex('file'), ex('content'), bytes));
  await run(page, 'SELECT ?o { ?s ?p ?o }');
  await page.getByRole('gridcell').getByRole('button').click();
  expect((await downloadBy(page, 'Download')).equals(bytes)).toBe(true);
});

test('the hex view goes on where it stopped', async () => {
  const { page, store } = await openWorkbench();
  await store.add(quad(ex('file'), ex('content'), new TextEncoder().encode(`${'.'.repeat(4096)}<b>\n`)));
  await goTo(page, 'http://t.example/file');
  await press(page, /4\.1 kB/);
  await press(page, 'Show more');
  expect(await page.getByRole('region', { name: 'Hex view' }).innerText()).toMatch(
    /\n00001000 +3c 62 3e 0a +<b>\.\n$/,
  );
});

test('PNG, JPEG, GIF and WebP have a preview, and SVG has none', async () => {
  const { page } = await openWorkbench();
  const drawn = (type: string): Promise<string> =>
    page.evaluate((name) => document.createElement('canvas').toDataURL(name).split(',')[1], type);
  const show = async (base64: string): Promise<void> => {
    await run(
      page,
      `SELECT ?b { BIND ("${base64}"^^<http://www.w3.org/2001/XMLSchema#base64Binary> AS ?b) }`,
    );
    await page.getByRole('gridcell').getByRole('button').click();
  };
  const images = {
    'PNG, 1 × 1': PNG,
    'GIF, 1 × 1': Buffer.from(
      '47494638396101000100800000102030ffffff2c00000000010001000002024401003b',
      'hex',
    ).toString('base64'),
    'JPEG, 300 × 150': await drawn('image/jpeg'),
    'WEBP, 300 × 150': await drawn('image/webp'),
  };
  for (const [caption, base64] of Object.entries(images)) {
    await show(base64);
    await page.getByText(`${caption} pixels`).waitFor();
    await page.keyboard.press('Escape');
  }
  await show(btoa('<svg xmlns="http://www.w3.org/2000/svg"/>'));
  expect(await page.getByRole('dialog').locator('img').count()).toBe(0);
});

test('markup and javascript: stay text in every view', async () => {
  const markup = '<img id=live src=x onerror=alert(1)>';
  const data = `<javascript:alert(1)> ex:name "${markup}" ; a "${markup}" ; <javascript:alert(2)> "javascript:alert(3)" .`;
  const { page } = await openWorkbench({ data });
  const alerts: string[] = [];
  page.on('dialog', (dialog) => alerts.push(dialog.message()));
  const expectInert = async (): Promise<void> => {
    await page.getByText('<img id=live').filter({ visible: true }).first().waitFor();
    expect(await page.locator('#live, a:not([href^="#/"])').count()).toBe(0);
  };
  await run(page, 'SELECT * { ?s ?p ?o }');
  await expectInert();
  await chooseTab(page, 'Graph');
  await expectInert();
  await page.getByRole('link', { name: /^Open/ }).first().click();
  await page.getByRole('heading', { name: markup }).waitFor();
  await press(page, 'javascript:alert(3)');
  await expectInert();
  await page.keyboard.press('Escape');
  await page.getByRole('link', { name: 'Overview' }).click();
  await page.getByRole('region', { name: 'Classes' }).waitFor();
  await expectInert();
  expect(alerts).toEqual([]);
});
