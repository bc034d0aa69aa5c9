import { setImmediate } from 'node:timers/promises';
import { QueryEngine } from '@comunica/query-sparql-rdfjs-lite';
import { expect, onTestFinished, test } from 'vitest';
import {
  bytes,
  int,
  open,
  quad,
  type Reader,
  type Row,
  type Store,
  string,
  toValue,
} from '../../src/index.ts';
import { codeOf, contentOf, ex, linesOf, tinyStore } from '../support.ts';

const PREFIX = 'PREFIX : <http://t.example/>';
const PHOTO = Uint8Array.of(0x89, 0x00, 0xff);

const engine = new QueryEngine();

async function people(): Promise<Store> {
  const store = await tinyStore();
  onTestFinished(() => store.close());
  await store.add([
    quad(ex('ada'), ex('name'), 'Ada'),
    quad(ex('ada'), ex('age'), 36),
    quad(ex('ada'), ex('photo'), PHOTO),
    quad(ex('ada'), ex('knows'), ex('bob')),
    quad(ex('bob'), ex('name'), 'Bob'),
    quad(ex('bob'), ex('knows'), ex('cy')),
    quad(ex('cy'), ex('age'), 7, ex('school')),
  ]);
  return store;
}

async function rowsOf(reader: Reader, query: string): Promise<Row[]> {
  const stream = await engine.queryBindings(query, { sources: [reader.rdfjs] });
  return (await stream.toArray()).map((bindings) =>
    Object.fromEntries([...bindings].map(([name, term]) => [name.value, toValue(term)])),
  );
}

test.each<[string, Row[]]>([
  [
    'SELECT ?name ?age { ?who :name ?name OPTIONAL { ?who :age ?age } } ORDER BY ?name',
    [{ name: string('Ada'), age: int(36n) }, { name: string('Bob') }],
  ],
  ['SELECT ?who { :ada :knows+ ?who } ORDER BY ?who', [{ who: ex('bob') }, { who: ex('cy') }]],
  ['SELECT ?g ?age { :bob :knows ?who GRAPH ?g { ?who :age ?age } }', [{ g: ex('school'), age: int(7n) }]],
  ['SELECT ?photo { ?who :photo ?photo; :age ?age FILTER (?age > 30) }', [{ photo: bytes(PHOTO) }]],
  ['SELECT (COUNT(*) AS ?count) { ?s ?p ?o }', [{ count: int(6n) }]],
])('Comunica and the store give the same rows for %s', async (query, rows) => {
  const store = await people();
  expect(await rowsOf(store, `${PREFIX} ${query}`)).toEqual(rows);
  expect(await store.select(`${PREFIX} ${query}`).toArray()).toEqual(rows);
});

test('Comunica answers ASK and CONSTRUCT', async () => {
  const sources = [(await people()).rdfjs];
  expect(await engine.queryBoolean(`${PREFIX} ASK { :ada :age 36 }`, { sources })).toBe(true);
  expect(await engine.queryBoolean(`${PREFIX} ASK { :cy :age 7 }`, { sources })).toBe(false);
  const stream = await engine.queryQuads(`${PREFIX} CONSTRUCT { ?a :near ?c } { ?a :knows/:knows ?c }`, {
    sources,
  });
  const quads = (await stream.toArray()).map(({ subject, predicate, object }) =>
    quad(subject, predicate, object),
  );
  expect(quads).toEqual([quad(ex('ada'), ex('near'), ex('cy'))]);
});

test('an update by Comunica changes the store', async () => {
  const store = await people();
  const others = (await contentOf(store)).filter((line) => !line.includes('"36"'));
  await engine.queryVoid(
    `${PREFIX} DELETE { ?who :age ?age } INSERT { GRAPH :next { ?who :age ?older } }
    WHERE { ?who :age ?age BIND (?age + 1 AS ?older) }`,
    { sources: [store.rdfjs], destination: store.rdfjs },
  );
  const added = linesOf([quad(ex('ada'), ex('age'), 37, ex('next'))]);
  expect(await contentOf(store)).toEqual([...others, ...added].sort());
});

