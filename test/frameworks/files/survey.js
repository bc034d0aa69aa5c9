/** Uses each part of the package that loads on first use or needs a file, and says what came of it. */
import { iri, open, QuadratError, quad, steps } from 'quadrat';
import { keyTree } from 'quadrat/keys';
import { collection, decode, entity, field } from 'quadrat/schema';
import { createHandler } from 'quadrat/server';

const [plant, name] = [iri('urn:plant'), iri('urn:name')];
const Plant = entity(iri('urn:Plant'), { name: field.string(name) });

const valuesOf = async (store, query, options) =>
  (await store.select(query, options).toArray()).map(({ value }) => value.value).join();

async function withStore(location, use) {
  const store = await open(location);
  return use(store).finally(() => store.close());
}

const addAndQuery = (location) =>
  withStore(location, async (store) => {
    await store.add(quad(plant, name, 'daisy'));
    return valuesOf(store, 'SELECT ?value { ?s ?p ?value }');
  });

const inMemory = (use) => () => withStore(undefined, use);

const reading = (format, text) =>
  inMemory(async (store) => {
    await store.load(text, { format });
    let dump = '';
    for await (const piece of store.dump({ format: 'turtle' })) dump += Buffer.from(piece);
    return /"(\w+)"/.exec(dump)[1];
  });

/** Says which kernels the load started, which come from a module that a bundler must bring along. */
async function bulkLoad(store) {
  const { instantiate } = WebAssembly;
  const kernels = [];
  WebAssembly.instantiate = async (module, imports) => {
    const instance = await instantiate(module, imports);
    kernels.push(...Object.keys(imports ?? {}).filter((name) => ['nquads', 'sha256'].includes(name)));
    return instance;
  };
  const lines = () => Array.from({ length: 150_000 }, (_, at) => `<urn:s> <urn:p> "${at}" .\n`).join('');
  await store.load(lines());
  WebAssembly.instantiate = instantiate;
  const last = 'SELECT ?value { ?s ?p ?o BIND (CONCAT(?o, "!") AS ?value) } ORDER BY ?value OFFSET 149999';
  return {
    kernels,
    problems: (await store.check()).problems,
    unspilled: await valuesOf(store, last, { memoryBytes: 2 ** 21 }).catch(({ code }) => code),
    spilled: await valuesOf(store, last, { memoryBytes: 2 ** 21, spillBytes: 2 ** 30 }),
  };
}

async function workbench(store) {
  const handler = createHandler(store);
  const script = await handler(new Request('http://localhost/assets/main.js'));
  const page = await handler(new Request('http://localhost/'));
  return `${script.status} ${/<title>(\w+)/.exec(await page.text())[1]}`;
}

const PARTS = {
  memory: () => addAndQuery(),
  folder: () => addAndQuery(`${process.env.STORE}-survey`),
  postgres: () => addAndQuery(process.env.POSTGRES),
  turtle: reading('turtle', '<urn:plant> <urn:name> "daisy" .'),
  jsonld: reading('jsonld', '{ "@context": { "name": "urn:name" }, "@id": "urn:plant", "name": "daisy" }'),
  rdfxml: reading(
    'rdfxml',
    '<u:Plant xmlns:u="urn:" xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" r:about="urn:plant" u:name="daisy"/>',
  ),
  regex: inMemory((store) => valuesOf(store, 'SELECT (REPLACE("daaaisy", "(a|b)+", "a") AS ?value) {}')),
  md5: inMemory((store) => valuesOf(store, 'SELECT (MD5("abc") AS ?value) {}')),
  objects: inMemory(async (store) => {
    const plants = collection(store, Plant);
    await plants.save({ name: 'daisy' });
    return (await plants.page({ orderBy: 'name' })).items[0].name;
  }),
  yaml: async () => decode(Plant, 'name: daisy', 'yaml').name,
  keys: inMemory(async (store) => {
    await keyTree(store).set('user:/plant', 'daisy');
    return keyTree(store).getString('/plant');
  }),
  traversal: inMemory(async (store) => {
    await store.add(quad(plant, name, 'daisy'));
    return (await store.from(plant).follow(steps().out(name)).first()).value;
  }),
  bulk: inMemory(bulkLoad),
  workbench: inMemory(workbench),
};

export async function survey() {
  const outcomes = {};
  for (const [part, run] of Object.entries(PARTS)) {
    outcomes[part] = await run().catch((error) =>
      error instanceof QuadratError ? `${error.code}: ${error.message}` : error.stack,
    );
  }
  return { ...outcomes, hasGlobalRequire: 'require' in globalThis };
}
