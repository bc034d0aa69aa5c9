/** The tests of Turtle, TriG and RDF/XML. */
import { readFile } from 'node:fs/promises';
import { isomorphic } from 'rdf-isomorphic';
import type { FormatName } from '../../src/format/formats.ts';
import { toRdfQuad } from '../../src/value/rdfjs.ts';
import type { Quad } from '../../src/value/value.ts';
import { MF, RDFT, type TestCase } from './manifest.ts';
import { expectSyntaxError, linesOf, readQuads } from './reading.ts';
import type { Area, Runner } from './runner.ts';

/** Reads the test's document as if it lay where the suite is published. */
async function readAction({ node, manifest, folder }: TestCase, format: FormatName): Promise<Quad[]> {
  const action = node.one(`${MF}action`);
  const name = action.value.slice(folder.length);
  const base = manifest.one(`${MF}assumedTestBase`).value + name;
  return readQuads(await readFile(action.path), { format, name, base });
}

function runnersOf(type: string, format: FormatName): Area['runners'] {
  const evaluates: Runner = async (test, note) => {
    const actual = await readAction(test, format);
    const expected = await readQuads(await readFile(test.node.one(`${MF}result`).path), { format: 'nquads' });
    note('Expected', linesOf(expected));
    note('Read', linesOf(actual));
    if (!isomorphic(actual.map(toRdfQuad), expected.map(toRdfQuad))) throw new Error('The quads differ.');
  };
  return {
    [`${RDFT}Test${type}Eval`]: evaluates,
    [`${RDFT}Test${type}PositiveSyntax`]: async (test) => void (await readAction(test, format)),
    [`${RDFT}Test${type}NegativeSyntax`]: (test) => expectSyntaxError(readAction(test, format)),
  };
}

export const nestedFormats: Area = {
  manifests: [
    'rdf/rdf11/rdf-turtle/manifest.ttl',
    'rdf/rdf11/rdf-trig/manifest.ttl',
    'rdf/rdf11/rdf-xml/manifest.ttl',
    'rdf/rdf12/rdf-turtle/manifest.ttl',
    'rdf/rdf12/rdf-trig/manifest.ttl',
    'rdf/rdf12/rdf-xml/manifest.ttl',
  ],
  runners: { ...runnersOf('Turtle', 'turtle'), ...runnersOf('Trig', 'trig'), ...runnersOf('XML', 'rdfxml') },
};
