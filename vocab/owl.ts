import { type Vocabulary, vocabulary } from './namespace.ts';

// biome-ignore format: the terms of @vocabulary/owl, several to a line.
const NAMES = [
  'AllDifferent', 'AllDisjointClasses', 'AllDisjointProperties', 'Annotation', 'AnnotationProperty',
  'AsymmetricProperty', 'Axiom', 'Class', 'DataRange', 'DatatypeProperty', 'DeprecatedClass',
  'DeprecatedProperty', 'FunctionalProperty', 'InverseFunctionalProperty', 'IrreflexiveProperty',
  'NamedIndividual', 'NegativePropertyAssertion', 'Nothing', 'ObjectProperty', 'Ontology', 'OntologyProperty',
  'ReflexiveProperty', 'Restriction', 'SymmetricProperty', 'Thing', 'TransitiveProperty', 'allValuesFrom',
  'annotatedProperty', 'annotatedSource', 'annotatedTarget', 'assertionProperty', 'backwardCompatibleWith',
  'bottomDataProperty', 'bottomObjectProperty', 'cardinality', 'complementOf', 'datatypeComplementOf',
  'deprecated', 'differentFrom', 'disjointUnionOf', 'disjointWith', 'distinctMembers', 'equivalentClass',
  'equivalentProperty', 'hasKey', 'hasSelf', 'hasValue', 'imports', 'incompatibleWith', 'intersectionOf',
  'inverseOf', 'maxCardinality', 'maxQualifiedCardinality', 'members', 'minCardinality',
  'minQualifiedCardinality', 'onClass', 'onDataRange', 'onDatatype', 'onProperties', 'onProperty', 'oneOf',
  'priorVersion', 'propertyChainAxiom', 'propertyDisjointWith', 'qualifiedCardinality', 'sameAs',
  'someValuesFrom', 'sourceIndividual', 'targetIndividual', 'targetValue', 'topDataProperty',
  'topObjectProperty', 'unionOf', 'versionIRI', 'versionInfo', 'withRestrictions',
] as const;

/** The OWL 2 vocabulary, such as `owl.sameAs`. */
export const owl: Vocabulary<(typeof NAMES)[number]> = vocabulary('http://www.w3.org/2002/07/owl#', NAMES);
