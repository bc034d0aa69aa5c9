/** The tests that run a query and check its answer. */
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { text as textOf } from 'node:stream/consumers';
import { writeBoolean, writeRows } from '../../../src/format/results/write.ts';
import { open, type Quad } from '../../../src/index.ts';
import { type ManifestNode, MF } from '../manifest.ts';
import type { Runner } from '../runner.ts';
import { type Answer, formatAnswer, tableOfQuads } from './answer.ts';
import { differenceOf, type Rules } from './compare.ts';
import { readDataset, type Source } from './documents.ts';
import { outlineOf } from './outline.ts';
import { RESULT_FORMATS, type ResultFormat } from './result-formats.ts';
import { readResultGraph } from './result-graph.ts';

const QT = 'http://www.w3.org/2001/sw/DataAccess/tests/test-query#';

function sourcesOf(action: ManifestNode, datasets: readonly string[]): Source[] {
  const named = new Set([...action.all(`${QT}graphData`).map(({ value }) => value), ...datasets]);
  return [
    ...action.all(`${QT}data`).map(({ value }) => ({ url: value })),
    ...[...named].map((url) => ({ url, graph: url })),
  ];
}

async function answerOf(data: readonly Quad[], text: string, base: string): Promise<Answer> {
  const store = await open();
  try {
    await store.add(data);
    const result = await store.query(text, { base });
    if (result.form === 'ask') return result.answer;
    if (result.form === 'construct') return tableOfQuads(await result.quads.toArray());
    return { variables: result.variables, rows: await result.rows.toArray() };
  } finally {
    await store.close();
  }
}

async function* once<T>(item: T): AsyncGenerator<T> {
  yield item;
}

async function write(answer: Answer, { name: format }: ResultFormat): Promise<string> {
  if (typeof answer === 'boolean') return writeBoolean(answer, format);
  return textOf(writeRows(answer.variables, once([...answer.rows]), { format, raw: true }));
}

/** Where the expected answer is in a format of results, ours is written in that format and read back. */
export const evaluatesQuery: Runner = async ({ node }, note) => {
  const [action, result] = [node.one(`${MF}action`), node.one(`${MF}result`)];
  const file = action.one(`${QT}query`);
  const text = await readFile(file.path, 'utf8');
  note('Query', text);
  const { datasets, order, literals } = outlineOf(text, file.value);
  const sources = sourcesOf(action, datasets);
  note('Data', sources.map(({ url, graph }) => (graph ? `named ${url}` : url)).join('\n'));
  const data = await readDataset(sources);
  const format = RESULT_FORMATS.get(extname(result.path));
  const expected = await (format?.read(await readFile(result.path, 'utf8')) ?? readResultGraph(result.value));
  note('Expected', formatAnswer(expected));

  const answer = await answerOf(data, text, file.value);
  const actual = format ? await format.read(await write(answer, format)) : answer;
  note('Actual', formatAnswer(actual));
  const rules: Rules = {
    given: [...literals, ...data.map(({ object }) => object)],
    order,
    isLax: node.all(`${MF}resultCardinality`).some(({ value }) => value === `${MF}LaxCardinality`),
  };
  const difference = differenceOf(expected, actual, rules);
  if (difference) throw new Error(difference);
};
