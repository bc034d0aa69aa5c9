/** A text may take over the plan of one that differs only in its constants. That must never show. */
import { beforeAll, expect, test } from 'vitest';
import type { Store } from '../../src/index.ts';
import { Pacer } from '../../src/pacer.ts';
import { prepare } from '../../src/sparql/prepare.ts';
import { failureOf } from '../support.ts';
import { prefixes, rowsOf, storeOf } from './support.ts';

let store: Store;

beforeAll(async () => {
  store = await storeOf(
    `:a :p 1, 2, "x"; :q :b . :b :p 3, 1.0, "y", "y"@en; :q :c . :c :p -1 . :g { :a :p 9 }`,
  );
});

test('a text with other constants borrows the request', async () => {
  const requestOf = (name: string) =>
    prepare(`SELECT ?borrowed { ${name} :p ?borrowed }`, { prefixes }, new Pacer());
  const [first, second] = [await requestOf(':a'), await requestOf(':b')];
  expect('query' in first && 'query' in second && first.query === second.query).toBe(true);
});

test.each([
  ['?o { @ :p ?o }', ':a', ':b', ':absent', '<http://t.example/c>', '"x"', ':a'],
  ['?s { ?s :p @ }', '1', '3', '1.0', '-1', '"y"', '"y"@en', '"z"', '"1"^^xsd:integer', 'true'],
  ['?o { :a @ ?o }', ':p', ':q', ':absent'],
  ['?o { GRAPH @ { :a :p ?o } }', ':g', ':a'],
  ['?o { ?s :p ?o FILTER (?o > @) }', '0', '2', '-5', '0.5', '"x"'],
  ['?o { ?s :p ?o FILTER (?o = @) }', '"x"', '"y"', '1', '3'],
  ['?r { :c :p ?o BIND (?o * 3 @ AS ?r) }', '-1', '+2', '-4', '* 5'],
  ['?s { ?s :p ?o FILTER (?s IN (:a, @)) }', ':b', ':a', ':c', ':absent'],
  ['?s { ?s :p ?o FILTER REGEX(?o, @) }', '"x"', '"^y"', '"("'],
  ['?o { @ :q* ?o }', ':a', ':absent', ':c'],
  ['?o { VALUES ?s { :a @ } ?s :p ?o }', ':b', ':a', 'UNDEF', ':absent'],
  ['?o { ?s :p ?o } ORDER BY ?o LIMIT @', '1', '3', '0'],
  ['(GROUP_CONCAT(?o; SEPARATOR = @) AS ?all) { :a :q ?b; :p ?o FILTER (?o < 5) }', '"-"', '"+"'],
  ['?o { :a :p ?o FILTER (?o != @) }', '"x"', '"x") FILTER (?o != 1 && ?o != "z"'],
])('SELECT %s answers as if it had been the first text', async (template, ...constants) => {
  for (const [at, constant] of constants.entries()) {
    const text = `SELECT ${template.replace('@', constant)}`;
    expect(await rowsOf(store, text), text).toEqual(await rowsOf(store, `${text} # unlike any other: ${at}`));
  }
});

test('a fault in a constant is reported at its own place', async () => {
  await rowsOf(store, 'SELECT ?faulty { :a :p ?faulty }');
  const failure = await failureOf(rowsOf(store, 'SELECT ?faulty { unknown:a :p ?faulty }'));
  expect(failure).toMatchObject({ code: 'SYNTAX', line: 1, column: 18 });
});

test('a borrowed plan sees what has been written since', async () => {
  await using changing = await storeOf(':a :p 1 .');
  const objectsOf = (name: string) => rowsOf(changing, `SELECT ?since { ${name} :p ?since }`);
  expect([await objectsOf(':a'), await objectsOf(':b')]).toEqual([['1'], []]);
  await changing.update('INSERT DATA { :b :p 2 }', { prefixes });
  expect([await objectsOf(':b'), await objectsOf(':a')]).toEqual([['2'], ['1']]);
});

test('texts that run at the same time keep their own constants', async () => {
  const texts = [':a', ':b', ':c', ':d'].map(
    (name) => `SELECT ?next { ${name} :q ?next FILTER (?next != :z) }`,
  );
  await rowsOf(store, texts[0]);
  expect(await Promise.all(texts.map((text) => rowsOf(store, text)))).toEqual([[':b'], [':c'], [], []]);
});
