/** The grammar of one line of a Cayley dump. */
import { excerpt } from '../../errors.ts';
import { lang, string } from '../../value/construct.ts';
import { unescapeText } from '../../value/term-syntax.ts';
import type { IriValue, Value } from '../../value/value.ts';
import { Fault, WrongFormat } from '../fault.ts';
import { cayleyBlank, cayleyLiteral } from './values.ts';

const SPACE = /[ \t\ufeff]*/y;
const END = /\.[ \t]*(?:#|$)/y;
/** IRIs are written raw, so one ends only where a term can. */
const IRI = /<(.*?)>(?=[ \t]|\.[ \t]*(?:#|$)|$)/sy;
const WORD = /[^\0- ]+/y;
const TAG = /@([A-Za-z0-9-]*)/y;
const QUOTE_OR_ESCAPE = /["\\]/g;

/** What a line needs of its document. */
export interface LineNames {
  readonly labelPrefix: string;
  iri(written: string): IriValue;
}

class LineReader {
  readonly #text: string;
  readonly #names: LineNames;
  #at = 0;

  constructor(text: string, names: LineNames) {
    this.#text = text;
    this.#names = names;
  }

  terms(): (Value | undefined)[] {
    const terms: (Value | undefined)[] = [];
    this.#take(SPACE);
    if (this.#at === this.#text.length || this.#text[this.#at] === '#') return terms;
    if (/^\s*(?:@prefix|@base|prefix\s+\S*:\s*<)/i.test(this.#text)) {
      throw new WrongFormat('This is no line of a Cayley dump. If this is Turtle, give the format turtle.');
    }
    while (terms.length < 3 || !this.#take(END)) {
      if (terms.length === 4) throw this.#expected('the final dot');
      terms.push(this.#term(terms.length < 3 ? 'a term' : 'a label or the final dot'));
      this.#take(SPACE);
    }
    return terms;
  }

  #term(description: string): Value | undefined {
    if (this.#text[this.#at] === '"') return this.#literal();
    const [, reference] = this.#take(IRI) ?? [];
    if (reference !== undefined) return reference === '' ? undefined : this.#names.iri(reference);
    const start = this.#at;
    const word = this.#take(WORD)?.[0].replace(/\.$/, '') ?? '';
    const isValid = word !== '' && !/^#|\.$/.test(word) && !word.replace(/\\./g, '').includes('"');
    this.#at = isValid ? start + word.length : start;
    if (!isValid) throw this.#expected(description);
    if (word.startsWith('_:')) return cayleyBlank(word.slice(2), this.#names.labelPrefix);
    return string(unescapeText(word, 'literal'));
  }

  #literal(): Value {
    const start = this.#at + 1;
    QUOTE_OR_ESCAPE.lastIndex = start;
    let found = QUOTE_OR_ESCAPE.exec(this.#text);
    for (; found?.[0] === '\\'; found = QUOTE_OR_ESCAPE.exec(this.#text)) QUOTE_OR_ESCAPE.lastIndex++;
    if (!found) throw this.#expected('a literal with a closing quote');
    const text = unescapeText(this.#text.slice(start, found.index), 'literal');
    this.#at = found.index + 1;
    const [, tag] = this.#take(TAG) ?? [];
    if (tag !== undefined) return lang(text, tag);
    if (!this.#text.startsWith('^^', this.#at)) return string(text);
    this.#at += 2;
    const [, datatype] = this.#take(IRI) ?? [];
    if (!datatype) throw this.#expected('<a datatype> after ^^');
    return cayleyLiteral(text, this.#names.iri(datatype).value);
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  #expected(what: string): Fault {
    const rest = this.#text.slice(this.#at);
    return new Fault(
      `Expected ${what}, but found ${rest ? `'${excerpt(rest, 60)}'` : 'the end of the line'}.`,
    );
  }
}

/** The three or four terms of a line, with `undefined` for `<>`; none if it holds no statement. */
export function termsOfLine(text: string, names: LineNames): (Value | undefined)[] {
  return new LineReader(text, names).terms();
}
