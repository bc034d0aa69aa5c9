import { expect, test } from 'vitest';
import type { RequestRecord } from '../../src/server/index.ts';
import { contentOf, numbered } from '../support.ts';
import {
  cellsOf,
  chooseTab,
  downloadBy,
  editorOf,
  press,
  run,
  start,
  useWorkbench,
} from './workbench-support.ts';

const openWorkbench = useWorkbench();
const data = 'ex:oak ex:height 31 . ex:may { ex:elm ex:height 24 }';

test('every form of query shows its answer, and an update its changes', async () => {
  const { page, store } = await openWorkbench({ data, server: { unionGraph: true } });
  expect(await run(page, 'SELECT ?tree ?__proto__ { ?tree ex:height ?h }')).toMatch(/^1 row in/);
  expect(await cellsOf(page)).toEqual([['ex:oak', 'IRI'], []]);
  await page.getByLabel('All graphs').check();
  expect(await run(page, 'CONSTRUCT WHERE { ?s ?p ?o }')).toMatch(/^2 triples in/);
  expect(await run(page, 'SELECT * { ?s ex:none ?o }')).toMatch(/^0 rows in/);
  await run(page, 'PREFIX add: <urn:x#> # DROP\nASK { ex:elm ?p 24 }');
  expect(await page.getByRole('tabpanel').innerText()).toBe('true');
  await run(page, 'PREFIX select:<urn:x#>insert data { ex:ash ex:height 9 }');
  expect(await page.getByRole('tabpanel').innerText()).toBe('Added 1 quad, deleted 0 quads.');
  expect(await store.count()).toBe(3);
  await press(page, 'Gizmo');
  await run(page, 'g.V("<http://t.example/ash>").out().all()');
  expect(await cellsOf(page)).toEqual([['9', 'xsd:integer']]);
});

test('an answer has a plan, and downloads in other formats', async () => {
  const { page } = await openWorkbench({ data });
  await run(page, 'SELECT ?h { ?tree ex:height ?h }');
  await chooseTab(page, 'Plan');
  expect(await page.locator('.plan').innerText()).toMatch(/height/);
  await press(page, 'Analyze');
  expect(await page.locator('.plan').innerText()).toMatch(/actual 1/);
  await chooseTab(page, 'Download');
  expect(String(await downloadBy(page, 'CSV'))).toBe('h\r\n31\r\n');
  await run(page, 'DESCRIBE ex:oak');
  await chooseTab(page, 'Download');
  expect(JSON.parse(String(await downloadBy(page, 'JSON-LD')))).toBeTypeOf('object');
});

test('an error is underlined where it is, in either language', async () => {
  const { page } = await openWorkbench({ data });
  await run(page, 'SELECT * {\n  ?s ?p "🌳🌳🌳" FILTR (1)\n}');
  expect(await page.getByRole('alert').innerText()).toMatch(/^Line 2/);
  expect(await page.locator('.cm-lintRange-error').innerText()).toBe('FILTR');
  await press(page, 'Gizmo');
  await run(page, 'g.V()\n  .is("🌳🌳🌳").sideways()');
  expect(await page.locator('.cm-lintRange-error').innerText()).toBe('sideways');
});

