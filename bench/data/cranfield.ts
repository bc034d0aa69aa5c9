// Cleverdon's Cranfield collection, in TREC's format: abstracts, queries, and its assessors' judgements.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Words } from '../child/text/engine.ts';
import { wordsOf } from './texts.ts';

const BASE = 'https://bench.example/';

export interface Topic {
  readonly search: Words;
  /** The subjects of the abstracts that were judged relevant, to any degree. */
  readonly relevant: ReadonlySet<string>;
}

function elementsOf(xml: string, name: string): string[] {
  return Array.from(xml.matchAll(new RegExp(`<${name}>(.*?)</${name}>`, 'gs')), ([, content]) => content);
}

const subjectOf = (number: string): string => `${BASE}abstract/${number}`;

/** Writes each abstract's text, which starts with its title, to an N-Quads file, and gives the queries. */
export async function writeCranfield(folder: string, target: string): Promise<Topic[]> {
  const [abstracts, queries, judgements] = await Promise.all(
    ['cran.all.1400.xml', 'cran.qry.xml', 'cranqrel.trec.txt'].map((name) =>
      readFile(join(folder, name), 'utf8'),
    ),
  );
  const lines = elementsOf(abstracts, 'doc').map((abstract) => {
    const [[number], [text]] = [elementsOf(abstract, 'docno'), elementsOf(abstract, 'text')];
    return `<${subjectOf(number)}> <${BASE}text> ${JSON.stringify(text)} .\n`;
  });
  await writeFile(target, lines);

  const rows = judgements.split('\n').map((line) => line.trim().split(/\s+/));
  // The judgements number the queries by position, and not by `<num>`.
  return elementsOf(queries, 'title').map((query, at) => ({
    search: { words: wordsOf(query), match: 'any' },
    relevant: new Set(
      rows
        .filter(([position, , , grade]) => Number(position) === at + 1 && Number(grade) > 0)
        .map(([, , number]) => subjectOf(number)),
    ),
  }));
}

/** The normalised discounted cumulative gain of a ranking's first `depth` places, with binary gains. */
export function ndcg(ranking: readonly string[], relevant: ReadonlySet<string>, depth: number): number {
  let [gain, ideal] = [0, 0];
  for (let at = 0; at < depth; at++) {
    const worth = 1 / Math.log2(at + 2);
    if (relevant.has(ranking[at])) gain += worth;
    if (at < relevant.size) ideal += worth;
  }
  return gain / ideal;
}
