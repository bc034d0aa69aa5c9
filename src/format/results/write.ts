/**
 * Writes the answers of SELECT and ASK in the SPARQL results formats.
 *
 * ```ts
 * const rows = store.select('SELECT ?s { ?s ?p ?o }');
 * for await (const text of writeRows(['s'], rows.batches(), { format: 'json' })) stdout.write(text);
 * ```
 */
import { CSV_RESULTS } from './csv.ts';
import { JSON_RESULTS } from './json.ts';
import type { ResultSyntax, Row } from './syntax.ts';
import { TSV_RESULTS } from './tsv.ts';
import { XML_RESULTS } from './xml.ts';

export type { Row };

export type ResultFormat = 'json' | 'xml' | 'csv' | 'tsv';

export const RESULT_MEDIA_TYPES: Readonly<Record<ResultFormat, string>> = {
  json: 'application/sparql-results+json',
  xml: 'application/sparql-results+xml',
  csv: 'text/csv',
  tsv: 'text/tab-separated-values',
};

interface RowsOptions {
  readonly format: ResultFormat;
  /** In CSV, text that a spreadsheet would run as a formula gets a `'` in front, unless this is set. */
  readonly raw?: boolean | undefined;
}

const SYNTAXES: Readonly<Record<ResultFormat, ResultSyntax>> = {
  json: JSON_RESULTS,
  xml: XML_RESULTS,
  csv: CSV_RESULTS,
  tsv: TSV_RESULTS,
};

/** A piece ends once it has this many characters, since a batch of large values is huge. */
const PIECE_LENGTH = 65_536;

export function isResultFormat(name: string): name is ResultFormat {
  return Object.hasOwn(SYNTAXES, name);
}

/**
 * The document of these rows of valid values, in pieces that end between rows. The head waits for
 * the first row, so a query that fails before then has written nothing.
 *
 * @throws `UNSUPPORTED` in XML, on reaching a character that XML 1.0 cannot carry.
 */
export async function* writeRows(
  variables: readonly string[],
  batches: AsyncIterable<readonly Row[]>,
  { format, raw = false }: RowsOptions,
): AsyncIterable<string> {
  const layout = SYNTAXES[format].layout(variables, raw);
  let isFirst = true;
  for await (const batch of batches) {
    let text = '';
    for (const row of batch) {
      text += (isFirst ? layout.head : layout.separator) + layout.row(row);
      isFirst = false;
      if (text.length < PIECE_LENGTH) continue;
      yield text;
      text = '';
    }
    if (text) yield text;
  }
  const end = isFirst ? layout.head + layout.foot : layout.foot;
  if (end) yield end;
}

/** The document of an ASK. CSV and TSV define none, so there it is the one line `true` or `false`. */
export function writeBoolean(answer: boolean, format: ResultFormat): string {
  return SYNTAXES[format].boolean(answer);
}
