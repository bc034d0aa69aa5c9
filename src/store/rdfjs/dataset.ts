/**
 * A dataset of our own, since those of `n3` and `@rdfjs/dataset` take over a kilobyte of heap for each quad,
 * and the result of the former's `match` follows later changes.
 */
import type * as RDF from '@rdfjs/types';
import type { Pacer } from '../../pacer.ts';
import { ArrayGuard } from '../../storage/array-guard.ts';
import { checkQuadShape, type GraphInput, type QuadInput } from '../../value/convert.ts';
import { factory, toRdfQuad } from '../../value/rdfjs.ts';
import type { Quad } from '../../value/value.ts';
import { PARTS } from '../pattern.ts';
import { asTerm, datasetTooLarge, NumberedTerms, partOf } from './numbered-terms.ts';
import { QuadTable } from './quad-table.ts';

const MAX_QUADS = 10_000_000;

/** Terms are weighed for `ArrayGuard` in items of this size. Its reserve is then about what growing their maps takes. */
const ITEM_BYTES = 32;

type Part = GraphInput | null | undefined;

function checkSize(quads: number): void {
  if (quads <= MAX_QUADS) return;
  const [most, found] = [MAX_QUADS, quads].map((count) => count.toLocaleString('en'));
  throw datasetTooLarge(`A dataset may hold ${most} quads, and this one would have ${found}.`);
}

function numbersOf(quad: QuadInput, terms: NumberedTerms, ifNew: 'add' | 'skip'): number[] {
  checkQuadShape(quad);
  return PARTS.map((name) => terms.numberOf(partOf(quad, name), ifNew));
}

function* quadsAt(rows: Iterable<number>, cells: Uint32Array, { terms }: NumberedTerms): Generator<RDF.Quad> {
  for (const row of rows) {
    yield factory.quad(
      terms[cells[4 * row]] as RDF.Quad_Subject,
      terms[cells[4 * row + 1]] as RDF.Quad_Predicate,
      terms[cells[4 * row + 2]] as RDF.Quad_Object,
      terms[cells[4 * row + 3]] as RDF.Quad_Graph,
    );
  }
}

/** A set of RDF/JS quads in memory. Get one from `dataset`. */
export class RdfjsDataset implements RDF.DatasetCore {
  #terms: NumberedTerms;
  #quads: QuadTable;
  /** The result of `match` borrows the terms of its dataset, until it needs to add one. */
  #ownsTerms: boolean;

  /** @internal */
  constructor(terms: NumberedTerms, quads: QuadTable, ownsTerms: boolean) {
    this.#terms = terms;
    this.#quads = quads;
    this.#ownsTerms = ownsTerms;
  }

  /** The number of quads. */
  get size(): number {
    return this.#quads.size;
  }

  /** Adds a quad, unless it is there. Its RDF/JS terms need not be ones that a store could hold. */
  add(quad: QuadInput): this {
    if (this.has(quad)) return this;
    checkSize(this.size + 1);
    if (!this.#ownsTerms) this.#rebuild();
    this.#quads.append(numbersOf(quad, this.#terms, 'add'));
    return this;
  }

  /** Deletes a quad, if it is there. */
  delete(quad: QuadInput): this {
    for (const row of this.#rowsOf(quad)) this.#quads.delete(row);
    if (this.#quads.deletions > this.size) this.#rebuild();
    return this;
  }

  /** Whether this very quad is there. */
  has(quad: QuadInput): boolean {
    return this.#rowsOf(quad).length > 0;
  }

  /** A new dataset of the quads that fit. Only `null` and `undefined` match anything: a variable is a term. */
  match(subject?: Part, predicate?: Part, object?: Part, graph?: Part): RdfjsDataset {
    const pattern = [subject, predicate, object, graph].map((part, at) =>
      part === undefined || part === null ? undefined : this.#terms.numberOf(asTerm(part, PARTS[at]), 'skip'),
    );
    const matches = new QuadTable();
    for (const row of this.#quads.find(pattern)) matches.append(this.#quads.cells, 4 * row);
    return new RdfjsDataset(this.#terms, matches, false);
  }

  /** The quads that there are now, whatever is added or deleted while they are read. */
  [Symbol.iterator](): IterableIterator<RDF.Quad> {
    return quadsAt(this.#quads.rows(), this.#quads.cells, this.#terms);
  }

  #rowsOf(quad: QuadInput): number[] {
    return this.#quads.find(numbersOf(quad, this.#terms, 'skip'));
  }

  /** Moves to new tables, without the deleted rows and the terms that no quad has. */
  #rebuild(): void {
    const [terms, quads] = [new NumberedTerms(), new QuadTable()];
    for (const quad of this) quads.append(numbersOf(quad, terms, 'add'));
    [this.#terms, this.#quads, this.#ownsTerms] = [terms, quads, true];
  }
}

/**
 * The dataset of `count` distinct quads.
 * @internal
 */
export async function datasetOf(
  count: number,
  batches: AsyncIterable<Quad[]>,
  pacer: Pacer,
): Promise<RdfjsDataset> {
  checkSize(count);
  const [terms, quads, guard] = [new NumberedTerms(), new QuadTable(), new ArrayGuard()];
  for await (const batch of batches) {
    for (const quad of batch) quads.append(numbersOf(toRdfQuad(quad), terms, 'add'));
    if (!guard.mayGrow(terms.bytes / ITEM_BYTES))
      throw datasetTooLarge(`There is no memory for a dataset of ${count.toLocaleString('en')} quads.`);
    await pacer.pause();
  }
  pacer.check();
  return new RdfjsDataset(terms, quads, true);
}
