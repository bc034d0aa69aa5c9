/** The JSON that a server answers with. Nothing in it is used before its shape is checked. */
import type { CheckReport, QueryWarning, Stats, WriteResult } from '../../index.ts';
import { iriProblem } from '../../value/iri.ts';
import { isPrefixName, type Prefixes } from '../../value/prefix.ts';

export interface Info {
  readonly readOnly: boolean;
  readonly stats: Stats;
  readonly prefixes: Prefixes;
}

export interface Compaction {
  readonly before: Stats;
  readonly after: Stats;
}

type Members = Readonly<Record<string, unknown>>;

/** Past the end of any text that a parser takes. */
const MAX_PLACE = 2 ** 25;

function isObject(json: unknown): json is Members {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}

function hasCounts(json: unknown, names: string): json is Members {
  return isObject(json) && names.split(' ').every((name) => Number.isSafeInteger(json[name]));
}

function isStats(json: unknown): json is Stats {
  const parts = 'quadIndexes orderIndex hashIndex values largeValues log replaced';
  return (
    hasCounts(json, 'quads graphs predicates values version formatVersion') &&
    (json.diskBytes === undefined || hasCounts(json, 'diskBytes')) &&
    (json.space === undefined || hasCounts(json.space, parts))
  );
}

function isPrefix([name, namespace]: [string, unknown]): boolean {
  return isPrefixName(name) && typeof namespace === 'string' && !iriProblem(namespace);
}

export function isInfo(json: unknown): json is Info {
  if (!isObject(json) || typeof json.readOnly !== 'boolean' || !isStats(json.stats)) return false;
  return isObject(json.prefixes) && Object.entries(json.prefixes).every(isPrefix);
}

export function isCheckReport(json: unknown): json is CheckReport {
  if (!hasCounts(json, 'quads values pages') || typeof json.ok !== 'boolean') return false;
  return Array.isArray(json.problems) && json.problems.every((problem) => typeof problem === 'string');
}

export function isCompaction(json: unknown): json is Compaction {
  return isObject(json) && isStats(json.before) && isStats(json.after);
}

export function isWriteResult(json: unknown): json is WriteResult & { readonly warnings?: unknown } {
  return hasCounts(json, 'added deleted');
}

/** The line and column of an error or a warning, if it has them. */
export function placeOf({ line, column }: Members): { line?: number; column?: number } {
  const isPlace = (at: unknown): at is number =>
    typeof at === 'number' && Number.isInteger(at) && at >= 1 && at <= MAX_PLACE;
  return isPlace(line) && isPlace(column) ? { line, column } : {};
}

export function warningsIn(json: unknown): QueryWarning[] {
  const warnings = Array.isArray(json) ? json.filter(isObject) : [];
  return warnings.map((warning) => ({ message: String(warning.message), ...placeOf(warning) }));
}
