/** Reads terms in N-Quads syntax. The server judges whether they are valid. */
import { iri, type Literal, type Term } from './term.ts';

const ESCAPES: Readonly<Record<string, string>> = { t: '\t', b: '\b', n: '\n', r: '\r', f: '\f' };

function unescapeText(text: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|U[\da-fA-F]{8}|[tbnrf"'\\])/g, (_, code: string) =>
    code.length > 1 ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
  );
}

class TermReader {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  take(pattern: RegExp): RegExpExecArray | null {
    while (this.#text[this.#at] === ' ') this.#at++;
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  expect(pattern: RegExp): RegExpExecArray {
    return this.take(pattern) ?? this.#fail();
  }

  term(): Term {
    if (this.take(/"/y)) return this.#literal();
    if (this.take(/<<\(/y)) {
      const value = { subject: this.term(), predicate: this.term(), object: this.term() };
      this.expect(/\)>>/y);
      return { type: 'triple', value };
    }
    const label = this.take(/_:([^ <")]+)/y);
    return label ? { type: 'bnode', value: label[1] } : iri(unescapeText(this.expect(/<([^>]*)>/y)[1]));
  }

  #literal(): Literal {
    let end = this.#at;
    while (this.#text[end] !== '"') {
      if (end >= this.#text.length) this.#fail();
      end += this.#text[end] === '\\' ? 2 : 1;
    }
    const literal = { type: 'literal', value: unescapeText(this.#text.slice(this.#at, end)) } as const;
    this.#at = end + 1;
    const datatype = this.take(/\^\^<([^>]*)>/y);
    if (datatype) return { ...literal, datatype: unescapeText(datatype[1]) };
    const tag = this.take(/@([a-z]+(?:-[a-z\d]+)*)(?:--(ltr|rtl))?/iy);
    return tag ? { ...literal, 'xml:lang': tag[1], 'its:dir': tag[2] } : literal;
  }

  #fail(): never {
    throw new Error(`${this.#text.slice(0, 100)} is not <an IRI>, a _:blank-node or "a literal".`);
  }
}

export function parseTerm(text: string): Term {
  const reader = new TermReader(text);
  const term = reader.term();
  reader.expect(/$/y);
  return term;
}

/** The three terms of a line of N-Triples. */
export function parseStatement(line: string): Term[] {
  const reader = new TermReader(line);
  const terms = [reader.term(), reader.term(), reader.term()];
  reader.expect(/\./y);
  return terms;
}
