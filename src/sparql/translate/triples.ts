/** Spells out the shorthands of a basic graph pattern or a template: lists, `[ ]`, reifiers and annotations. */
import type {
  BasicGraphPattern,
  GraphNode,
  Path,
  Term,
  TermIri,
  TermTriple,
  TermVariable,
  TripleCollection,
  TripleNesting,
} from '@traqula/rules-sparql-1-2';

export interface FlatTriple {
  readonly subject: Term;
  readonly predicate: TermVariable | Path;
  readonly object: Term;
}

const REIFIES = {
  type: 'term',
  subType: 'namedNode',
  value: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies',
} as TermIri;

function reification(reifier: Term, triple: FlatTriple): FlatTriple {
  return {
    subject: reifier,
    predicate: REIFIES,
    object: { ...triple, type: 'term', subType: 'triple', loc: reifier.loc } as TermTriple,
  };
}

function termOf(node: GraphNode, into: FlatTriple[]): Term {
  if (node.type !== 'tripleCollection') return node;
  addCollection(node, into);
  return node.identifier;
}

function partsOf({ subject, predicate, object }: TripleNesting, into: FlatTriple[]): FlatTriple {
  return { subject: termOf(subject, into), predicate, object: termOf(object, into) };
}

function addCollection(collection: TripleCollection, into: FlatTriple[]): void {
  for (const triple of collection.triples) {
    if (collection.subType === 'reifiedTriple')
      into.push(reification(collection.identifier, partsOf(triple, into)));
    else addTriple(triple, into);
  }
}

function addTriple(triple: TripleNesting, into: FlatTriple[]): void {
  const nested: FlatTriple[] = [];
  const flat = partsOf(triple, nested);
  into.push(flat);
  for (const each of nested) into.push(each);
  let lastReifier: Term | undefined;
  for (const annotation of triple.annotations ?? []) {
    const reifier = 'val' in annotation ? annotation.val : annotation.identifier;
    if (reifier !== lastReifier) into.push(reification(reifier, flat));
    lastReifier = reifier;
    if (!('val' in annotation)) addCollection(annotation, into);
  }
}

export function flattenTriples(triples: BasicGraphPattern): FlatTriple[] {
  const flat: FlatTriple[] = [];
  for (const item of triples) {
    if (item.type === 'triple') addTriple(item, flat);
    else addCollection(item, flat);
  }
  return flat;
}
