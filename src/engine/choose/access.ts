/** Which index serves a pattern, and what is then left to test. */
import {
  type Access,
  accessTo,
  columnsOf,
  GRAPH,
  LAYOUT,
  OBJECT,
  PREDICATE,
  SUBJECT,
  tripleAccess,
} from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import type { Check, QuadShape, Way } from '../physical.ts';
import type { Variable } from '../plan.ts';
import type { Counts } from '../source/quad-source.ts';
import type { SizedPattern } from './statistics.ts';

function accessFor(
  { shape, graphIsNarrow }: SizedPattern,
  bound: readonly boolean[],
  sortBy?: Variable,
): Access {
  const known = shape.constants.map((id, position) => id !== NO_ID || bound[position]);
  const inNamedGraphs = shape.graphs === 'named' || shape.constants[GRAPH] > DEFAULT_GRAPH_ID;
  if (inNamedGraphs && !known[SUBJECT] && !known[OBJECT] && !shape.merged) {
    if (!known[PREDICATE] || bound[GRAPH] || (graphIsNarrow && !bound[PREDICATE]))
      return accessTo('gspo', known);
  }
  // Where there is a choice, constants come first: then all the probes fall in one short stretch.
  if (known[PREDICATE] && bound[SUBJECT] && shape.constants[OBJECT] !== NO_ID) return accessTo('posg', known);
  if (sortBy !== undefined && !known[SUBJECT] && !known[OBJECT]) {
    if (sortBy === shape.variables[OBJECT]) return accessTo(known[PREDICATE] ? 'posg' : 'ospg', known);
    if (sortBy === shape.variables[PREDICATE]) return accessTo('psog', known);
  }
  return tripleAccess(known);
}

function checksFor(
  counts: Counts,
  shape: QuadShape,
  bound: readonly boolean[],
  { index, length }: Access,
): Check[] {
  const { constants, variables, graphs } = shape;
  const columns = columnsOf(index);
  const checks: Check[] = [];
  for (const position of LAYOUT.spog) {
    const [column, id, variable] = [columns[position], constants[position], variables[position]];
    const holdsAlways = position === GRAPH && id === DEFAULT_GRAPH_ID && counts.namedQuadCount === 0;
    if (id !== NO_ID && column >= length && !holdsAlways) checks.push({ kind: 'id', column, id });
    if (variable === undefined) continue;
    const other = columns[variables.indexOf(variable)];
    if (bound[position] && (column >= length || id !== NO_ID))
      checks.push({ kind: 'input', column, variable });
    else if (!bound[position] && other !== column) checks.push({ kind: 'column', column, other });
  }
  if (graphs && !(graphs === 'named' && index === 'gspo'))
    checks.push({ kind: 'graphs', column: columns[GRAPH], graphs });
  return checks;
}

/** `bound` says which positions have a variable that the rows bind. */
export function wayFor(
  counts: Counts,
  pattern: SizedPattern,
  bound: readonly boolean[],
  sortBy?: Variable,
): Way {
  const access = accessFor(pattern, bound, sortBy);
  return {
    index: access.index,
    length: access.length,
    bound,
    checks: checksFor(counts, pattern.shape, bound, access),
  };
}
