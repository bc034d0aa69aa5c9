/** SPARQL 1.2 Query Results CSV Format. It drops datatypes and languages by design. */
import { lexicalForm } from '../../value/literal.ts';
import { isLiteral, type Value } from '../../value/value.ts';
import { parseDouble } from '../../value/xsd/double.ts';
import { boundValue, type Layout, type ResultSyntax, type Row } from './syntax.ts';

/** Spreadsheets may skip white space first, and some take the full-width signs too. */
const FORMULA_START = /^(?:[\t\r]|[\s\0]*[=+\-@＝＋－＠])/;

/** Spreadsheets may also split at a semicolon or a tab, which would start a cell in mid-text. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

function quote(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

function partOfTriple(value: Value): string {
  return isLiteral(value) ? quote(lexicalForm(value)) : plainText(value);
}

function plainText(value: Value): string {
  switch (value.kind) {
    case 'iri':
      return value.value;
    case 'blank':
      return `_:${value.value}`;
    case 'triple': {
      const { subject, predicate, object } = value.value;
      return `<<( ${[subject, predicate, object].map(partOfTriple).join(' ')} )>>`;
    }
    default:
      return lexicalForm(value);
  }
}

function isFormula(text: string): boolean {
  return FORMULA_START.test(text) && parseDouble(text) === undefined;
}

/** Empty text is quoted, so that it is not an empty line, which readers skip. */
function field(text: string, raw: boolean): string {
  const inert = !raw && isFormula(text) ? `'${text}` : text;
  return inert === '' || NEEDS_QUOTES.test(inert) ? quote(inert) : inert;
}

function layout(variables: readonly string[], raw: boolean): Layout {
  return {
    head: `${variables.map((name) => field(name, raw)).join(',')}\r\n`,
    row(row: Row): string {
      let line = '';
      for (let at = 0; at < variables.length; at++) {
        const value = boundValue(row, variables[at]);
        if (at > 0) line += ',';
        if (value) line += field(plainText(value), raw);
      }
      return `${line}\r\n`;
    },
    separator: '',
    foot: '',
  };
}

export const CSV_RESULTS: ResultSyntax = { layout, boolean: (answer) => `${answer}\r\n` };
