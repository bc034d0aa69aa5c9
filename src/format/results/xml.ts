/** SPARQL 1.2 Query Results XML Format, one row to a line. */
import { excerpt, QuadratError } from '../../errors.ts';
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import type { Value } from '../../value/value.ts';
import { boundValue, type Layout, type ResultSyntax, type Row } from './syntax.ts';

const START =
  '<?xml version="1.0" encoding="UTF-8"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n';

// Declared where it is used, since the root is written before any direction has been seen.
const ITS = 'xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0"';

// biome-ignore lint/suspicious/noControlCharactersInRegex: XML forbids or normalises these.
const SPECIAL = /[&<>"\x00-\x1f\x85\u2028\ufffe\uffff]/g;

/** White space is escaped too, because a parser would normalise it. */
const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
  '\x85': '&#x85;',
  '\u2028': '&#x2028;',
};

function refuse(character: string, text: string): never {
  const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  throw new QuadratError(
    'UNSUPPORTED',
    `XML 1.0 cannot carry the character U+${code} in "${excerpt(text)}". Use the format json or tsv.`,
  );
}

function escapeXml(text: string): string {
  if (text.search(SPECIAL) < 0) return text;
  return text.replace(SPECIAL, (character) => ESCAPES[character] ?? refuse(character, text));
}

function term(value: Value): string {
  switch (value.kind) {
    case 'iri':
      return `<uri>${escapeXml(value.value)}</uri>`;
    case 'blank':
      return `<bnode>${value.value}</bnode>`;
    case 'string':
      return `<literal>${escapeXml(value.value)}</literal>`;
    case 'lang': {
      const direction = value.direction ? ` ${ITS} its:dir="${value.direction}"` : '';
      return `<literal xml:lang="${value.language}"${direction}>${escapeXml(value.value)}</literal>`;
    }
    case 'triple': {
      const parts = (['subject', 'predicate', 'object'] as const).map(
        (part) => `<${part}>${term(value.value[part])}</${part}>`,
      );
      return `<triple>${parts.join('')}</triple>`;
    }
    default:
      return `<literal datatype="${escapeXml(datatypeOf(value))}">${escapeXml(lexicalForm(value))}</literal>`;
  }
}

function layout(variables: readonly string[]): Layout {
  const names = variables.map(escapeXml);
  return {
    head: `${START}<head>${names.map((name) => `<variable name="${name}"/>`).join('')}</head>\n<results>\n`,
    row(row: Row): string {
      let bindings = '';
      for (let at = 0; at < variables.length; at++) {
        const value = boundValue(row, variables[at]);
        if (value) bindings += `<binding name="${names[at]}">${term(value)}</binding>`;
      }
      return `<result>${bindings}</result>\n`;
    },
    separator: '',
    foot: '</results>\n</sparql>\n',
  };
}

export const XML_RESULTS: ResultSyntax = {
  layout,
  boolean: (answer) => `${START}<head/>\n<boolean>${answer}</boolean>\n</sparql>\n`,
};
