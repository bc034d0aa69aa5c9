import { describe, expect, test } from 'vitest';
import { formatValue, type LoadOptions, open, type Store } from '../../src/index.ts';
import { codeOf } from '../support.ts';

const DUMP = `
</en/tea> <name> "Tea" .
</en/tea> </drink/from> </en/china> <notes> .
</en/china> <name> "China" .
</en/tea> <rdf:type> <schema:Product> .
<green tea> <name> "Sencha" .
<green tea> <hot> "True"^^<schema:Boolean> .
<green tea> <grams> "7"^^<xsd:integer> .
<green tea> <code> "g"^^<letter> .
_:cup <name> "Cup" .
_:a/b <name> "Pot" .
_:cup _:holds </en/tea> .
mia likes "zoë b" diary .
"zoë b" <name> "Zoë" .
verbs are likes .
"7"^^<xsd:integer> <name> "Seven" .
`;

async function storeOf(options: LoadOptions = {}, dump = DUMP): Promise<Store> {
  const store = await open();
  await store.load(dump, { dialect: 'cayley', ...options });
  return store;
}

/** As a release that left no prefixes made it. */
async function unmarkedStore(dump = DUMP): Promise<Store> {
  const store = await storeOf({}, dump);
  await store.setPrefixes({ 'cayley-name': null });
  expect(await store.prefixes()).toEqual({});
  return store;
}

const valuesOf = async (store: Store, script: string, tag = 'id'): Promise<unknown[]> =>
  (await store.gizmo(script).toArray()).map((row) => row[tag].value);

describe.each([
  ['with no base', () => storeOf()],
  ['with a base', () => storeOf({ base: 'https://example.org/data/' })],
  ['with its labels kept', () => storeOf({ keepBlankLabels: true })],
  ['that has no prefixes', () => unmarkedStore()],
])('a store loaded with the dialect, %s,', (_, load) => {
  test.each<[script: string, expected: unknown[], tag?: string]>([
    ['g.V("</en/tea>").out("<name>").all()', ['Tea']],
    ['g.V(iri("/en/tea")).out(g.IRI("/drink/from")).save("<name>")', ['China'], '<name>'],
    ['g.V().has("<rdf:type>", "<schema:Product>").out(raw("<name>"))', ['Tea']],
    ['g.addDefaultNamespaces(); g.V(g.IRI("schema:Product")).in().out("<name>")', ['Tea']],
    ['g.V("</en/tea>").labelContext("<notes>").out().labelContext(null).out("<name>")', ['China']],
    ['g.V().is("<green tea>", "<nothing>").out("<name>")', ['Sencha']],
    [`g.V().has("<hot>", true).has("<hot>", '"True"^^<schema:Boolean>').out("<name>")`, ['Sencha']],
    ['g.V().has("<grams>", 7).has("<code>", typed("g", "<letter>")).out("<name>")', ['Sencha']],
    [`g.V('"7"^^<xsd:integer>').out("<name>")`, ['Seven']],
    ['g.V("_:cup", bnode("a/b")).out("<name>").order()', ['Cup', 'Pot']],
    ['g.V("_:cup").out("_:holds").out("<name>")', ['Tea']],
    ['g.V("mia").labelContext("diary").out(raw("likes")).labelContext().is("zoë b").out("<name>")', ['Zoë']],
    ['g.V("likes").in("are").count()', [1n]],
    ['g.V("mia").followRecursive(g.V().out("likes")).out("<name>")', ['Zoë']],
    ['g.V("<nothing>", "_:none", "none").out("none").count()', [0n]],
  ])('answers %s as Cayley did', async (script, expected, tag) => {
    expect(await valuesOf(await load(), script, tag)).toEqual(expected);
  });
});

test('a few names are found among many other values, with no prefix to tell of them', async () => {
  const filler = (from: number): string =>
    Array.from({ length: 6000 }, (_, at) => `<urn:s:${from + at}> <urn:p> <urn:o> .\n`).join('');
  const store = await unmarkedStore(
    `${filler(0)}<a> <b> _:c .\n_:c <b> <urn:d> .\n${filler(6000)}${filler(12_000)}`,
  );
  expect(await valuesOf(store, 'g.V("_:c").out("<b>")')).toEqual(['urn:d']);
});

test('on any other store, a prefixed name is an IRI of its own, and a relative one needs a base', async () => {
  const store = await storeOf({}, '<urn:a> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:T> .');
  expect(await store.prefixes()).toEqual({});
  expect(await valuesOf(store, 'g.V("<urn:a>").out("<rdf:type>")')).toEqual([]);
  expect(await codeOf(store.gizmo('g.V("<a>")').first())).toBe('INVALID_VALUE');
});

describe.each([
  ['with no base', () => storeOf()],
  ['with a base', () => storeOf({ base: 'https://example.org/' })],
  ['with a base in a folder', () => storeOf({ base: 'https://example.org/data/' })],
  ['that has no prefixes', () => unmarkedStore()],
])("filters and sorts see Cayley's spelling in a store %s", (_, load) => {
  test.each([
    ['g.V().filter(like("/en/%")).order()', ['</en/china>', '</en/tea>']],
    ['g.V("Sencha", "Cup", "Pot", "Zoë").in().order()', ['_:a/b', '_:cup', '<green tea>', 'zoë b']],
    ['g.V("mia").out(g.V("verbs").out("are"))', ['zoë b']],
    ['g.V().filter(regex("^(green t|cup$)", true)).order()', ['_:cup', '<green tea>']],
    ['g.V().filter(regex("^zoë b$|cayley"))', ['zoë b']],
    ['g.V().filter(gt("<g>"), lt(iri("l"))).order()', ['<grams>', '<green tea>', '<hot>']],
    ['g.V().has("likes", gte("z"))', ['mia']],
  ])('%s gives %j', async (script, names) => {
    const store = await load();
    const idsOf = async (text: string) =>
      (await store.gizmo(text).toArray()).map(({ id }) => formatValue(id));
    const expected = await Promise.all(names.map((name) => idsOf(`g.V(${JSON.stringify(name)})`)));
    expect(expected.flat()).toHaveLength(names.length);
    expect(await idsOf(script)).toEqual(expected.flat());
  });
});

test('a script that writes a stored name is answered by stored names', async () => {
  expect(await valuesOf(await storeOf(), 'g.V().filter(like("urn:cayley:/en/t%"))')).toEqual([
    'urn:cayley:/en/tea',
  ]);
});
