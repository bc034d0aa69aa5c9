/** What to tell of a token that has no place where it stands. */
import { excerpt } from '../../errors.ts';
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import { Fault } from '../fault.ts';
import type { Format } from '../formats.ts';
import type { Lexer, Token } from './lexer.ts';

/** A fault of the grammar, after which the tokens themselves are in doubt. That of a value leaves them sure. */
export class Misplaced extends Fault {}

/** A directive is whole but for its dot, and has been applied. */
export class MissingDot extends Misplaced {}

const SHOWN_BYTES = 400;
const CONFLICT = 'The file has the marks of a merge conflict.';

/** By the text from the token on, and what was expected there. */
const HINTS: readonly [found: RegExp, expected: RegExp, hint: string][] = [
  [/^(?:={7}|>{7})/, /./, CONFLICT],
  [/^(?:\{\{|\{%|\$\{)/, /./, 'This is a template, whose gaps have not been filled.'],
  [/^\{/, /a triple/, 'If this is TriG, give the format trig.'],
  [
    /^(?:\?\w|=|@(?:forAll|forSome|keywords)|(?:is|has)\s|\{)/,
    /subject|predicate|object|item/,
    'If this is Notation3, Quadrat reads only the part of it that is Turtle.',
  ],
  [/^[\u201c\u201d\u2018\u2019]/, /./, 'Use straight quotes.'],
  [/^\^\^/, /./, 'A datatype is a prefixed name or <an IRI>, and only a string without a language has one.'],
  [/^(?:\/\/\s|\/\*)/, /./, 'A comment starts with #.'],
  [/^\/\//, /./, 'Write a whole IRI in < and >.'],
  [/^\./, /^a subject/, 'PREFIX and BASE take no dot, and a statement takes one.'],
  [/^(?:True|False|TRUE|FALSE)\b/, /object/, 'Write true and false in lower case.'],
  [
    /^(?:<[^>]*>|_:\S+)\s*\.\s*$/,
    /comma/,
    'A dot or a semicolon may be missing before it. If this is N-Quads, give the format nquads.',
  ],
  [/^[<\w:@[]/, /comma/, 'A dot or a semicolon may be missing before it.'],
];

function hintFor(found: string, description: string): string | undefined {
  const [space] = /^\w*[^\S \t\r\n]/.exec(found) ?? [];
  if (space)
    return `It has the space U+${space
      .charCodeAt(space.length - 1)
      .toString(16)
      .toUpperCase()
      .padStart(4, '0')}, which is not a plain one.`;
  if (/^(?:\/(?!\/)|[-!$&*+%])/.test(found))
    return `If it is part of a prefixed name, write \\${found[0]}, or the whole IRI in < and >.`;
  return HINTS.find(([text, expected]) => text.test(found) && expected.test(description))?.[2];
}

function unclosedProblem(found: string): string {
  const shown = excerpt(found, 60);
  if (/^< (?:HEAD|Updated|ours)/.test(found)) return CONFLICT;
  if (found[0] === '<') return `The IRI '${shown}' has no closing > on its line.`;
  if (/^(?:"""|''')/.test(found)) return `The literal '${shown}' has no closing ${found.slice(0, 3)}.`;
  return `The literal '${shown}' has no closing quote on its line. For several lines, use """.`;
}

/** The fault of finding the lexer's last token in the place of what is described. */
export function unexpected(
  { bytes, start }: Lexer,
  token: Token,
  description: string,
  { title }: Format,
): Fault {
  const [found] = decodeUtf8(bytes, start, start + SHOWN_BYTES).split(/[\r\n]/, 1);
  if (token === 'unclosed') return new Misplaced(`This is not valid ${title}. ${unclosedProblem(found)}`);
  const shown = token === 'end' ? 'the end of the file' : `'${excerpt(found, 60)}'`;
  const hint = hintFor(found, description);
  return new Misplaced(
    `This is not valid ${title}. Expected ${description}, but found ${shown}.${hint ? ` ${hint}` : ''}`,
  );
}
