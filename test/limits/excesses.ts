/** For each limit in `docs/limits.md`, a call that passes it, and what the refusal must mention. */
import {
  iri,
  type LoadOptions,
  open,
  parseValue,
  quad,
  type Store,
  triple,
  type Value,
} from '../../src/index.ts';
import { keyTree } from '../../src/keys/index.ts';
import { decode, encode, entity, field, type Json } from '../../src/schema/index.ts';

type Call = (store: Store) => unknown;

const MIB = 2 ** 20;
const DEEP = 100_000;
const X = iri('urn:x');
const Box = entity(X, { json: field.json(X) });

const times = (count: number, make: (at: number) => string): string =>
  Array.from({ length: count }, (_, at) => make(at)).join('');

function* endless(start: string, filler: string): Iterable<string | Uint8Array> {
  yield start;
  const piece = Buffer.from(filler.repeat(65_536 / filler.length));
  for (;;) yield piece;
}

function nested<T>(depth: number, core: T, wrap: (inner: T) => T): T {
  return Array.from({ length: depth }).reduce<T>(wrap, core);
}

const load =
  (format: LoadOptions['format'], source: () => Parameters<Store['load']>[0], options?: LoadOptions): Call =>
  (store) =>
    store.load(source(), { format, ...options });

const select =
  (text: () => string): Call =>
  (store) =>
    store.select(text()).toArray();
const gizmo =
  (text: () => string): Call =>
  (store) =>
    store.gizmo(text()).toArray();
const regex = (pattern: string): Call =>
  select(() => `SELECT * { FILTER REGEX("a", ${JSON.stringify(pattern)}) }`);

const RDF = '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:">';
const withEntities = (declarations: string, text: string): Call =>
  load(
    'rdfxml',
    () => `<!DOCTYPE r:RDF [<!ENTITY e0 "ha">${declarations}]>${RDF}<T><p>${text}</p></T></r:RDF>`,
  );
const entities = (levels: number, uses: number): string =>
  times(levels, (at) => `<!ENTITY e${at + 1} "${`&e${at};`.repeat(uses)}">`);

const tripleTerms = (): string => `${'<<( _:s <urn:p> '.repeat(DEEP)}_:o${' )>>'.repeat(DEEP)}`;
const numbers = times(1000, (at) => `${at} `);
const CUBE = `SELECT * { VALUES ?a { ${numbers} } VALUES ?b { ${numbers} } VALUES ?c { ${numbers} } }`;
const wideCube = (columns: number): Call =>
  select(() =>
    CUBE.replace(
      '*',
      times(columns, (at) => `(?a AS ?v${at}) `),
    ),
  );

/** 500 MiB of strings, each short enough for Node to keep it in the heap. */
async function largeValues(): Promise<unknown> {
  await using store = await open();
  for (let at = 0; at < 40; at++) await store.add(quad(X, X, String(at).padEnd(MIB / 4, 'я')));
  return await store.select(`SELECT ?o { VALUES ?a { ${numbers} } ?s ?p ?o } LIMIT 1000`).toArray();
}

