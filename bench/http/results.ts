// Reads answers from HTTP in parts, since one of millions of rows is longer than a string can be.
import { type Term as ParsedTerm, Parser } from 'n3';
import type { Bindings, Term } from '../child/adapter.ts';

interface JsonTerm {
  readonly type: string;
  readonly value: string;
  readonly datatype?: string;
  readonly 'xml:lang'?: string;
}

/** A row of SPARQL results JSON. Triples and booleans become rows as they do in a `Connection`. */
export type JsonRow = Readonly<Record<string, JsonTerm>>;

interface Format {
  readonly type: string;
  read(body: AsyncIterable<string>, visit: (rows: JsonRow[]) => void): Promise<void>;
}

const XSD = 'http://www.w3.org/2001/XMLSchema#';
const PART_LENGTH = 2 ** 20;

/** SPARQL leaves the precision of a quotient open, and a sum of doubles depends on their order. */
export const COMPARED_DIGITS = 12;

/** The comma between two rows. No string matches, as a quote in it is escaped, and no name follows its last. */
const BETWEEN_ROWS = /,(?=\s*\{\s*"[^\s,}])/;

function parseJson(text: string): JsonRow[] {
  const { boolean, results }: { boolean?: boolean; results: { bindings: JsonRow[] } } = JSON.parse(text);
  if (boolean === undefined) return results.bindings;
  return [{ answer: { type: 'literal', value: String(boolean), datatype: `${XSD}boolean` } }];
}

export const JSON_RESULTS: Format = {
  type: 'application/sparql-results+json',
  async read(body, visit) {
    let pending = '';
    for await (const chunk of body) {
      const cut = pending.length < PART_LENGTH ? -1 : chunk.search(BETWEEN_ROWS);
      if (cut >= 0) visit(parseJson(`${pending}${chunk.slice(0, cut)}]}}`));
      pending = cut >= 0 ? `{"results":{"bindings":[${chunk.slice(cut + 1)}` : pending + chunk;
    }
    visit(parseJson(pending));
  },
};

function toJsonTerm(term: ParsedTerm): JsonTerm {
  if (term.termType !== 'Literal')
    return { type: term.termType === 'BlankNode' ? 'bnode' : 'uri', value: term.value };
  return { type: 'literal', value: term.value, datatype: term.datatype.value, 'xml:lang': term.language };
}

function parseTriples(lines: string): JsonRow[] {
  return new Parser({ format: 'N-Triples' }).parse(lines).map(({ subject, predicate, object }) => ({
    subject: toJsonTerm(subject),
    predicate: toJsonTerm(predicate),
    object: toJsonTerm(object),
  }));
}

export const N_TRIPLES: Format = {
  type: 'application/n-triples',
  async read(body, visit) {
    let pending = '';
    for await (const chunk of body) {
      const end = chunk.lastIndexOf('\n') + 1;
      if (end > 0) visit(parseTriples(pending + chunk.slice(0, end)));
      pending = end > 0 ? chunk.slice(end) : pending + chunk;
    }
    visit(parseTriples(pending));
  },
};

/** One spelling for each value of the datatypes that Virtuoso stores by value, and writes in its own way. */
function spellByValue(lexical: string, datatype: string): string {
  switch (datatype.replace(XSD, '')) {
    case 'boolean':
      return String(lexical === 'true' || lexical === '1');
    case 'decimal':
    case 'double':
    case 'float':
      return Number.isNaN(Number(lexical))
        ? lexical
        : String(Number(Number(lexical).toPrecision(COMPARED_DIGITS)));
    default:
      return lexical;
  }
}

function toTerm({ type, value, datatype = `${XSD}string`, 'xml:lang': language }: JsonTerm): Term {
  if (type === 'uri') return { termType: 'NamedNode', value };
  if (type === 'bnode') return { termType: 'BlankNode', value };
  return {
    termType: 'Literal',
    value: spellByValue(value, datatype),
    language,
    datatype: { value: datatype },
  };
}

/** A row as answers are compared. */
export function toBindings(row: JsonRow): Bindings {
  return Object.entries(row).map(([variable, term]) => [variable, toTerm(term)] as const);
}
