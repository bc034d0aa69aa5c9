/** Reads SPARQL results JSON as `json.ts` lays it out, one row to a line, and so in flat memory. */
import { QuadratError } from '../../errors.ts';
import { blank, iri, lang, string, typed } from '../../value/construct.ts';
import { triple } from '../../value/convert.ts';
import type { Value } from '../../value/value.ts';
import type { Table } from './columns.ts';
import type { Row } from './syntax.ts';

type JsonTerm =
  | { readonly type: 'uri' | 'bnode'; readonly value: string }
  | {
      readonly type: 'literal';
      readonly value: string;
      readonly datatype?: string;
      readonly 'xml:lang'?: string;
      readonly 'its:dir'?: 'ltr' | 'rtl';
    }
  | { readonly type: 'triple'; readonly value: Record<'subject' | 'predicate' | 'object', JsonTerm> };

/** A document without its rows. It may have further members. */
export type Frame = Readonly<Record<string, unknown>>;

const ROWS_START = '"bindings":[';
const ROWS_END = ']}';

function malformed(cause?: unknown): QuadratError {
  return new QuadratError('SYNTAX', 'These are not whole SPARQL results, as Quadrat writes them.', { cause });
}

/** The constructors check the types, which the JSON only claims. */
export function valueOfTerm(term: JsonTerm): Value {
  switch (term.type) {
    case 'uri':
      return iri(term.value);
    case 'bnode':
      return blank(term.value ?? '');
    case 'literal':
      if (term['xml:lang'] !== undefined) return lang(term.value, term['xml:lang'], term['its:dir']);
      return term.datatype === undefined ? string(term.value) : typed(term.value, term.datatype);
    case 'triple': {
      const { subject, predicate, object } = term.value;
      return triple(valueOfTerm(subject), valueOfTerm(predicate), valueOfTerm(object));
    }
    default:
      throw malformed();
  }
}

function parseRow(line: string): Row {
  try {
    const terms: Record<string, JsonTerm> = JSON.parse(line.endsWith(',') ? line.slice(0, -1) : line);
    return Object.fromEntries(Object.entries(terms).map(([name, term]) => [name, valueOfTerm(term)]));
  } catch (error) {
    throw malformed(error);
  }
}

function parseFrame(text: string): Frame {
  try {
    return { ...JSON.parse(text) };
  } catch (error) {
    throw malformed(error);
  }
}

function variablesOf({ head }: Frame): string[] {
  const names = (head as Frame | undefined)?.vars;
  if (Array.isArray(names) && names.every((name) => typeof name === 'string')) return names;
  throw malformed();
}

/**
 * The rows of a SELECT, or the answer of an ASK, from batches of lines that are not empty.
 *
 * @param onEnd Gets the document, less its rows, once it has been read to its end.
 * @throws `SYNTAX` for any other text, or one that ends early.
 */
export async function readJsonResults(
  lines: AsyncGenerator<string[], undefined>,
  onEnd: (frame: Frame) => void,
): Promise<Table | boolean> {
  const [opening = '', ...firstRows] = (await lines.next()).value ?? [];
  if (!opening.endsWith(ROWS_START)) {
    const frame = parseFrame(opening);
    if (typeof frame.boolean !== 'boolean' || firstRows.length > 0 || !(await lines.next()).done)
      throw malformed();
    onEnd(frame);
    return frame.boolean;
  }

  async function* batches(): AsyncGenerator<Row[]> {
    let closing: string | undefined;
    try {
      for (let batch: string[] | undefined = firstRows; batch; batch = (await lines.next()).value) {
        if (closing !== undefined) throw malformed();
        if (batch.at(-1)?.startsWith(ROWS_END)) closing = batch.pop();
        if (batch.length > 0) yield batch.map(parseRow);
      }
    } finally {
      await lines.return(undefined);
    }
    onEnd(parseFrame(opening + (closing ?? '')));
  }

  return { variables: variablesOf(parseFrame(`${opening}${ROWS_END}}`)), batches: batches() };
}
