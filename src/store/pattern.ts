import { describeInput, excerpt, QuadratError } from '../errors.ts';
import type { ValuePattern } from '../storage/indexes/match.ts';
import { type GraphInput, isDefaultGraph, refuseText, toValue, type ValueInput } from '../value/convert.ts';
import { defaultGraph } from '../value/value.ts';

/** Selects quads. A part that is left out matches anything, so without `graph` every graph is searched. */
export interface Pattern {
  readonly subject?: ValueInput;
  readonly predicate?: ValueInput;
  readonly object?: ValueInput;
  readonly graph?: GraphInput;
}

export const PARTS = ['subject', 'predicate', 'object', 'graph'] as const;

function refuse(message: string): never {
  throw new QuadratError('INVALID_ARGUMENT', message);
}

/** A misspelt or undefined part is refused, because taking it as "anything" could delete a whole store. */
export function toValuePattern(pattern: Pattern): ValuePattern {
  if (typeof pattern !== 'object' || pattern === null || Array.isArray(pattern)) {
    refuse(`A pattern is an object such as { subject, predicate }, not ${describeInput(pattern)}.`);
  }
  const isRdfQuad = 'termType' in pattern && pattern.termType === 'Quad';
  const unknown = Object.keys(pattern).find((key) => !(PARTS as readonly string[]).includes(key));
  if (unknown !== undefined && !isRdfQuad) {
    refuse(`A pattern has no part "${excerpt(unknown)}". Its parts are ${PARTS.join(', ')}.`);
  }
  return PARTS.map((name) => {
    if (!(name in pattern)) return undefined;
    const part =
      pattern[name] ?? refuse(`The pattern's ${name} is ${pattern[name]}. To match any, leave it out.`);
    if (name !== 'object') refuseText(part, `The pattern's ${name}`);
    return name === 'graph' && isDefaultGraph(part) ? defaultGraph : toValue(part as ValueInput);
  });
}
