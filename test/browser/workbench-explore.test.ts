import { expect, test } from 'vitest';
import { chooseTab, editorOf, goTo, PNG, press, run, useWorkbench } from './workbench-support.ts';

const openWorkbench = useWorkbench();

const data = `
  ex:meadow a ex:Plot ; ex:name "Upper meadow" ; ex:visit [ ex:saw ex:daisy ] .
  ex:daisy a ex:Plant ; ex:name "Margerite"@de, "Oxeye daisy"@en ; ex:swatch "${PNG}"^^xsd:base64Binary .
  ex:may { ex:bank ex:grows ex:daisy }`;

test('a node of the graph expands on a click, and from the keyboard', async () => {
  const { page } = await openWorkbench({ data });
  await run(page, 'SELECT ?plot { ?plot a ex:Plot }');
  await chooseTab(page, 'Graph');
  await page.getByText('1 node, 0 edges.').waitFor();
  await page.getByRole('application').click();
  await page.getByText('3 nodes, 2 edges.').waitFor();
  await page.getByRole('button', { name: /^Expand _:/ }).press('Enter');
  await page.getByText('4 nodes, 3 edges.').waitFor();
  expect(await page.getByRole('button', { name: 'Expand Oxeye daisy' }).count()).toBe(1);
});

test('a node with many edges gives them a page at a time', async () => {
  const spokes = Array.from({ length: 45 }, (_, at) => `ex:n${at} ex:near ex:hub .`);
  const { page } = await openWorkbench({ data: spokes.join('\n') });
  await goTo(page, 'ex:hub');
  await press(page, 'Show more');
  await expect.poll(async () => new Set(await page.getByRole('listitem').allInnerTexts()).size).toBe(45);
  await chooseTab(page, 'Graph');
  await page.getByText('31 nodes, 30 edges. hub has more').waitFor();
  await press(page, 'Expand hub');
  await page.getByText('46 nodes, 45 edges. All edges').waitFor();
});

test("a node's page has its edges both ways with their graphs, and leads through blank nodes", async () => {
  const { page } = await openWorkbench({ data });
  const [outgoing, incoming] = ['Outgoing', 'Incoming'].map((name) => page.getByRole('region', { name }));
  await goTo(page, 'ex:daisy');
  await page.getByRole('heading', { name: 'Oxeye daisy' }).waitFor();
  await expect.poll(() => outgoing.textContent()).toMatch(/Margerite@de.*69 bytes PNG/);
  await expect.poll(() => incoming.textContent()).toContain('ex:growsex:bankIRIinex:may');
  await incoming.getByRole('link', { name: /^_:/ }).click();
  await expect.poll(() => incoming.textContent()).toContain('ex:visitUpper meadowex:meadow');
});

test('the overview counts what is there, and each of its queries finds something', async () => {
  const { page, url } = await openWorkbench({ data: `${data} _:g { ex:bank a [] }` });
  await page.getByRole('link', { name: 'Overview', exact: true }).click();
  const textOf = (name: string) => () => page.getByRole('region', { name }).textContent();
  await expect.poll(textOf('Graphs')).toMatch(/The default graph8.*ex:may1/);
  await expect.poll(textOf('Classes')).toContain('ex:Plant1ex:Plot1');
  await expect.poll(textOf('Predicates')).toContain('ex:name3');
  await page.getByText('Any hundred triples').waitFor();
  const links = await page
    .locator('a[href^="#/query?"]')
    .evaluateAll((all) => all.map((link) => link.getAttribute('href')));
  expect(links.length).toBeGreaterThan(15);
  for (const link of links) {
    await page.goto(url + link);
    await page.waitForURL(`${url}#/query`);
    const status = await page.locator('[aria-busy=false]').getByRole('status').innerText();
    expect(status, await editorOf(page).innerText()).toMatch(/^[1-9]\d* rows? in/);
  }
});

test('no view is wider than a narrow window, and the theme follows the system until it is chosen', async () => {
  const browser = { viewport: { width: 400, height: 700 }, colorScheme: 'dark' } as const;
  const { page, url } = await openWorkbench({
    data: `${data} ex:daisy ex:${'long'.repeat(40)} "${'x'.repeat(500)}" .`,
    browser,
  });
  for (const [view, sign] of [
    ['query?sparql=SELECT * { ?s ?p ?o }', 'Upper meadow'],
    ['overview', 'Any hundred triples'],
    ['node?term=<http://t.example/daisy>', 'Margerite'],
    ['load', 'Choose files'],
  ]) {
    await page.goto(`${url}#/${view}`);
    await page.getByText(sign).waitFor();
    const widths = await page.locator('html, main').evaluateAll((all) => all.map((box) => box.scrollWidth));
    expect(widths, view).toEqual([400, 400]);
  }
  const scheme = (): Promise<string> => page.evaluate(() => getComputedStyle(document.body).colorScheme);
  expect(await scheme()).toBe('dark');
  await press(page, 'Light or dark');
  await page.reload();
  expect(await scheme()).toBe('light');
});

test('Tab leads from the editor through the commands to the results', async () => {
  const { page } = await openWorkbench({ data });
  await run(page, 'SELECT ?name { ex:meadow ex:name ?name }');
  const stops: string[] = [];
  for (const key of ['Tab', 'Tab', 'Tab', 'Tab', 'Enter', 'Escape', 'Shift+Tab', 'ArrowRight']) {
    await page.keyboard.press(key);
    stops.push(await page.locator(':focus').evaluate((focused) => focused.ariaLabel ?? focused.textContent));
  }
  expect(stops).toEqual(['Run', 'Explain', 'Table', 'Results', 'Close', 'Results', 'Table', 'Graph']);
});
