import { formatValue, open, type QueryOptions, type Reader, type Store } from '../../src/index.ts';

export const prefixes = {
  '': 'http://t.example/',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
  bytes: 'urn:quadrat:bytes:',
};

/** A store in memory that holds some TriG. */
export async function storeOf(trig: string): Promise<Store> {
  const store = await open();
  const declarations = Object.entries(prefixes).map(([name, iri]) => `PREFIX ${name}: <${iri}>\n`);
  await store.load(declarations.join('') + trig, { format: 'trig', keepBlankLabels: true });
  return store;
}

export const short = (terms: string): string =>
  terms.replace(/<http:\/\/t\.example\/(\w*)>/g, ':$1').replace(/<http:[^>]*XMLSchema#(\w+)>/g, 'xsd:$1');

/** Each row as its terms, in the order of the answer. */
export async function answer(reader: Reader, text: string, options: QueryOptions = {}): Promise<string[]> {
  const rows = await reader.select(text, { prefixes, ...options }).toArray();
  return rows.map((row) =>
    short(
      Object.values(row)
        .map((value) => formatValue(value))
        .join(' '),
    ),
  );
}

/** The value of one expression; an empty string if it fails. */
export async function evaluate(expression: string): Promise<string> {
  return (await answer(await open(), `SELECT (${expression} AS ?x) {}`))[0];
}

/** As `answer`, sorted, and with integers written plainly. */
export async function rowsOf(reader: Reader, text: string, options: QueryOptions = {}): Promise<string[]> {
  return (await answer(reader, text, options))
    .map((row) => row.replace(/"(-?\d+)"\^\^xsd:integer/g, '$1'))
    .sort();
}