const AGES = `${PREFIX} SELECT ?age { ?who :age ?age }`;
const BIRTHDAY = `${PREFIX} DELETE { ?who :age ?age } INSERT { ?who :age ?older }
  WHERE { ?who :age ?age BIND (?age + 1 AS ?older) }`;

test('Comunica on a snapshot sees no later write', async () => {
  const store = await people();
  await using snapshot = await store.snapshot();
  await store.update(BIRTHDAY);
  expect(await rowsOf(snapshot, AGES)).toEqual([{ age: int(36) }]);
  expect(await rowsOf(store, AGES)).toEqual([{ age: int(37) }]);
});

test('updates by Comunica in a transaction see each other, and are committed or undone together', async () => {
  const store = await people();
  const twoBirthdays = (afterwards: () => void) =>
    store.transaction(async (tx) => {
      await engine.queryVoid(`${BIRTHDAY}; ${BIRTHDAY}`, { sources: [tx.rdfjs], destination: tx.rdfjs });
      await engine.queryVoid(`${PREFIX} DROP GRAPH :school`, { sources: [tx.rdfjs], destination: tx.rdfjs });
      expect(await rowsOf(tx, AGES)).toEqual([{ age: int(38) }]);
      expect(await rowsOf(store, AGES)).toEqual([{ age: int(36) }]);
      afterwards();
    });
  const before = await contentOf(store);
  const undone = twoBirthdays(() => {
    throw new Error('undo');
  });
  await expect(undone).rejects.toThrow('undo');
  expect(await contentOf(store)).toEqual(before);
  await twoBirthdays(() => {});
  expect(await rowsOf(store, AGES)).toEqual([{ age: int(38) }]);
  expect(await store.count({ graph: ex('school') })).toBe(0);
});

test('Comunica runs on a dataset', async () => {
  const sources = [await (await people()).dataset()];
  expect(await engine.queryBoolean(`${PREFIX} ASK { :ada :knows/:name "Bob" }`, { sources })).toBe(true);
});

test("Comunica's quads are added, all of them or none", async () => {
  const store = await people();
  const copies = () =>
    engine.queryQuads(`${PREFIX} CONSTRUCT { ?a :copy ?b } { ?a ?p ?b }`, { sources: [store.rdfjs] });
  const cut = await copies();
  const adding = store.add(cut);
  cut.destroy();
  expect(await codeOf(adding)).toBe('ABORTED');
  const watched = (await copies()).on('data', () => {});
  expect(await store.add(watched)).toEqual({ added: 6, deleted: 0 });
  expect(await store.delete(await copies())).toEqual({ added: 0, deleted: 6 });
});

test.each([
  'SELECT * { ?s ?p ?o FILTER NOT EXISTS { ?o :missing ?x } } LIMIT 2',
  'SELECT * { :n0 :next+ ?o } LIMIT 2',
  'SELECT * { ?s ?p ?o FILTER EXISTS { ?o :next/:next ?x } } LIMIT 2',
])(
  'what Comunica still asks after %s does not meet a closed snapshot, transaction or store',
  async (query) => {
    const store = await open();
    await store.add(Array.from({ length: 200 }, (_, at) => quad(ex(`n${at}`), ex('next'), ex(`n${at + 1}`))));
    const snapshot = await store.snapshot();
    expect(await rowsOf(snapshot, `${PREFIX} ${query}`)).toHaveLength(2);
    await snapshot.close();
    expect(await store.transaction((tx) => rowsOf(tx, `${PREFIX} ${query}`))).toHaveLength(2);
    const undone = store.transaction(async (tx) => Promise.reject(await rowsOf(tx, `${PREFIX} ${query}`)));
    await expect(undone).rejects.toHaveLength(2);
    expect(await rowsOf(store, `${PREFIX} ${query}`)).toHaveLength(2);
    await store.close();
    // Comunica would raise an uncaught error, which fails the run.
    for (let turn = 0; turn < 10; turn++) await setImmediate();
  },
);
