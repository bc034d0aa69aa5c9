import { Fault } from '../fault.ts';
import type { Json, JsonObject } from './json.ts';
import { type JsonOptions, JsonParser } from './json-parser.ts';

/** Lengths of text, in characters. */
export interface Limits {
  /** A top-level object is held whole up to here, so that its keys may come in any order. */
  readonly streamFrom: number;
  /** No more is ever held. */
  readonly maxHeld: number;
}

export const LIMITS: Limits = { streamFrom: 32 * 2 ** 20, maxHeld: 128 * 2 ** 20 };

const ADVICE =
  'Put the nodes in a top-level array, or in a top-level @graph with only @context and @id, before it.';

/** A document, or some of its nodes under the same top level. */
export interface Part {
  readonly json: Json;
  /** Which of the text's documents it is from, counted from 0. */
  readonly document: number;
  /** Whether the text is, as far as is known, that document alone. */
  readonly isAlone: boolean;
}

/** Parses a text of one document, or of one to a line, and cuts a long one into documents of the same meaning. */
export class Parts {
  readonly #parser: JsonParser;
  readonly #limits: Limits;
  readonly #ready: Part[] = [];
  #document = 0;
  #held = 0;
  /** The values that the top-level object had when its first part was taken. */
  #members: Json[] | undefined;

  constructor(limits: Limits, options: Omit<JsonOptions, 'onEarlierRoot'>) {
    this.#limits = limits;
    this.#parser = new JsonParser({ ...options, onEarlierRoot: (root) => this.#endDocument(root, false) });
  }

  /** The line that parsing has reached. */
  get line(): number {
    return this.#parser.line;
  }

  /** Parses more text, and gives the nodes that are complete and need wait for nothing. */
  write(text: string): Part[] {
    this.#held += text.length;
    this.#parser.write(text);
    const json = this.#completeNodes();
    if (json) this.#add(json, true);
    if (this.#held <= this.#limits.maxHeld) return this.#ready.splice(0);
    throw new Fault(`A JSON-LD object may be ${this.#limits.maxHeld} characters long. ${ADVICE}`, 'LIMIT');
  }

  /** Gives all that is left. */
  end(): Part[] {
    this.#endDocument(this.#parser.end(), true);
    return this.#ready.splice(0);
  }

  #add(json: Json, mayBeLast: boolean): void {
    this.#ready.push({ json, document: this.#document, isAlone: mayBeLast && this.#document === 0 });
    this.#held = 0;
  }

  #endDocument(root: Json, isLast: boolean): void {
    if (root.kind === 'object') this.#refuseLaterKey(root);
    this.#add(root, isLast);
    this.#document++;
    this.#members = undefined;
  }

  #completeNodes(): Json | undefined {
    const { root, open } = this.#parser;
    if (root?.kind === 'array') return this.#completeItems(0);
    if (root?.kind !== 'object') return undefined;
    if (this.#members === undefined) {
      const hasOnlyGraph = root.value.size === (root.value.has('@id') ? 3 : 2) && root.value.has('@context');
      const isInGraph = open[1]?.kind === 'array' && open[1] === root.value.get('@graph');
      if (this.#held < this.#limits.streamFrom || !hasOnlyGraph || !isInGraph) return undefined;
      this.#members = [...root.value.values()];
    }
    this.#refuseLaterKey(root);
    const items = this.#completeItems(1);
    return items && { ...root, value: new Map(root.value).set('@graph', items) };
  }

  #refuseLaterKey(root: JsonObject): void {
    const members = this.#members;
    if (!members || [...root.value.values()].every((member, at) => member === members[at])) return;
    const problem = `A @graph of over ${this.#limits.streamFrom} characters is read as it comes, so no key may follow it.`;
    throw new Fault(`${problem} ${ADVICE}`, 'LIMIT');
  }

  #completeItems(depth: number): Json | undefined {
    const { open } = this.#parser;
    const array = open[depth];
    if (array?.kind !== 'array') return undefined;
    const value = array.value.splice(0, array.value.length - (open.length > depth + 1 ? 1 : 0));
    return value.length > 0 ? { ...array, value } : undefined;
  }
}
