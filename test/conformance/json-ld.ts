/** The toRdf tests of the JSON-LD API, through `store.load`. */
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { isomorphic } from 'rdf-isomorphic';
import { type LoadOptions, open, type Quad, QuadratError } from '../../src/index.ts';
import { toRdfQuad } from '../../src/value/rdfjs.ts';
import { type ManifestNode, MF, type TestCase } from './manifest.ts';
import { linesOf, readQuads } from './reading.ts';
import type { Area, Runner } from './runner.ts';

const JLD = 'https://w3c.github.io/json-ld-api/tests/vocab#';
const PUBLISHED = 'https://w3c.github.io/json-ld-api/tests/';

/** The tests in which the standard drops something in silence. A strict load must refuse these, and no others. */
const DROPPING = new Set(
  `c014 c018 di01 di02 di03 e003 e008 e016 e045 e046 e047 e059 e060 e065 e068 e119 e122 li12 li14 pr06
  pr19 pr34 pr35 pr36 pr38 wf01 wf02 wf03 wf04 wf05 wf07`
    .split(/\s+/)
    .map((id) => `t${id}`),
);

function optionOf({ node }: TestCase, name: string): string | undefined {
  return node.all(`${JLD}option`)[0]?.all(JLD + name)[0]?.value;
}

/** An input that the manifest takes from the expansion tests has a twin, for a copy without them. */
function inputOf({ path }: ManifestNode): string {
  return existsSync(path) ? path : join(path, '../../toRdf', basename(path));
}

/** Loads the test's document as if it lay where the suite is published. */
async function load(test: TestCase, options: LoadOptions = {}): Promise<{ quads: Quad[]; skipped: number }> {
  const published = (url: string): string => url.replace(test.folder, PUBLISHED);
  const [action, context] = [test.node.one(`${MF}action`), optionOf(test, 'expandContext')];
  const store = await open();
  try {
    const { skipped } = await store.load(await readFile(inputOf(action)), {
      format: 'jsonld',
      base: optionOf(test, 'base') ?? published(action.value),
      context: context && published(context),
      documentLoader: (url) =>
        url.startsWith(PUBLISHED) ? readFile(new URL(url.replace(PUBLISHED, test.folder))) : undefined,
      ...options,
    });
    return { quads: await readQuads(store.dump(), { format: 'nquads' }), skipped };
  } finally {
    await store.close();
  }
}

const refuses: Runner = async (test) => {
  try {
    await load(test);
  } catch (error) {
    // A context that includes itself meets the limit on remote contexts.
    if (error instanceof QuadratError && /SYNTAX|LIMIT/.test(error.code) && error.line !== undefined) return;
    throw error;
  }
  throw new Error('The document was accepted.');
};

const evaluates: Runner = async (test, note) => {
  const lenient = DROPPING.has(test.name);
  if (lenient) await refuses(test, note);
  const { quads, skipped } = await load(test, { lenient });
  if (lenient && skipped === 0) throw new Error('Nothing was reported as skipped.');
  const expected = await readQuads(await readFile(test.node.one(`${MF}result`).path), { format: 'nquads' });
  note('Expected', linesOf(expected));
  note('Read', linesOf(quads));
  if (!isomorphic(quads.map(toRdfQuad), expected.map(toRdfQuad))) throw new Error('The quads differ.');
};

export const jsonLd: Area = {
  suite: 'json-ld',
  manifests: ['tests/toRdf-manifest.jsonld'],
  runners: {
    [`${JLD}PositiveEvaluationTest`]: evaluates,
    [`${JLD}PositiveSyntaxTest`]: async (test) => void (await load(test)),
    [`${JLD}NegativeEvaluationTest`]: refuses,
  },
};
