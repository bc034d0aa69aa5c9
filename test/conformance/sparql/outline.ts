/** What the comparison must know of a query, read from its text so as not to trust the parser under test. */
import { typed, type Value } from '../../../src/index.ts';
import { XSD } from '../../../src/value/xsd/datatypes.ts';

export interface Outline {
  /** The files of FROM and FROM NAMED. */
  readonly datasets: readonly string[];
  /** The keys of the outermost ORDER BY, if there is one: a variable's name, or `undefined` for an expression. */
  readonly order: readonly (string | undefined)[] | undefined;
  /** The numbers and the literals of XSD datatypes, as written. */
  readonly literals: readonly Value[];
}

const STRING = /"""(?:\\.|[^\\])*?"""|'''(?:\\.|[^\\])*?'''|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/;
const IRI = /<[^<>"{}|^`\\\s]*>/;
const NUMBER = /[+-]?(?:\d+\.\d*(?=[eE])|\d*\.\d+|\d+)(?:[eE][+-]?\d+)?/;
const WORD = /[?$]?[\p{L}\d_:]+(?:-[\p{L}\d_:]+)*/u;
const TOKEN = new RegExp(
  [STRING, IRI, NUMBER, WORD, /#[^\n]*|\^\^|\S/].map(({ source }) => source).join('|'),
  'gsu',
);

function literalAt(tokens: readonly string[], at: number): Value[] {
  const token = tokens[at];
  if (/^[+-]?\.?\d/.test(token))
    return [typed(token, XSD + (/e/i.test(token) ? 'double' : token.includes('.') ? 'decimal' : 'integer'))];
  const datatype = tokens[at + 1] === '^^' && /[:#](\w+)>?$/.exec(tokens[at + 2])?.[1];
  return datatype ? [typed(token.replace(/^["']+|["']+$/g, ''), XSD + datatype)] : [];
}

/** The tokens outside all brackets, with each outermost bracket and its content joined into one. */
function outermost(tokens: readonly string[]): string[] {
  const parts: string[] = [];
  let depth = 0;
  for (const token of tokens) {
    parts.push(depth === 0 ? token : parts.pop() + token);
    if (token === '{' || token === '(') depth++;
    if (token === '}' || token === ')') depth--;
  }
  return parts;
}

function orderOf(parts: readonly string[]): Outline['order'] {
  const start = parts.findIndex((part) => /^ORDER$/i.test(part));
  if (start < 0) return undefined;
  const rest = parts.slice(start + 2);
  const end = rest.findIndex((part) => /^(LIMIT|OFFSET|VALUES)$/i.test(part));
  const keys = rest.slice(0, end < 0 ? undefined : end).filter((part) => !/^(ASC|DESC)$/i.test(part));
  return keys.map((key) => /^\(?[?$](\w+)\)?$/.exec(key)?.[1]);
}

export function outlineOf(text: string, base: string): Outline {
  const tokens = (text.match(TOKEN) ?? []).filter((token) => !token.startsWith('#'));
  const parts = outermost(tokens);
  const named = parts.filter((part, at) => part.startsWith('<') && /^(FROM|NAMED)$/i.test(parts[at - 1]));
  return {
    datasets: named.map((part) => new URL(part.slice(1, -1), base).href),
    order: orderOf(parts),
    literals: tokens.flatMap((_, at) => literalAt(tokens, at)),
  };
}
