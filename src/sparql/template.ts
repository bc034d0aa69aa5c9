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

/** The template's quads for each row. As SPARQL says, one with an unbound or misplaced part is left out. */
export function* fill(
  template: Template,
  { count, values }: ValueRows,
  diagnostics: Diagnostics,
): Generator<Quad> {
  const width = values.length / count;
  const blanks = new Map<string, Value>();
  let base = 0;

  function filled(slot: Slot): Filled {
    if (typeof slot === 'number') return values[base + slot];
    if (slot.kind === 'fresh') {
      if (!blanks.has(slot.label)) blanks.set(slot.label, blank());
      return blanks.get(slot.label);
    }
    if (slot.kind === 'nested') {
      const value = asTriple(slot.parts.map(filled));
      return value && toValue({ kind: 'triple', value });
    }
    // A template serves again, so no caller may get a constant that it could change.
    return slot.kind !== 'default' && typeof slot.value === 'object' ? toValue(slot) : Object.freeze(slot);
  }

  for (let row = 0; row < count; row++, base += width) {
    for (const quad of template) {
      const parts = quad.slots.map(filled);
      const [triple, graph] = [asTriple(parts), parts[3]];
      if (triple && graph && (graph.kind === 'default' || isResource(graph))) yield { ...triple, graph };
      else if (diagnostics.warns) warnOfMisfit(parts, quad, diagnostics);
    }
    if (blanks.size > 0) blanks.clear();
  }
}
