import { type Query, readQueries } from './queries.ts';

/** Two spellings of one query. */
export interface Pair {
  readonly name: string;
  readonly ordinary: string;
  readonly best: string;
}

/** A query that only lists some variables of its pattern's rows. */
const PLAIN = /^SELECT(?: \?\w+)+ (?=\{.*\}\s*$)/s;

function counting(query: string): string {
  return query.replace(PLAIN, 'SELECT (COUNT(*) AS ?count) ');
}

function pairsIn({ name, text }: Query): Pair[] {
  const [prologue, ...queries] = text.split(/^(?=SELECT )/m);
  if (queries.length !== 2) throw new Error(`${name}.rq should have two lines that start with SELECT.`);
  const pair = (name: string, [ordinary, best]: string[]): Pair => ({
    name,
    ordinary: prologue + ordinary,
    best: prologue + best,
  });
  const isPlain = queries.every((query) => PLAIN.test(query));
  return isPlain
    ? [pair(name, queries), pair(`${name}, counted`, queries.map(counting))]
    : [pair(name, queries)];
}

/**
 * A file has a prologue, the ordinary spelling and the best one, each with its SELECT at the start of a line.
 * Where both are plain lists of rows, a second pair counts those.
 */
export async function readPairs(folder: string, match?: RegExp): Promise<Pair[]> {
  return (await readQueries(folder, match)).flatMap(pairsIn);
}
