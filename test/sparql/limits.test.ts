import { execFile } from 'node:child_process';
import { setTimeout as setTimeoutAsync } from 'node:timers/promises';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { open, quad, type Store } from '../../src/index.ts';
import { codeOf, ex, numbered } from '../support.ts';
import { prefixes } from './support.ts';

const COUNT = 20_000;
const PAIRS = '?a :p ?x . ?b :p ?y';

let store: Store;

beforeAll(async () => {
  store = await open();
  await store.add(numbered(COUNT));
  await store.add(Array.from({ length: COUNT }, (_, at) => quad(ex(`s${at}`), ex('next'), ex(`s${at + 1}`))));
});

// None of these would end within the test's own time.
const ENDLESS = [
  `SELECT (SUM(?x * ?y + ?z) AS ?n) { ${PAIRS} . ?c :p ?z }`,
  `SELECT * { ${PAIRS} . ?c :p ?z FILTER (?x + ?y + ?z < 0) }`,
  `SELECT * { ${PAIRS} . ?c :p ?z } ORDER BY (?x * ?y) ?z LIMIT 5`,
  'SELECT (COUNT(*) AS ?n) { ?a :next+ ?b . ?b :next+ ?c }',
  `SELECT * { ${PAIRS} FILTER NOT EXISTS { ?c :p ?z FILTER (?z >= ?x * 0 + ${COUNT - 1}) } }`,
];

test.each(ENDLESS)('a timeout and a signal each stop %s', async (text) => {
  expect(await codeOf(store.select(text, { prefixes, timeoutMs: 50 }).toArray())).toBe('TIMEOUT');
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 50);
  expect(await codeOf(store.select(text, { prefixes, signal: controller.signal }).toArray())).toBe('ABORTED');
});

test('closing a store or a snapshot ends a query that has all its pages and gives no row', async () => {
  const own = await open();
  await own.add(numbered(2000));
  const pattern = `{ ${PAIRS} . ?c :p ?z FILTER (?x + ?y + ?z < 0) }`;
  for (const reader of [await own.snapshot(), own]) {
    const codes = [
      reader.select(`SELECT * ${pattern}`, { prefixes }).first(),
      reader.ask(`ASK ${pattern}`, { prefixes }),
    ].map(codeOf);
    await setTimeoutAsync(200);
    await reader.close();
    expect(await Promise.all(codes)).toEqual(['CLOSED', 'CLOSED']);
  }
});

test('a stopped update changes nothing', async () => {
  expect(
    await codeOf(store.update(`INSERT { ?a :q ?b } WHERE { ${PAIRS} }`, { prefixes, timeoutMs: 100 })),
  ).toBe('TIMEOUT');
  expect(await store.count()).toBe(2 * COUNT);
});

const doubling = Array.from({ length: 40 }, (_, at) => `BIND (CONCAT(?t${at}, ?t${at}) AS ?t${at + 1})`);

test.each([
  `SELECT * { ${PAIRS} } ORDER BY ?y`,
  `SELECT (COUNT(*) AS ?n) { SELECT DISTINCT ?a ?b { ${PAIRS} } }`,
  `SELECT ?a ?b (COUNT(*) AS ?n) { ${PAIRS} } GROUP BY ?a ?b`,
  `SELECT (GROUP_CONCAT(?y) AS ?all) { ${PAIRS} }`,
  `SELECT * { ?a :next ?b MINUS { SELECT ?a ?b { ${PAIRS} } OFFSET 1 } }`,
  `CONSTRUCT { ?a :q ?b } { ${PAIRS} }`,
  `SELECT ?t40 { BIND ("ab" AS ?t0) ${doubling.join(' ')} }`,
])('the memory limit stops %s', async (text) => {
  const run = async () => {
    const result = await store.query(text, { prefixes, memoryBytes: 4 * 2 ** 20 });
    if (result.form !== 'ask') await (result.form === 'select' ? result.rows : result.quads).toArray();
  };
  expect(await codeOf(run)).toBe('LIMIT');
});

test('wide rows come a few at a time, each with its own values', async () => {
  const names = Array.from({ length: 40 }, (_, at) => `v${at}`);
  const columns = names.map((name) => `BIND (CONCAT("${name}-", STR(?x)) AS ?${name})`).join(' ');
  const all = `BIND (CONCAT(${names.map((name) => `?${name}`).join()}) AS ?all)`;
  const text = `SELECT * { ?a :p ?x FILTER (?x < 5000) ${columns} ${all} }`;
  const seen = new Set<string>();
  for await (const rows of store.select(text, { prefixes }).batches()) {
    expect(rows.length).toBeLessThan(2000);
    for (const row of rows) {
      const number = String(row.a.value).match(/\d+$/)?.[0] as string;
      const expected = names.map((name) => `${name}-${number}`);
      expect([...names, 'all'].map((name) => row[name].value)).toEqual([...expected, expected.join('')]);
      seen.add(number);
    }
  }
  expect(seen.size).toBe(5000);
});

test('an array that would fill the heap is a LIMIT, and the process lives', async () => {
  const script = `const { open } = await import(${JSON.stringify(new URL('../../dist/bundle/index.js', import.meta.url))});
    const list = Array.from({ length: 1000 }, (_, at) => at).join(' ');
    const text = 'SELECT * {' + ['a', 'b', 'c'].map((name) => 'VALUES ?' + name + ' {' + list + '}').join('') + '}';
    await (await open()).select(text).toArray().catch((error) => console.log(error.code));`;
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--max-old-space-size=200',
    '--input-type=module',
    '-e',
    script,
  ]);
  expect(stdout).toBe('LIMIT\n');
});
