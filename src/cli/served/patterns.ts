/** Patterns of quads as SPARQL, for a store that is reached through a server. */
import { defaultGraph, type Quad, type Row, type Value } from '../../index.ts';

/** The parts that the pattern gives are bound to their variables, so no term is ever read as SPARQL. */
export function queryOfPattern(
  { graph, ...triple }: Partial<Quad>,
  projection: string,
): { text: string; bindings: Record<string, Value> } {
  const [unnamed, named] = [
    '{ ?subject ?predicate ?object }',
    '{ GRAPH ?graph { ?subject ?predicate ?object } }',
  ];
  if (graph?.kind === 'default') return { text: `SELECT ${projection} ${unnamed}`, bindings: triple };
  if (graph) return { text: `SELECT ${projection} ${named}`, bindings: { ...triple, graph } };
  return { text: `SELECT ${projection} { ${unnamed} UNION ${named} }`, bindings: triple };
}

/** The quad of a row that answers `SELECT *` for the pattern. */
export function quadOfRow(row: Row, pattern: Partial<Quad>): Quad {
  return { graph: defaultGraph, ...row, ...pattern } as Quad;
}