test('an empty answer shows its warnings as text, and each leads to its place', async () => {
  const { page } = await openWorkbench({ data });
  const warnings = page.getByRole('list', { name: 'Warnings' }).getByRole('button');
  const text = 'SELECT ?tere {\n  ?tree ex:height ?h\n  FILTER (?h != "🌳" && REGEX(STR(?h), "(<b>"))\n}';
  expect(await run(page, text)).toMatch(/^0 rows in .*, with 2 warnings$/);
  expect(await warnings.allInnerTexts()).toEqual([
    expect.stringMatching(/^Line 1, column 8: .*\?tere/),
    expect.stringMatching(/^Line 3, .*\(<b>/),
  ]);
  expect(await page.locator('.cm-lintRange-warning').allInnerTexts()).toEqual(['?tere', 'REGEX']);
  for (const warning of await warnings.all()) {
    await warning.click();
    await page.keyboard.type('@@');
  }
  expect(await editorOf(page).innerText()).toMatch(/@@\?tere.*@@REGEX/s);
  await run(page, 'SELECT ?tree { ?tree ex:height ?h }');
  expect(await page.locator('.warnings, .cm-lintRange-warning').count()).toBe(0);
});

test('an empty default graph points to All graphs, and the warning turns that on', async () => {
  const { page } = await openWorkbench({ data: 'ex:may { ex:elm ex:height 24 }' });
  expect(await run(page, 'SELECT * { ?s ?p ?o }')).toMatch(/^0 rows in .*, with 1 warning$/);
  await press(page, /default graph is empty.*"All graphs"/);
  await page.getByText(/^1 row in/).waitFor();
  expect(await page.getByLabel('All graphs').isChecked()).toBe(true);
});

test('every form of request shows its warnings, and so does a plan', async () => {
  const { page } = await openWorkbench({ data });
  const where = 'WHERE { ?s ex:height ?h FILTER (?h > 1 || ?none) }';
  for (const [start, summary] of [
    ['ASK', 'Answered'],
    ['DELETE { ?s ex:width ?h }', 'Updated'],
    ['CONSTRUCT { ?s ex:width ?h }', '1 triple'],
  ]) {
    expect(await run(page, `${start} ${where}`)).toMatch(new RegExp(`^${summary} in .*, with 1 warning$`));
  }
  await press(page, 'Explain');
  await page.getByText(/^Planned in .*, with 1 warning$/).waitFor();
  expect(await page.locator('.plan').innerText()).not.toContain('warning');
});

test('LATERAL is highlighted as a keyword', async () => {
  const { page } = await openWorkbench({ data });
  expect(await run(page, 'SELECT * { ?s ?p ?o lateral { ?s ?q ?r } }')).toMatch(/^1 row in/);
  expect(await page.locator('.tok-keyword').allInnerTexts()).toEqual(['SELECT', 'lateral']);
});

test('the prefixes and predicates of the store complete what is typed', async () => {
  const { page } = await openWorkbench({ data });
  const complete = async (typed: string, option: string): Promise<string> => {
    await editorOf(page).press('ControlOrMeta+a');
    await page.keyboard.press('Delete');
    await page.keyboard.type(typed);
    await page.getByRole('option', { name: option }).click();
    return editorOf(page).innerText();
  };
  expect(await complete('?s hei', 'ex:height')).toBe('?s ex:height');
  expect(await complete('?s late', 'LATERAL')).toBe('?s LATERAL');
  expect(await complete('?s xs', 'xsd:')).toBe('?s xsd:');
  expect(await complete('?s <hei', 'height')).toBe('?s <http://t.example/height>');
  await press(page, 'Gizmo');
  expect(await complete('g.V().out("hei', 'height')).toBe('g.V().out("<http://t.example/height>")');
});

test('a table of 100,000 rows holds only those in sight, and the keyboard reaches the last', async () => {
  const { page, store } = await openWorkbench();
  await store.add(numbered(100_000));
  expect(await run(page, 'SELECT ?s ?n { ?s ?p ?n } ORDER BY ?n')).toMatch(/^100,000 rows in/);
  await page.getByRole('grid').press('End');
  expect((await cellsOf(page)).at(-1)).toEqual(['99999', 'xsd:integer']);
  expect(await page.getByRole('row').count()).toBeLessThan(60);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 's99999' }).waitFor();
  await page.goBack();
  await expect.poll(async () => (await cellsOf(page)).at(-1)).toEqual(['99999', 'xsd:integer']);
});

test('an endless answer is cut short, and says so', async () => {
  const { page, store } = await openWorkbench();
  await store.add(numbered(1000));
  expect(await run(page, 'SELECT ?none { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }')).toMatch(
    /^The first 500,000 rows/,
  );
});

test('cancelling a query stops it on the server', async () => {
  const records: RequestRecord[] = [];
  const { page, store } = await openWorkbench({ server: { log: (record) => records.push(record) } });
  await store.add(numbered(3000));
  await start(page, 'ASK { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER (?c + ?f + ?i < 0) }');
  await page.getByText(/rows after/).waitFor();
  await press(page, 'Cancel');
  await page.getByText(/^Cancelled/).waitFor();
  await expect.poll(() => records.map(({ status }) => status)).toContain(499);
});

test('an answer that breaks off is a failure, not a short table', async () => {
  const { page, store } = await openWorkbench({ server: { timeoutMs: 1500 } });
  await store.add(numbered(3000));
  await run(
    page,
    'SELECT * { { ?a ?b ?c } UNION { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER (?c + ?f + ?i < 0) } }',
  );
  expect(await page.getByRole('alert').innerText()).toMatch(/broke off|longer|time/);
  expect(await page.getByRole('grid').count()).toBe(0);
});

test('the history outlasts a reload', async () => {
  const { page } = await openWorkbench({ data });
  await run(page, 'ASK { ?first ?p "a & b" }');
  await run(page, 'ASK { ?second ?p ?o }');
  await page.reload();
  await press(page, 'History');
  await press(page, /first/);
  expect(await editorOf(page).innerText()).toBe('ASK { ?first ?p "a & b" }');
});

test('a shared link runs its query, and never an update', async () => {
  const { page, store, url } = await openWorkbench({ data });
  await page.getByLabel('All graphs').check();
  await run(page, 'SELECT ?h { ex:elm ex:height ?h } # 100% & more');
  await press(page, 'Share');
  const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();
  await page.goto('about:blank');
  await page.goto(link);
  expect(await cellsOf(page)).toEqual([['24', 'xsd:integer']]);

  const before = await contentOf(store);
  for (const [sparql, outcome] of [
    ['DROP ALL', /has not been run/],
    ['VERSION "1.2 SELECT " DROP ALL', /^Failed$/],
  ] as const) {
    await page.goto(`${url}#/query?${new URLSearchParams({ sparql })}`);
    await page.getByText(outcome).waitFor();
  }
  expect(await contentOf(store)).toEqual(before);
});
