/** What a query holds, and what it does past that. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { formatValue, open, type QueryOptions, quad, type Store } from '../../src/index.ts';
import { outcomeOf } from '../cli/support.ts';
import { answer, prefixes } from '../sparql/support.ts';
import { codeOf, ex, failureOf, lineOf, numbered, tempFolder } from '../support.ts';

const MIB = 2 ** 20;
const COUNT = 300;
const PAIRS = '?a :p ?x . ?b :p ?y';
const SORT = `SELECT * { ${PAIRS} } ORDER BY (?x * ?y) ?a ?b`;
const TIGHT = { prefixes, memoryBytes: MIB / 4 };
const SPILLING = { ...TIGHT, spillBytes: 1024 * MIB };

let store: Store;

beforeAll(async () => {
  store = await open();
  await store.add(numbered(COUNT));
});

afterEach(() => {
  vi.unstubAllEnvs();
});

async function linesOf(text: string, options: QueryOptions): Promise<string[]> {
  const result = await store.query(text, options);
  if (result.form === 'construct') return (await result.quads.toArray()).map(lineOf).sort();
  if (result.form === 'ask') throw new Error('It has no lines.');
  const lines = (await result.rows.toArray()).map((row) => Object.values(row).map(formatValue).join(' '));
  return text.includes('ORDER BY') ? lines : lines.sort();
}

/** Runs a script in a new process, where `store` has a thousand numbers. */
function inProcess(script: string, { folder = tempFolder(), heap = 1000, limits = 'true' }) {
  const program = `const { open, quad, iri } = await import(${JSON.stringify(new URL('../../dist/bundle/index.js', import.meta.url))});
    const [store, prefixes] = [await open(), ${JSON.stringify(prefixes)}];
    await store.add(Array.from({ length: 1000 }, (_, at) => quad(iri(prefixes[''] + at), iri(prefixes[''] + 'p'), at)));
    ${script}`;
  const node = [process.execPath, `--max-old-space-size=${heap}`, '--input-type=module', '-e', program];
  return spawn('sh', ['-c', `${limits} && exec "$@"`, 'sh', ...node], {
    env: { ...process.env, TMPDIR: folder },
  });
}

describe('streaming', () => {
  test('a sum of millions of computed values takes next to no memory', async () => {
    const text = `SELECT (SUM(?x * ?y + ?z) AS ?sum) { ${PAIRS} . ?c :p ?z FILTER (?z < 40) }`;
    const sum = 40 * ((COUNT * (COUNT - 1)) / 2) ** 2 + COUNT ** 2 * 780;
    expect(await answer(store, text, { memoryBytes: MIB })).toEqual([`"${sum}"^^xsd:integer`]);
  });

  test('millions of rows with computed text pass through a small heap', async () => {
    const text = `SELECT (CONCAT(STR(?a), STR(?b), ?end) AS ?text) { ${PAIRS} VALUES ?end { "a" "b" "c" } }`;
    const script = `let count = 0;
      for await (const row of store.select('${text}', { prefixes, memoryBytes: ${4 * MIB} })) count++;
      console.log(count);`;
    expect(await outcomeOf(inProcess(script, { heap: 60 }))).toMatchObject({ stdout: '3000000\n', code: 0 });
  });

  test('a kept substring does not hold the text that it was cut from', async () => {
    const text = `SELECT (SUBSTR(CONCAT(STR(?a), ?long), 1, 40) AS ?cut) { ?a :p ?x } ORDER BY ?cut`;
    const script = `const bindings = { long: 'x'.repeat(200_000) };
      console.log((await store.select('${text}', { prefixes, bindings }).toArray()).length);`;
    expect(await outcomeOf(inProcess(script, { heap: 100 }))).toMatchObject({ stdout: '1000\n', code: 0 });
  });

  test('what is held for each graph is counted', async () => {
    await using graphs = await open();
    await graphs.add(
      Array.from({ length: 3000 }, (_, at) => quad(ex(at), ex('p'), ex(at + 1), ex(`g${at % 3}`))),
    );
    const text = 'SELECT * { GRAPH ?g { SELECT * { ?a :p ?x . ?b :p ?y } ORDER BY ?y } }';
    expect(await codeOf(graphs.select(text, { prefixes, memoryBytes: 4 * MIB }).toArray())).toBe('LIMIT');
  });
});

test.each([
  SORT,
  `${SORT} OFFSET 60000 LIMIT 10`,
  `SELECT DISTINCT (CONCAT(STR(?a), "-", STR(?x * ?y)) AS ?text) { ${PAIRS} }`,
  `SELECT DISTINCT ?a ?y { ${PAIRS} } ORDER BY ?b ?x`,
  `SELECT ?a ?b (SUM(?x / 4) AS ?sum) (MAX(?y) AS ?most) { ${PAIRS} } GROUP BY ?a ?b`,
  `SELECT (COUNT(DISTINCT ?x * 1000 + ?y) AS ?count) { ${PAIRS} }`,
  `SELECT * { { SELECT ?a ?b { ${PAIRS} } LIMIT 1000000 } { SELECT ?a ?b ?y { ${PAIRS} } LIMIT 1000000 } }`,
  `SELECT * { { SELECT ?a ?b ?x { ${PAIRS} } LIMIT 1000000 } { SELECT ?a ?b ?x { ?a :p ?z . ?b :p ?y OPTIONAL { ?a :p ?x FILTER (?y < 150) } } LIMIT 1000000 } }`,
  `CONSTRUCT { ?a :q ?b . ?b :q ?a } { ${PAIRS} }`,
])('past its memory, %s is a LIMIT, or with spilling the same', async (text) => {
  expect(await codeOf(linesOf(text, TIGHT))).toBe('LIMIT');
  expect((await linesOf(text, SPILLING)).join('\n') === (await linesOf(text, { prefixes })).join('\n')).toBe(
    true,
  );
});

