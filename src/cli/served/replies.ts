/** The JSON that a server answers with. Nothing in it is used before its shape is checked. */
import type { CheckReport, QueryWarning, Stats, WriteResult } from '../../index.ts';
import type { Compaction } from '../../server/common/compaction.ts';
import type { Commit, Retention, VersionStats } from '../../server/common/history.ts';
import type { IndexesJson } from '../../transfer/index-json.ts';
import { iriProblem } from '../../value/iri.ts';
import { isPrefixName, type Prefixes } from '../../value/prefix.ts';

export interface Info {
  readonly readOnly: boolean;
  /** The version that the parameter `at` named. */
  readonly at?: number;
  readonly stats?: Stats | VersionStats;
  readonly prefixes: Prefixes;
}

type Members = Readonly<Record<string, unknown>>;

/** Past the end of any text that a parser takes. */
const MAX_PLACE = 2 ** 25;

export function isObject(json: unknown): json is Members {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}

function hasCounts(json: unknown, names: string): json is Members {
  return isObject(json) && names.split(' ').every((name) => Number.isSafeInteger(json[name]));
}

function isKeep(json: unknown): boolean {
  if (!isObject(json)) return json === 'all' || json === 'none';
  return 'versions' in json ? hasCounts(json, 'versions') : typeof json.ms === 'number';
}

function isStats(json: unknown): json is Stats {
  const parts = 'quadIndexes orderIndex hashIndex values largeValues log replaced';
  return (
    hasCounts(json, 'quads graphs predicates values version formatVersion') &&
    (json.diskBytes === undefined || hasCounts(json, 'diskBytes')) &&
    (json.history === undefined || (hasCounts(json.history, 'oldest') && isKeep(json.history.keep))) &&
    (json.space === undefined || hasCounts(json.space, parts))
  );
}

function isPrefix([name, namespace]: [string, unknown]): boolean {
  return isPrefixName(name) && typeof namespace === 'string' && !iriProblem(namespace);
}

export function isInfo(json: unknown): json is Info {
  if (!isObject(json) || typeof json.readOnly !== 'boolean') return false;
  const isOfVersion = hasCounts(json, 'at') && hasCounts(json.stats, 'quads graphs predicates version');
  if (json.stats !== undefined && !isOfVersion && !isStats(json.stats)) return false;
  return isObject(json.prefixes) && Object.entries(json.prefixes).every(isPrefix);
}

export function isCheckReport(json: unknown): json is CheckReport {
  if (!hasCounts(json, 'quads values pages') || typeof json.ok !== 'boolean') return false;
  return Array.isArray(json.problems) && json.problems.every((problem) => typeof problem === 'string');
}

export function isCompaction(json: unknown): json is Compaction {
  if (!isObject(json)) return false;
  const { before, after, notFound = [] } = json;
  return (
    isStats(before) &&
    isStats(after) &&
    Array.isArray(notFound) &&
    notFound.every((each) => typeof each === 'string')
  );
}

export function isWriteResult(json: unknown): json is WriteResult & { readonly warnings?: unknown } {
  return hasCounts(json, 'added deleted');
}

export function isPutResult(json: unknown): json is WriteResult & { readonly size: number } {
  return hasCounts(json, 'added deleted size');
}

export function isRetention(json: unknown): json is Retention {
  return hasCounts(json, 'oldest version') && isKeep(json.keep);
}

export function isTag(json: unknown): json is { readonly version: number } {
  return hasCounts(json, 'version');
}

export function isTags(json: unknown): json is Record<string, number> {
  return isObject(json) && Object.values(json).every(Number.isSafeInteger);
}

function isIri(json: unknown): boolean {
  return typeof json === 'string' && !iriProblem(json);
}

function isTextIndex(json: unknown): boolean {
  if (!isObject(json)) return false;
  const { predicates = [], language = '' } = json;
  return Array.isArray(predicates) && predicates.every(isIri) && typeof language === 'string';
}

function isVectorIndex(json: unknown): boolean {
  return hasCounts(json, 'dimensions') && isIri(json.predicate) && typeof json.metric === 'string';
}

export function isIndexes(json: unknown): json is IndexesJson {
  if (!isObject(json) || !isObject(json.text) || !isObject(json.vectors)) return false;
  return Object.values(json.text).every(isTextIndex) && Object.values(json.vectors).every(isVectorIndex);
}

export function areSpans(json: unknown): boolean {
  return Array.isArray(json) && json.every((span) => hasCounts(span, 'start end'));
}

/** The commit on a line of `/log`, if that is what it holds. */
export function commitIn(line: string): Commit | undefined {
  let json: unknown;
  try {
    json = JSON.parse(line.replace(/,$/, ''));
  } catch {
    return undefined;
  }
  if (!hasCounts(json, 'version added deleted')) return undefined;
  const { message = '', author = '', tags = [] } = json;
  const time = new Date(String(json.time));
  const isText = Array.isArray(tags) && [message, author, ...tags].every((text) => typeof text === 'string');
  return isText && !Number.isNaN(time.getTime()) ? ({ ...json, time } as Commit) : undefined;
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
