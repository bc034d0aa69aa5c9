import { type Vocabulary, vocabulary } from './namespace.ts';

// biome-ignore format: the terms of @vocabulary/skos, several to a line.
const NAMES = [
  'Collection', 'Concept', 'ConceptScheme', 'OrderedCollection', 'altLabel', 'broadMatch', 'broader',
  'broaderTransitive', 'changeNote', 'closeMatch', 'definition', 'editorialNote', 'exactMatch', 'example',
  'hasTopConcept', 'hiddenLabel', 'historyNote', 'inScheme', 'mappingRelation', 'member', 'memberList',
  'narrowMatch', 'narrower', 'narrowerTransitive', 'notation', 'note', 'prefLabel', 'related', 'relatedMatch',
  'scopeNote', 'semanticRelation', 'topConceptOf',
] as const;

/** The Simple Knowledge Organization System, such as `skos.prefLabel`. */
export const skos: Vocabulary<(typeof NAMES)[number]> = vocabulary(
  'http://www.w3.org/2004/02/skos/core#',
  NAMES,
);
