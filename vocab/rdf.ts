import { type Vocabulary, vocabulary } from './namespace.ts';

// biome-ignore format: the terms of @vocabulary/rdf, several to a line.
const NAMES = [
  'Alt', 'Bag', 'CompoundLiteral', 'HTML', 'JSON', 'List', 'PlainLiteral', 'Property', 'Seq', 'Statement',
  'XMLLiteral', 'direction', 'first', 'langString', 'language', 'nil', 'object', 'predicate', 'rest',
  'subject', 'type', 'value',
] as const;

/** The RDF vocabulary, such as `rdf.type`. */
export const rdf: Vocabulary<(typeof NAMES)[number]> = vocabulary(
  'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  NAMES,
);