export const EXCESSES: Readonly<Record<string, readonly [mention: string, call: Call]>> = {
  'the size of a value': ['128 MiB', (store) => store.add(quad(X, X, new Uint8Array(128 * MIB + 1)))],
  'the depth of a triple term': ['128 deep', () => nested<Value>(129, X, (inner) => triple(X, X, inner))],
  'the depth of a parsed term': ['128 deep', () => parseValue(tripleTerms())],
  'the number of prefixes': [
    '1000 prefixes',
    (store) =>
      store.setPrefixes(Object.fromEntries(Array.from({ length: 1001 }, (_, at) => [`p${at}`, 'urn:']))),
  ],
  'the length of a prefix': [
    '1000 characters',
    (store) => store.setPrefixes({ p: 'urn:'.padEnd(1000, 'x') }),
  ],
  'the parts of a key name': ['256 parts', (store) => keyTree(store).set(`user:${'/a'.repeat(DEEP)}`, 1)],

  'the length of a line': ['256 MiB', load('nquads', () => endless('<urn:s> <urn:p> "', 'z'))],
  'the depth of a triple term in N-Quads': [
    '128 deep',
    load('nquads', () => `_:s <urn:p> ${tripleTerms()} .`),
  ],
  'the depth of a triple term in Turtle': [
    '128 deep',
    load('turtle', () => `_:s <urn:p> ${tripleTerms()} .`),
  ],
  'the length of a term in Turtle': ['512 MiB', load('turtle', () => endless('_:s <urn:p> """', 'z\n'))],
  'the depth of brackets in Turtle': ['100000 deep', load('turtle', () => endless('_:s <urn:p> ', '( '))],
  'the depth of JSON-LD': ['500 deep', load('jsonld', () => endless('[', '['))],
  'the length of a number in JSON-LD': ['10000 characters', load('jsonld', () => endless('[', '1'))],
  'the length of an object in JSON-LD': [
    '134217728 characters',
    load('jsonld', () => endless('{"urn:p": "', 'z')),
  ],
  'the contexts that a context includes': [
    '100 others',
    load('jsonld', () => '{"@context": "urn:c"}', { documentLoader: async () => ({ '@context': 'urn:c' }) }),
  ],
  'the depth of XML': ['500 deep', load('rdfxml', () => endless(RDF, '<T><p>  '))],
  'the depth of entities': ['32 deep', withEntities(entities(40, 1), '&e40;')],
  'the length of an entity': ['1000000 characters', withEntities(entities(10, 10), '&e10;')],
  'the growth through entities': ['20 times', withEntities(entities(5, 10), '&e5;'.repeat(DEEP))],

  'the length of a query': ['16 Mi', select(() => 'SELECT * {}'.padEnd(16 * MIB + 1))],
  'the brackets of a query': [
    'nested',
    select(() => `SELECT * { FILTER ${'('.repeat(DEEP)}1${')'.repeat(DEEP)} }`),
  ],
  'the groups of a query': ['nested', select(() => `SELECT * ${'{'.repeat(DEEP)}${'}'.repeat(DEEP)}`)],
  'a chain of sums': ['nested', select(() => `SELECT * { FILTER (1${' + 1'.repeat(30_000)}) }`)],
  'the memory of a query': [
    'memoryBytes',
    (store) => store.select(`${CUBE} ORDER BY ?c`, { memoryBytes: 16 * MIB }).first(),
  ],
  'the results in one array': ['no memory', select(() => CUBE)],
  'the wide rows in one array': ['no memory', wideCube(100)],
  'the very wide rows in one array': ['no memory', wideCube(1000)],
  'the large values in one array': ['no memory', largeValues],
  'the length of a pattern': ['10000 characters', regex('a'.repeat(10_001))],
  'the count in a pattern': ['1000', regex('(a|aa){1001}b+')],
  'the depth of a pattern': ['100', regex(`${'('.repeat(101)}a${')'.repeat(101)}`)],
  'the classes in a pattern': ['classes', regex('\\w'.repeat(100))],
  'the groups in REPLACE': [
    '99 groups',
    select(() => `SELECT (REPLACE("a", "${'(a)'.repeat(100)}", "") AS ?r) {}`),
  ],
  'the time of a match': [
    'too long',
    select(() => `SELECT * { FILTER REGEX("${'ab'.repeat(500_000)}", "(.*a.?){900}[cd]") }`),
  ],
  'the result of REPLACE': [
    '64000000 characters',
    select(() => `SELECT (REPLACE("${'a'.repeat(10_000)}", "a", "${'b'.repeat(10_000)}") AS ?r) {}`),
  ],

  'the steps of a traversal': [
    '1000 steps',
    (store) => nested(1001, store.from(X), (path) => path.out(X)).toArray(),
  ],
  'the values in a traversal': ['1000000 listed', (store) => store.from(Array(1_000_001).fill(X)).toArray()],
  'the length of a script': ['1000000 characters', gizmo(() => 'g.V()'.padEnd(1_000_001))],
  'the depth of a script': ['100 deep', gizmo(() => `g.V(${'['.repeat(101)}${']'.repeat(101)})`)],
  'the depth of a script for its parser': ['nested', gizmo(() => '['.repeat(DEEP))],
  'what a script builds': ['1000000 steps', gizmo(() => `var a = [1]; ${'a = [a, a];'.repeat(60)} g.V(a)`)],

  'the depth of a JSON document': ['256 deep', () => decode(Box, '['.repeat(DEEP), 'json')],
  'the depth of an OTLP document': [
    '256 deep',
    () => decode(Box, '{"arrayValue":{"values":['.repeat(DEEP), 'otlp'),
  ],
  'the depth of a YAML document': ['256 deep', () => decode(Box, '['.repeat(DEEP), 'yaml')],
  'the depth of a YAML document in blocks': ['256 deep', () => decode(Box, '- '.repeat(DEEP), 'yaml')],
  'the growth through aliases': [
    'Aliases',
    () => decode(Box, `json:\n- &a0 ha\n${times(60, (at) => `- &a${at + 1} [*a${at}, *a${at}]\n`)}`, 'yaml'),
  ],
  'the depth of a json field': [
    '128 deep',
    () => encode(Box, { json: nested<Json>(DEEP, 1, (inner) => [inner]) }, 'json'),
  ],
};
