import type { Diagnostics } from '../engine/diagnostics.ts';
import type { ValueRows } from '../engine/execution.ts';
import { describeValue } from '../engine/expression/mismatch.ts';
import { GRAPH, PREDICATE, SUBJECT } from '../ids/layout.ts';
import { blank } from '../value/construct.ts';
import { toValue } from '../value/convert.ts';
import { type DefaultGraph, isResource, type Quad, type Triple, type Value } from '../value/value.ts';
import type { QuadTemplate, Slot, Template } from './request.ts';

type Filled = Value | DefaultGraph | undefined;

function asTriple([subject, predicate, object]: readonly Filled[]): Triple | undefined {
  if (!subject || !isResource(subject) || predicate?.kind !== 'iri' || !object) return undefined;
  return { subject, predicate, object: object as Value };
}

const ROLES = ['a subject', 'a predicate', 'an object', 'a graph'];

function warnOfMisfit(
  parts: readonly Filled[],
  { places = [] }: QuadTemplate,
  diagnostics: Diagnostics,
): void {
  for (const position of [SUBJECT, PREDICATE, GRAPH]) {
    const part = parts[position];
    if (
      !part ||
      part.kind === 'default' ||
      part.kind === 'iri' ||
      (part.kind === 'blank' && position !== PREDICATE)
    )
      continue;
    diagnostics.warn(
      places[position],
      () => `A triple is left out, since ${describeValue(part)} cannot be ${ROLES[position]}.`,
    );
  }
}

/** The quad of some parts. As SPARQL says, there is none if one is unbound or misplaced. */
export function quadOf(
  parts: readonly Filled[],
  template: QuadTemplate,
  diagnostics: Diagnostics,
): Quad | undefined {
  const [triple, graph] = [asTriple(parts), parts[3]];
  if (triple && graph && (graph.kind === 'default' || isResource(graph)))
    return { subject: triple.subject, predicate: triple.predicate, object: triple.object, graph };
  if (diagnostics.warns) warnOfMisfit(parts, template, diagnostics);
  return undefined;
}

/** What slots stand for, one row after another. */
export class RowFiller {
  readonly #values: ValueRows['values'];
  readonly #width: number;
  readonly #blanks = new Map<string, Value>();
  #base = 0;

  constructor({ count, values }: ValueRows) {
    this.#values = values;
    this.#width = values.length / count;
  }

  filled(slot: Slot): Filled {
    if (typeof slot === 'number') return this.#values[this.#base + slot];
    if (slot.kind === 'fresh') {
      if (!this.#blanks.has(slot.label)) this.#blanks.set(slot.label, blank());
      return this.#blanks.get(slot.label);
    }
    if (slot.kind === 'nested') {
      const value = asTriple(slot.parts.map((part) => this.filled(part)));
      return value && toValue({ kind: 'triple', value });
    }
    // A template serves again, so no caller may get a constant that it could change.
    return slot.kind !== 'default' && typeof slot.value === 'object' ? toValue(slot) : Object.freeze(slot);
  }

  nextRow(): void {
    this.#base += this.#width;
    if (this.#blanks.size > 0) this.#blanks.clear();
  }
}

/** The template's quads for each row. */
export function* fill(template: Template, rows: ValueRows, diagnostics: Diagnostics): Generator<Quad> {
  const filler = new RowFiller(rows);
  for (let row = 0; row < rows.count; row++, filler.nextRow()) {
    for (const each of template) {
      const quad = quadOf(
        each.slots.map((slot) => filler.filled(slot)),
        each,
        diagnostics,
      );
      if (quad) yield quad;
    }
  }
}
