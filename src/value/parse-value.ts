import { describeInput, excerpt, QuadratError } from '../errors.ts';
import { blank, invalidValue, iri, lang, string, typed } from './construct.ts';
import { triple, tripleTooDeep } from './convert.ts';
import { unescapeText } from './term-syntax.ts';
import { type IriValue, MAX_TRIPLE_DEPTH, type Value } from './value.ts';

class TermReader {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  whole(): Value {
    const value = this.#term(0);
    if (!this.#take(/$/y)) throw invalidValue('There is more text after the term.');
    return value;
  }

  /** Consumes white space, then the pattern if it comes next. */
  #take(pattern: RegExp): RegExpExecArray | null {
    while (this.#at < this.#text.length && ' \t\r\n'.includes(this.#text[this.#at])) this.#at++;
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  #term(depth: number): Value {
    if (this.#take(/<<\(/y)) return this.#triple(depth);
    if (this.#take(/"/y)) return this.#literal();
    const label = this.#take(/_:([^ \t\r\n<")]*)/y);
    return label
      ? blank(label[1])
      : this.#iri('Expected <an IRI>, _:a-blank-node, "a literal" or <<( a triple )>>.');
  }

  #iri(otherwise: string): IriValue {
    const match = this.#take(/<([^>]*)>/y);
    if (!match) throw invalidValue(otherwise);
    return iri(unescapeText(match[1], 'iri'));
  }

  #triple(depth: number): Value {
    if (depth >= MAX_TRIPLE_DEPTH) throw tripleTooDeep();
    const value = triple(this.#term(depth + 1), this.#term(depth + 1), this.#term(depth + 1));
    if (!this.#take(/\)>>/y)) throw invalidValue('Expected )>> at the end of the triple term.');
    return value;
  }

  #literal(): Value {
    const start = this.#at;
    let end = start;
    for (let character = this.#text[end]; character !== '"'; character = this.#text[end]) {
      if (character === undefined || character === '\n' || character === '\r') {
        throw invalidValue('The literal has no closing quote on its line.');
      }
      end += character === '\\' ? 2 : 1;
    }
    this.#at = end + 1;
    const text = unescapeText(this.#text.slice(start, end), 'literal');
    if (this.#take(/\^\^/y)) return typed(text, this.#iri('Expected <a datatype IRI> after ^^.'));
    const tag = this.#take(/@([A-Za-z0-9-]*?)(?:--(ltr|rtl))?(?![A-Za-z0-9-])/y);
    return tag ? lang(text, tag[1], tag[2] as 'ltr' | 'rtl' | undefined) : string(text);
  }
}

/**
 * Reads one N-Quads term, such as `<urn:x>`, `_:b1` or `"chat"@fr`.
 *
 * @throws `SYNTAX` if the text is anything else.
 */
export function parseValue(text: string): Value {
  if (typeof text !== 'string') {
    throw new QuadratError('INVALID_ARGUMENT', `parseValue takes a string, not ${describeInput(text)}.`);
  }
  try {
    return new TermReader(text).whole();
  } catch (error) {
    if (!(error instanceof QuadratError) || error.code !== 'INVALID_VALUE') throw error;
    throw new QuadratError('SYNTAX', `'${excerpt(text)}' is not an N-Quads term. ${error.message}`, {
      line: 1,
    });
  }
}
