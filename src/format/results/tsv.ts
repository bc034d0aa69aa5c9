/** SPARQL 1.2 Query Results TSV Format: each value as Turtle writes it. */
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import { escapeText, formatTerm } from '../../value/term-syntax.ts';
import { isLiteral, type Value } from '../../value/value.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import { boundValue, type Layout, type ResultSyntax, type Row } from './syntax.ts';

/** By datatype, the spellings that Turtle reads back, without quotes, as the very same term. */
export const BARE_FORMS = new Map<string, RegExp>([
  [DATATYPE.integer, /^[+-]?\d+$/],
  [DATATYPE.decimal, /^[+-]?\d*\.\d+$/],
  [DATATYPE.double, /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)[eE][+-]?\d+$/],
  [DATATYPE.boolean, /^(?:true|false)$/],
]);

function term(value: Value): string {
  const isBare = isLiteral(value) && BARE_FORMS.get(datatypeOf(value))?.test(lexicalForm(value));
  return isBare ? lexicalForm(value) : formatTerm(value);
}

function layout(variables: readonly string[]): Layout {
  return {
    head: `${variables.map((name) => `?${escapeText(name)}`).join('\t')}\n`,
    row(row: Row): string {
      let line = '';
      for (let at = 0; at < variables.length; at++) {
        const value = boundValue(row, variables[at]);
        if (at > 0) line += '\t';
        if (value) line += term(value);
      }
      return `${line}\n`;
    },
    separator: '',
    foot: '',
  };
}

export const TSV_RESULTS: ResultSyntax = { layout, boolean: (answer) => `${answer}\n` };
