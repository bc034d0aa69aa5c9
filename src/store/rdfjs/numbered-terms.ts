import type * as RDF from '@rdfjs/types';
import { QuadratError } from '../../errors.ts';
import { type GraphInput, type QuadInput, refuseText, tripleTooDeep } from '../../value/convert.ts';
import { toTerm } from '../../value/rdfjs.ts';
import { defaultGraph, MAX_TRIPLE_DEPTH } from '../../value/value.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import { PARTS } from '../pattern.ts';

/** About what a term's object and its entries take, besides its text. */
const TERM_BYTES = 160;

/** This also keeps each map far below the size that the runtime allows. */
const MAX_TERM_BYTES = 2 ** 30;

/** V8 hashes a longer string by its length alone, so many of one length would make a map slow. */
const LONGEST_KEY = 16_000;

/** The number of a term that has none yet. */
export const ABSENT = 0xffff_ffff;

export function datasetTooLarge(problem: string): QuadratError {
  return new QuadratError('LIMIT', `${problem} Narrow the pattern, or read from the store with rdfjs.match.`);
}

type PartName = (typeof PARTS)[number];

/** An RDF/JS term stays as it is, even one that no store could hold. Anything else must stand for a value. */
export function asTerm(input: GraphInput, name: PartName): RDF.Term {
  const term = input as Partial<RDF.Term> | null | undefined;
  const isTerm = term?.termType === 'Quad' || (!!term?.termType && typeof term.value === 'string');
  if (isTerm) return term as RDF.Term;
  if (name !== 'object') refuseText(input, `A ${name}`);
  return toTerm(input);
}

export function partOf(quad: QuadInput, name: PartName): RDF.Term {
  return asTerm(name === 'graph' ? (quad.graph ?? defaultGraph) : quad[name], name);
}

/** Two terms are the same if their kinds and their texts are. As in a store, the case of a tag does not count. */
function kindOf(term: RDF.Term): string {
  if (term.termType !== 'Literal') return term.termType;
  if (term.language) return `@${term.direction || ''} ${term.language.toLowerCase()}`;
  return `^${term.direction || ''} ${term.datatype?.value ?? DATATYPE.string}`;
}

/** Numbers RDF/JS terms of any library, valid or not. It only grows, so several datasets can share it. */
export class NumberedTerms {
  /** By number. */
  readonly terms: RDF.Term[] = [];
  /** An estimate of the memory in use. */
  bytes = 0;
  readonly #byKind = new Map<string, Map<string, number>>();
  readonly #pieces = new Map<string, number>();

  /** The number of a term, or `ABSENT` if it is new and not to be added. */
  numberOf(term: RDF.Term, ifNew: 'add' | 'skip', depth = 0): number {
    const text = term.termType === 'Quad' ? this.#textOfQuad(term, ifNew, depth) : term.value;
    const isLong = text.length > LONGEST_KEY;
    const key = isLong ? this.#keyOfLong(text, ifNew) : text;
    const kind = isLong ? `long ${kindOf(term)}` : kindOf(term);
    const numbers = this.#byKind.get(kind);
    const known = numbers?.get(key);
    if (known !== undefined || ifNew === 'skip') return known ?? ABSENT;
    const bytes = this.bytes + TERM_BYTES + text.length + (numbers ? 0 : TERM_BYTES + kind.length);
    if (bytes > MAX_TERM_BYTES) throw datasetTooLarge('The distinct terms of a dataset may take 1 GiB.');
    this.bytes = bytes;
    if (numbers) numbers.set(key, this.terms.length);
    else this.#byKind.set(kind, new Map([[key, this.terms.length]]));
    return this.terms.push(term) - 1;
  }

  #textOfQuad(quad: RDF.BaseQuad, ifNew: 'add' | 'skip', depth: number): string {
    if (depth >= MAX_TRIPLE_DEPTH) throw tripleTooDeep();
    return PARTS.map((name) => this.numberOf(partOf(quad, name), ifNew, depth + 1)).join();
  }

  #keyOfLong(text: string, ifNew: 'add' | 'skip'): string {
    const numbers: number[] = [];
    for (let at = 0; at < text.length; at += LONGEST_KEY) {
      const piece = text.slice(at, at + LONGEST_KEY);
      if (ifNew === 'add' && !this.#pieces.has(piece)) this.#pieces.set(piece, this.#pieces.size);
      numbers.push(this.#pieces.get(piece) ?? ABSENT);
    }
    return numbers.join();
  }
}
