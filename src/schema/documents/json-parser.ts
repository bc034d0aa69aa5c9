/** Reads JSON into a tree. `JSON.parse` would round numbers, drop repeated keys, and name no line. */
import { excerpt, type QuadratError } from '../../errors.ts';
import { faultAt, type Node, tooDeep } from './tree.ts';

const WORD = /[\w.+-]*/y;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** Whether the text is a number as JSON spells it. */
export const isJsonNumber = (text: string): boolean => NUMBER.test(text);

class JsonParser {
  readonly #text: string;
  readonly #maxDepth: number;
  #at = 0;
  #line = 1;
  #lineStart = 0;

  constructor(text: string, maxDepth: number) {
    this.#text = text;
    this.#maxDepth = maxDepth;
  }

  document(): Node {
    const root = this.#value(1);
    if (this.#peek() !== undefined) throw this.#expected('the end of the document');
    return root;
  }

  #value(depth: number): Node {
    const first = this.#peek();
    const line = this.#line;
    if (first === '"') return { kind: 'string', value: this.#string(), line };
    if (first !== '[' && first !== '{') return this.#word();
    if (depth > this.#maxDepth) throw tooDeep(line);
    this.#at++;
    if (first === '{') return { kind: 'map', members: this.#members(depth), line };
    const items: Node[] = [];
    while (this.#continues(']', items.length)) items.push(this.#value(depth + 1));
    return { kind: 'list', items, line };
  }

  #members(depth: number): Map<string, Node> {
    const members = new Map<string, Node>();
    while (this.#continues('}', members.size)) {
      if (this.#peek() !== '"') throw this.#expected('a key in double quotes');
      const start = this.#at;
      const key = this.#string();
      if (members.has(key)) throw this.#fault(`The key "${excerpt(key)}" is repeated. Keep one.`, start);
      if (!this.#take(':')) throw this.#expected('a colon');
      members.set(key, this.#value(depth + 1));
    }
    return members;
  }

  /** Reads the end of a map or list, or else the comma before its next entry. */
  #continues(closer: string, entriesSoFar: number): boolean {
    if (this.#take(closer)) return false;
    if (entriesSoFar === 0 || this.#take(',')) return true;
    throw this.#expected(`a comma or ${closer}`);
  }

  #word(): Node {
    const [word, line] = [this.#nextWord(), this.#line];
    if (!isJsonNumber(word) && !['null', 'true', 'false'].includes(word)) throw this.#expected('a value');
    this.#at += word.length;
    if (word === 'null') return { kind: 'null', line };
    if (word === 'true' || word === 'false') return { kind: 'bool', value: word === 'true', line };
    return { kind: 'number', numeral: word, line };
  }

  #nextWord(): string {
    WORD.lastIndex = this.#at;
    return WORD.exec(this.#text)?.[0] ?? '';
  }

  #string(): string {
    const [text, start] = [this.#text, this.#at];
    let end = start + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    this.#at = end + 1;
    try {
      return JSON.parse(text.slice(start, end + 1));
    } catch {
      throw this.#fault(
        'A string is not closed on its line, or has a bad escape or a raw control character.',
        start,
      );
    }
  }

  /** The next character that is not white space. */
  #peek(): string | undefined {
    for (; ; this.#at++) {
      const character: string | undefined = this.#text[this.#at];
      if (character === '\n') [this.#line, this.#lineStart] = [this.#line + 1, this.#at + 1];
      else if (character !== ' ' && character !== '\t') return character;
    }
  }

  #take(character: string): boolean {
    if (this.#peek() !== character) return false;
    this.#at++;
    return true;
  }

  #expected(what: string): QuadratError {
    const [character] = this.#text.slice(this.#at, this.#at + 2);
    const found = character ? `"${excerpt(this.#nextWord() || character)}"` : 'the end of the document';
    return this.#fault(`Expected ${what}, but found ${found}.`, this.#at);
  }

  #fault(problem: string, at: number): QuadratError {
    return faultAt('SYNTAX', this.#line, problem, at - this.#lineStart + 1);
  }
}

/** The tree of JSON whose lines end in line feeds. */
export function parseJsonTree(text: string, maxDepth: number): Node {
  return new JsonParser(text, maxDepth).document();
}
