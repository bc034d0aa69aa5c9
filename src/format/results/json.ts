/** SPARQL 1.2 Query Results JSON Format, one row to a line. */
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import type { Value } from '../../value/value.ts';
import { boundValue, type Layout, type ResultSyntax, type Row } from './syntax.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON escapes exactly these.
const NEEDS_ESCAPE = /["\\\x00-\x1f]/;

function quote(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

// IRIs, labels and language tags cannot hold a character that JSON escapes.
export function jsonTerm(value: Value): string {
  switch (value.kind) {
    case 'iri':
      return `{"type":"uri","value":"${value.value}"}`;
    case 'blank':
      return `{"type":"bnode","value":"${value.value}"}`;
    case 'string':
      return `{"type":"literal","value":${quote(value.value)}}`;
    case 'lang': {
      const direction = value.direction ? `,"its:dir":"${value.direction}"` : '';
      return `{"type":"literal","value":${quote(value.value)},"xml:lang":"${value.language}"${direction}}`;
    }
    case 'triple': {
      const { subject, predicate, object } = value.value;
      const parts = `"subject":${jsonTerm(subject)},"predicate":${jsonTerm(predicate)},"object":${jsonTerm(object)}`;
      return `{"type":"triple","value":{${parts}}}`;
    }
    default:
      return `{"type":"literal","value":${quote(lexicalForm(value))},"datatype":"${datatypeOf(value)}"}`;
  }
}

function layout(variables: readonly string[]): Layout {
  const keys = variables.map((name) => JSON.stringify(name));
  return {
    head: `{"head":{"vars":[${keys.join(',')}]},"results":{"bindings":[`,
    row(row: Row): string {
      let members = '';
      for (let at = 0; at < variables.length; at++) {
        const value = boundValue(row, variables[at]);
        if (value) members += `${members && ','}${keys[at]}:${jsonTerm(value)}`;
      }
      return `\n{${members}}`;
    },
    separator: ',',
    foot: '\n]}}\n',
  };
}

export const JSON_RESULTS: ResultSyntax = {
  layout,
  boolean: (answer) => `{"head":{},"boolean":${answer}}\n`,
};
