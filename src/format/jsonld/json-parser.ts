/** Reads JSON that comes in pieces. `JSON.parse` would round numbers, drop repeated keys, and name no line. */
import { excerpt } from '../../errors.ts';
import { Fault, truncated } from '../fault.ts';
import { isEmpty, isSameJson, type Json, type JsonArray, type JsonObject } from './json.ts';

const MAX_DEPTH = 500;
const MAX_NUMBER_LENGTH = 10_000;

const WORD = /[\w.+-]*/y;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const QUOTE_OR_ESCAPE = /["\\]/g;

const EXPECTATIONS = {
  value: 'a value',
  firstItem: 'a value or ]',
  key: 'a key in double quotes',
  firstKey: 'a key in double quotes or }',
  colon: 'a colon',
  separator: 'a comma or a closing bracket that matches',
  end: 'the end of the document',
} as const;

function invalidJson(problem: string): Fault {
  return new Fault(`This is not valid JSON. ${problem}.`);
}

function unquote(quoted: string): string {
  try {
    return JSON.parse(quoted);
  } catch {
    throw invalidJson('A string is not closed on its line, or has a bad escape or a raw control character');
  }
}

export interface JsonOptions {
  /** The line on which the text starts. */
  readonly line?: number;
  /** Takes a value once another object or array starts on a later line. Without it, a text is one value. */
  readonly onEarlierRoot?: (root: Json) => void;
  /** Takes a value that a repeated key replaces by a different one. Without it, the fault is thrown. */
  readonly onReplaced?: (fault: Fault, earlier: Json, key: string) => void;
}

export class JsonParser {
  line: number;
  /** The value so far. An object or array is in its parent from its first bracket on. */
  root: Json | undefined;
  /** The objects and arrays that have not ended, the outermost first. */
  readonly open: (JsonObject | JsonArray)[] = [];
  #expected: keyof typeof EXPECTATIONS = 'value';
  #key = '';
  /** The start of a string that goes on in the next piece. */
  #string: string | undefined;
  /** The last characters of a piece, if they mean nothing without the next. */
  #carried = '';
  /** What an open object or array replaces, to be compared with it at its end. */
  readonly #replaced = new Map<Json, [earlier: Json, key: string]>();
  #lastClosedOn = 0;
  readonly #options: JsonOptions;

  constructor(options: JsonOptions = {}) {
    this.#options = options;
    this.line = options.line ?? 1;
  }

  write(piece: string): void {
    const text = this.#carried + piece;
    this.#carried = '';
    let at = this.#string === undefined ? 0 : this.#readString(text, 0, 0);
    while (at < text.length) at = this.#step(text, at);
  }

  /** The value of the whole text. */
  end(): Json {
    try {
      if (this.#string !== undefined) throw invalidJson('A string is not closed');
      this.write(' ');
      if (this.#expected === 'end' && this.root) return this.root;
      throw invalidJson(`Expected ${EXPECTATIONS[this.#expected]}`);
    } catch (error) {
      throw truncated(error);
    }
  }

  /** Reads what starts at `at`, and gives the place after it. */
  #step(text: string, at: number): number {
    const character = text[at];
    if (character === ' ' || character === '\t') return at + 1;
    if (character === '"') return this.#readString(text, at, at + 1);
    if (character === '\n' || character === '\r') {
      if (character === '\r' && at + 1 === text.length) this.#carried = character;
      else if (character === '\n' || text[at + 1] !== '\n') this.line++;
    } else if ('{}[],:'.includes(character)) this.#punctuation(character);
    else if (character !== '\ufeff' || this.open.length > 0) return this.#readWord(text, at);
    return at + 1;
  }

  #readString(text: string, start: number, from: number): number {
    QUOTE_OR_ESCAPE.lastIndex = from;
    while (QUOTE_OR_ESCAPE.test(text)) {
      const after = QUOTE_OR_ESCAPE.lastIndex;
      if (text[after - 1] === '"') {
        this.#addString(unquote((this.#string ?? '') + text.slice(start, after)));
        this.#string = undefined;
        return after;
      }
      if (after === text.length) this.#carried = '\\';
      QUOTE_OR_ESCAPE.lastIndex++;
    }
    this.#string = (this.#string ?? '') + text.slice(start, text.length - this.#carried.length);
    return text.length;
  }

  #addString(value: string): void {
    const parent = this.open.at(-1);
    if (parent?.kind === 'object' && (this.#expected === 'key' || this.#expected === 'firstKey')) {
      this.#key = value;
      this.#expected = 'colon';
    } else this.#add({ kind: 'string', line: this.line, value }, value);
  }

  #readWord(text: string, at: number): number {
    WORD.lastIndex = at;
    WORD.test(text);
    const [value, line] = [text.slice(at, WORD.lastIndex), this.line];
    if (value.length > MAX_NUMBER_LENGTH) {
      throw new Fault(
        `A number may have ${MAX_NUMBER_LENGTH} characters. Write it as a typed string.`,
        'LIMIT',
      );
    }
    if (at + value.length === text.length) this.#carried = value;
    else if (value === 'null') this.#add({ kind: 'null', line }, value);
    else if (value === 'true' || value === 'false') this.#add({ kind: 'boolean', line, value }, value);
    else if (NUMBER.test(value)) this.#add({ kind: 'number', line, value }, value);
    else throw this.#unexpected(value || String.fromCodePoint(text.codePointAt(at) as number));
    return at + value.length;
  }

  #punctuation(mark: string): void {
    const [expected, isInObject] = [this.#expected, this.open.at(-1)?.kind === 'object'];
    const mayClose = expected === 'separator' || expected === 'firstKey' || expected === 'firstItem';
    if (mark === '{') this.#begin({ kind: 'object', line: this.line, value: new Map() }, mark);
    else if (mark === '[') this.#begin({ kind: 'array', line: this.line, value: [] }, mark);
    else if (mark === ':' && expected === 'colon') this.#expected = 'value';
    else if (mark === ',' && expected === 'separator') this.#expected = isInObject ? 'key' : 'value';
    else if (mark === (isInObject ? '}' : ']') && mayClose) {
      this.#compare(this.open.pop() as Json);
      this.#lastClosedOn = this.line;
      this.#expected = this.open.length > 0 ? 'separator' : 'end';
    } else throw this.#unexpected(mark);
  }

  #begin(container: JsonObject | JsonArray, mark: string): void {
    const { onEarlierRoot } = this.#options;
    if (this.#expected === 'end' && onEarlierRoot && this.root && this.line > this.#lastClosedOn) {
      onEarlierRoot(this.root);
      this.#expected = 'value';
    }
    this.#add(container, mark);
    if (this.open.push(container) > MAX_DEPTH) {
      throw new Fault(`JSON may nest at most ${MAX_DEPTH} deep. Link the inner nodes by @id.`, 'LIMIT');
    }
    this.#expected = container.kind === 'object' ? 'firstKey' : 'firstItem';
  }

  #add(json: Json, spelling: string): void {
    if (this.#expected !== 'value' && this.#expected !== 'firstItem') throw this.#unexpected(spelling);
    const parent = this.open.at(-1);
    if (!parent) this.root = json;
    else if (parent.kind === 'array') parent.value.push(json);
    else {
      const earlier = parent.value.get(this.#key);
      parent.value.set(this.#key, json);
      if (earlier) this.#replaced.set(json, [earlier, this.#key]);
      if (earlier && json.kind !== 'object' && json.kind !== 'array') this.#compare(json);
    }
    this.#expected = parent ? 'separator' : 'end';
  }

  /** Checks that a complete value, if its key is repeated, leaves nothing lost. */
  #compare(json: Json): void {
    const replaced = this.#replaced.size > 0 && this.#replaced.get(json);
    if (!replaced) return;
    this.#replaced.delete(json);
    const [earlier, key] = replaced;
    if (isEmpty(earlier) || isSameJson(earlier, json)) return;
    const fault = new Fault(
      `The key "${excerpt(key)}" is repeated with another value. Put its values in one array.`,
    );
    if (!this.#options.onReplaced) throw fault;
    this.#options.onReplaced(fault, earlier, key);
  }

  #unexpected(found: string): Fault {
    const problem = `Expected ${EXPECTATIONS[this.#expected]}, but found "${excerpt(found, 40)}"`;
    const isInArray = this.open.at(-1)?.kind === 'array';
    if (isInArray ? found === ']' && this.#expected === 'value' : found === '}' && this.#expected === 'key')
      return invalidJson(`${problem}. Remove the comma before it`);
    return invalidJson(found === '/' || found === '#' ? `${problem}. JSON has no comments` : problem);
  }
}
