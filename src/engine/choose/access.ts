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
import { has } from '../variable-set.ts';
import type { Demand } from './line.ts';
import type { SizedPattern } from './statistics.ts';

function accessFor(
  { shape, graphIsNarrow }: SizedPattern,
  known: readonly boolean[],
  bound: readonly boolean[],
  sortBy: Variable | undefined,
): Access {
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
    if (id !== NO_ID && column >= length && !holdsAlways) checks.push({ kind: 'constant', column, position });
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

const TRIPLE_INDEXES = ['spog', 'psog', 'posg', 'ospg'] as const;

/** How many of an index's first columns hold its prefix and the wanted positions. */
function spanOf({ index, length }: Access, wanted: readonly boolean[]): number {
  return Math.max(length, LAYOUT[index].findLastIndex((position) => wanted[position]) + 1);
}

/** Of the indexes that serve as well as one, that in which rows with the same wanted ids are neighbours soonest. */
function mostCollapsing(first: Access, known: readonly boolean[], wanted: readonly boolean[]): Access {
  let best = first;
  for (const index of first.index === 'gspo' ? [] : TRIPLE_INDEXES) {
    const access = accessTo(index, known);
    if (access.length === best.length && spanOf(access, wanted) < spanOf(best, wanted)) best = access;
  }
  return best;
}

/** `bound` says which positions have a variable that the rows bind. */
export function wayFor(
  counts: Counts,
  pattern: SizedPattern,
  bound: readonly boolean[],
  demand: Demand,
): Way {
  const { shape } = pattern;
  const known = shape.constants.map((id, position) => id !== NO_ID || bound[position]);
  const first = accessFor(pattern, known, bound, demand.sortBy);
  if (demand.repeats === 'matter')
    return {
      index: first.index,
      length: first.length,
      bound,
      checks: checksFor(counts, shape, bound, first),
      span: 4,
      probedSpan: 4,
    };
  const wanted = shape.variables.map(
    (variable, position) => variable !== undefined && !bound[position] && has(demand.variables, variable),
  );
  const { index, length } = mostCollapsing(first, known, wanted);
  const checks = checksFor(counts, shape, bound, { index, length });
  // Without named graphs, no triple is there twice.
  const whole = (span: number): number =>
    span === 3 && counts.namedQuadCount === 0 && index !== 'gspo' ? 4 : span;
  const span = whole(spanOf({ index, length }, wanted));
  const checked = checks.map(
    (check) => Math.max(check.column, check.kind === 'column' ? check.other : 0) + 1,
  );
  const probedSpan = shape.merged && demand.repeats === 'counted' ? 4 : whole(Math.max(span, ...checked));
  return { index, length, bound, checks, span, probedSpan };
}