test('the queries of a store share its memory, and spill past it', async () => {
  await using small = await open(undefined, { memoryBytes: MIB });
  await small.add(numbered(COUNT));
  const last = `${SORT} OFFSET ${COUNT ** 2 - 1}`;
  const answers = await Promise.all(Array.from({ length: 8 }, () => answer(small, last)));
  expect(answers).toEqual(Array(8).fill(await answer(store, last)));
  const refusal = await failureOf(answer(small, last, { spillBytes: 0 }));
  expect(refusal).toMatchObject({
    code: 'LIMIT',
    message: expect.stringMatching(/together need more than their 1 MiB/),
  });
});

test('a query past its temporary disk, or with no folder for it, is a LIMIT that says so', async () => {
  const past = await failureOf(linesOf(SORT, { ...TIGHT, spillBytes: 1000 }));
  expect(past).toMatchObject({
    code: 'LIMIT',
    message: expect.stringMatching(/1,000 bytes .* raise spillBytes/),
  });
  vi.stubEnv('TMPDIR', join(tempFolder(), 'absent'));
  const none = await failureOf(linesOf(SORT, SPILLING));
  expect(none).toMatchObject({ code: 'LIMIT', message: expect.stringMatching(/ENOENT.*TMPDIR/) });
});

test.each([-1, Number.NaN, '1GB'])('spillBytes of %s is refused', async (spillBytes) => {
  expect(await codeOf(linesOf(SORT, { prefixes, spillBytes: spillBytes as number }))).toBe(
    'INVALID_ARGUMENT',
  );
});

describe.skipIf(process.platform !== 'linux')('temporary files', () => {
  function openFilesIn(folder: string, pid: number | 'self' = 'self'): string[] {
    return readdirSync(`/proc/${pid}/fd`).filter((name) => {
      try {
        return readlinkSync(`/proc/${pid}/fd/${name}`).startsWith(folder);
      } catch {
        return false;
      }
    });
  }

  const ENDINGS: Record<
    string,
    (rows: AsyncIterator<unknown>, controller: AbortController) => Promise<unknown>
  > = {
    'is read to its end': async (rows) => {
      while (!(await rows.next()).done);
    },
    'is left early': async (rows) => rows.return?.(),
    'is cancelled and asked for no more': async (_, controller) => controller.abort(),
    'is cancelled': (rows, controller) => {
      controller.abort();
      return expect(codeOf(ENDINGS['is read to its end'](rows, controller))).resolves.toBe('ABORTED');
    },
  };

  test.each(Object.keys(ENDINGS))('have no name, and are closed when a query %s', async (ending) => {
    const [folder, controller] = [tempFolder(), new AbortController()];
    vi.stubEnv('TMPDIR', folder);
    const rows = store.select(SORT, { ...SPILLING, signal: controller.signal })[Symbol.asyncIterator]();
    await rows.next();
    expect(openFilesIn(folder)).not.toEqual([]);
    expect(readdirSync(folder)).toEqual([]);
    await ENDINGS[ending](rows, controller);
    await vi.waitFor(() => expect(openFilesIn(folder)).toEqual([]));
  });

  test('are closed with the store, under results that nobody reads', async () => {
    const folder = tempFolder();
    vi.stubEnv('TMPDIR', folder);
    const own = await open();
    await own.add(numbered(COUNT));
    const rows = own.select(SORT, SPILLING)[Symbol.asyncIterator]();
    await rows.next();
    await own.close();
    await vi.waitFor(() => expect(openFilesIn(folder)).toEqual([]));
    expect(await codeOf(rows.next())).toBe('CLOSED');
  });

  test('are closed when a query fails', async () => {
    const folder = tempFolder();
    vi.stubEnv('TMPDIR', folder);
    expect(await codeOf(linesOf(SORT, { ...TIGHT, spillBytes: MIB }))).toBe('LIMIT');
    await vi.waitFor(() => expect(openFilesIn(folder)).toEqual([]));
  });

  const sorting = `store.select('${SORT}', ${JSON.stringify(SPILLING)})`;

  test('go with a process that is killed', async () => {
    const folder = tempFolder();
    const child = inProcess(`for await (const row of ${sorting});`, { folder });
    await vi.waitFor(() => expect(openFilesIn(folder, child.pid)).not.toEqual([]), { timeout: 60_000 });
    child.kill('SIGKILL');
    await once(child, 'close');
    expect(readdirSync(folder)).toEqual([]);
  });

  test('on a full disk are an IO error, after which the store still answers', async () => {
    const script = `await ${sorting}.first().catch(({ code, message }) => console.log(code, message));
      console.log(await store.count());`;
    const { stdout } = await outcomeOf(inProcess(script, { limits: 'ulimit -f 1000' }));
    expect(stdout).toMatch(/^IO The query cannot spill .* the disk is full .*TMPDIR.*\n1000\n$/);
  });
});
