/** Texts that are long or deep, from the parser to the last operator. */
import { beforeAll, expect, test } from 'vitest';
import { open, type Store } from '../../src/index.ts';
import { codeOf } from '../support.ts';
import { prefixes, storeOf } from './support.ts';

const repeat = (count: number, part: (at: number) => string, separator = ' '): string =>
  Array.from({ length: count }, (_, at) => part(at)).join(separator);

const nest = (before: string, core: string, after: string): string =>
  before.repeat(500) + core + after.repeat(500);

let store: Store;

beforeAll(async () => {
  store = await storeOf(':a :p :a; :q 1 . :g { :a :p :a }');
});

test.each([
  ['white space after INSERT', `INSERT\n${' '.repeat(100_000)}{ :a :p 1 } WHERE {}`, 1],
  ['a long literal', `INSERT DATA { :a :p "${'x'.repeat(2_000_000)}" }`, 1],
  ['many triples', `INSERT DATA { ${repeat(130_000, (at) => `:s :p ${at} .`)} }`, 130_000],
  ['many operations', repeat(5000, (at) => `INSERT DATA { :s :p ${at} }`, ';'), 5000],
])('an update with %s runs', async (_, text, added) => {
  expect(await (await open()).update(text, { prefixes })).toEqual({ added, deleted: 0 });
});

test.each([
  ['a chain of patterns', repeat(1000, (at) => `?v${at} :p ?v${at + 1} .`)],
  ['a star with filters', repeat(1000, (at) => `?s :q ?v${at} FILTER (?v${at} > 0)`)],
  ['a sequence path', `?s ${repeat(5000, () => ':p', '/')} ?o`],
  ['OPTIONALs', `?s :q ?o ${repeat(1000, (at) => `OPTIONAL { ?s :q ?v${at} }`)} FILTER (?s != :z)`],
  ['BINDs', `BIND (0 AS ?v0) ${repeat(1000, (at) => `BIND (?v${at} + 1 AS ?v${at + 1})`)}`],
  ['UNIONs', repeat(5000, (at) => `{ ?s :q ${at} }`, ' UNION ')],
  ['VALUES', `VALUES ?o { ${repeat(20_000, String)} } ?s :q ?o`],
  ['a sum', `FILTER (${repeat(2000, () => '1', '+')} = 2000)`],
  ['nested calls', `FILTER ${nest('ABS(', '1', ')')}`],
  ['nested groups', nest('{ ?s :q ?o ', '', '}')],
  ['nested OPTIONALs', nest('?s :q ?o OPTIONAL { ', '', '}')],
  ['nested EXISTS', nest('?s :q ?o FILTER EXISTS { ', '', '}')],
  ['nested LATERALs', nest('?s :q ?o LATERAL { ', 'FILTER (?o = 1)', '}')],
  ['nested sub-selects', nest('SELECT DISTINCT ?s { ', '?s :q ?o', '} ORDER BY ?s LIMIT 5')],
  ['nested repetitions', `?s ${nest('(', ':p', ')+')} ?o`],
  ['nested blank nodes', `?s :p ${nest('[ :p ', '?o', ']')}`],
])('a query with %s has its one row', async (_, pattern) => {
  expect(await store.select(`SELECT * { ${pattern} }`, { prefixes }).toArray()).toHaveLength(1);
});

test.each([
  ['variables', repeat(20_001, (at) => `?v${at} :q 1 .`)],
  ['patterns', ':a :q 1 . '.repeat(100_001)],
  ['columns', repeat(3000, (at) => `?v${at} :p ?v${at + 1} .`)],
  ['terms of a sum', `FILTER (${repeat(100_000, () => '1', '+')})`],
])('too many %s are a LIMIT', async (_, pattern) => {
  expect(await codeOf(store.select(`SELECT * { ${pattern} }`, { prefixes }).toArray())).toBe('LIMIT');
});

test('a signal stops a long text before it is run', async () => {
  const text = `SELECT * { VALUES ?o { ${repeat(1_000_000, String)} } }`;
  const controller = new AbortController();
  setImmediate(() => controller.abort());
  expect(await codeOf(store.query(text, { signal: controller.signal }))).toBe('ABORTED');
});
