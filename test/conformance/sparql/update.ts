/** The tests that run an update and check the store that it leaves. */
import { readFile } from 'node:fs/promises';
import { open, type Quad } from '../../../src/index.ts';
import { type ManifestNode, MF } from '../manifest.ts';
import type { Runner } from '../runner.ts';
import { distinct, formatAnswer, tableOfQuads } from './answer.ts';
import { differenceOf } from './compare.ts';
import { readDataset } from './documents.ts';
import { outlineOf } from './outline.ts';

const UT = 'http://www.w3.org/2009/sparql/tests/test-update#';
const LABEL = 'http://www.w3.org/2000/01/rdf-schema#label';

function datasetOf(state: ManifestNode): Promise<Quad[]> {
  return readDataset([
    ...state.all(`${UT}data`).map(({ value }) => ({ url: value })),
    ...state
      .all(`${UT}graphData`)
      .map((graph) => ({ url: graph.one(`${UT}graph`).value, graph: graph.one(LABEL).value })),
  ]);
}

async function updated(data: readonly Quad[], text: string, base: string): Promise<Quad[]> {
  const store = await open();
  try {
    await store.add(data);
    await store.update(text, { base });
    return await store.match().toArray();
  } finally {
    await store.close();
  }
}

export const evaluatesUpdate: Runner = async ({ node }, note) => {
  const action = node.one(`${MF}action`);
  const file = action.one(`${UT}request`);
  const text = await readFile(file.path, 'utf8');
  note('Update', text);
  const data = await datasetOf(action);
  note('Before', formatAnswer(tableOfQuads(data)));
  const expected = distinct(tableOfQuads(await datasetOf(node.one(`${MF}result`))));
  note('Expected', formatAnswer(expected));
  const actual = tableOfQuads(await updated(data, text, file.value));
  note('Actual', formatAnswer(actual));
  const given = [...outlineOf(text, file.value).literals, ...data.map(({ object }) => object)];
  const difference = differenceOf(expected, actual, { given });
  if (difference) throw new Error(difference);
};
