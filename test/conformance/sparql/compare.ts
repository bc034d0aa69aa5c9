/** Decides whether an answer is the expected one. */
import { formatValue, type Row, type Value } from '../../../src/index.ts';
import { type Answer, distinct, formatRow, type Table } from './answer.ts';
import { numberOf } from './numbers.ts';
import type { Outline } from './outline.ts';

export interface Rules {
  /** The terms of the data and the query. An expected number that is none of them may be spelled otherwise. */
  readonly given: readonly Value[];
  readonly order?: Outline['order'];
  /** A row may come fewer times than expected, but at least once. */
  readonly isLax?: boolean;
}

/** A row as what must be equal in any match, and the terms that need a closer look. */
interface Shape {
  readonly key: string;
  readonly blanks: readonly string[];
  readonly numbers: readonly string[];
}

function leavesOf(value: Value): Value[] {
  if (value.kind !== 'triple') return [value];
  const { subject, predicate, object } = value.value;
  return [subject, predicate, object].flatMap(leavesOf);
}

function keyOf(leaf: Value): string {
  const number = numberOf(leaf);
  if (number) return `${number.amount}^^${number.datatype}`;
  return leaf.kind === 'blank' ? '_' : formatValue(leaf);
}

function shapeOf(row: Row): Shape {
  const names = Object.keys(row).sort();
  const leaves = names.flatMap((name) => leavesOf(row[name]));
  return {
    key: JSON.stringify(names.map((name) => [name, leavesOf(row[name]).map(keyOf)])),
    blanks: leaves.flatMap((leaf) => (leaf.kind === 'blank' ? [leaf.value] : [])),
    numbers: leaves.filter(numberOf).map((leaf) => formatValue(leaf)),
  };
}

type Renaming = ReadonlyMap<string, string>;

/** The renaming that also takes each of `from` to its counterpart in `to`, if it stays one to one. */
function extended(renaming: Renaming, from: readonly string[], to: readonly string[]): Renaming | undefined {
  const wider = new Map(renaming);
  for (const [at, label] of from.entries()) {
    if (wider.has(label) ? wider.get(label) !== to[at] : [...wider.values()].includes(to[at]))
      return undefined;
    wider.set(label, to[at]);
  }
  return wider;
}

type Fits = (expected: number, actual: number) => boolean;

/** Whether the rows can be paired so that each pair fits, under one renaming of blank nodes. */
function canPair(expected: readonly Shape[], actual: readonly Shape[], fits: Fits): boolean {
  const taken = new Set<number>();
  function pairFrom(at: number, renaming: Renaming): boolean {
    if (at === expected.length) return true;
    const tried = new Set<string>();
    for (const [candidate, shape] of actual.entries()) {
      if (taken.has(candidate) || !fits(at, candidate)) continue;
      const identity = JSON.stringify(shape);
      if (tried.has(identity)) continue;
      tried.add(identity);
      const wider = extended(renaming, expected[at].blanks, shape.blanks);
      taken.add(candidate);
      if (wider && pairFrom(at + 1, wider)) return true;
      taken.delete(candidate);
    }
    return false;
  }
  return expected.length === actual.length && pairFrom(0, new Map());
}

function countsOf({ rows }: Table): number[] {
  const counts = new Map<string, number>();
  for (const line of rows.map(formatRow)) counts.set(line, (counts.get(line) ?? 0) + 1);
  return [...counts.values()];
}

function differenceInRows(expected: Table, actual: Table, rules: Rules): string | undefined {
  const given = new Set(rules.given.flatMap(leavesOf).map((leaf) => formatValue(leaf)));
  const [wanted, found] = [expected, actual].map((table) => (rules.isLax ? distinct(table) : table).rows);
  if (wanted.length !== found.length) return `Expected ${wanted.length} rows, but got ${found.length}.`;
  const [wantedShapes, foundShapes] = [wanted, found].map((rows) => rows.map(shapeOf));
  const [wantedCounts, foundCounts] = [expected, actual].map(countsOf);
  const fits: Fits = (a, b) =>
    wantedShapes[a].key === foundShapes[b].key &&
    wantedShapes[a].numbers.every((text, at) => !given.has(text) || text === foundShapes[b].numbers[at]) &&
    (!rules.isLax || foundCounts[b] <= wantedCounts[a]);
  const missing = wanted.find((_, a) => !found.some((_, b) => fits(a, b)));
  if (missing) return `No row matches ${formatRow(missing)}.`;
  return canPair(wantedShapes, foundShapes, fits) ? undefined : 'The rows differ in repeats or blank nodes.';
}

/** What two rows share if they may stand in the same place. */
function placeOf(row: Row, keys: readonly string[]): string {
  const parts: string[] = [];
  for (const key of keys) {
    const leaves = row[key] ? leavesOf(row[key]) : [];
    parts.push(leaves.map((leaf) => numberOf(leaf)?.amount ?? keyOf(leaf)).join(' '));
    // Blank nodes have no set order among themselves, so later keys decide nothing.
    if (leaves.some(({ kind }) => kind === 'blank')) break;
  }
  return JSON.stringify(parts);
}

function differenceInOrder(expected: Table, actual: Table, { order, isLax }: Rules): string | undefined {
  if (!order || expected.isUnordered) return undefined;
  const keys = order.filter((key): key is string => key !== undefined && expected.variables.includes(key));
  const [wanted, found] = [expected, actual].map((table) =>
    // Ties cannot be told where a key is not in the answer, so there the order must be just as expected.
    (isLax ? distinct(table) : table).rows.map((row) =>
      keys.length === order.length ? placeOf(row, keys) : shapeOf(row).key,
    ),
  );
  const at = wanted.findIndex((place, index) => place !== found[index]);
  return at < 0 ? undefined : `The order differs at row ${at + 1}.`;
}

/** The first difference in words, or `undefined` if the answer is right. */
export function differenceOf(expected: Answer, actual: Answer, rules: Rules): string | undefined {
  if (typeof expected === 'boolean' || typeof actual === 'boolean') {
    const [wanted, found] = [expected, actual].map((answer) =>
      typeof answer === 'boolean' ? answer : 'rows',
    );
    return wanted === found ? undefined : `Expected ${wanted}, but got ${found}.`;
  }
  const [wanted, found] = [expected, actual].map(({ variables }) => variables.toSorted().join(' '));
  if (wanted !== found) return `Expected the variables (${wanted}), but got (${found}).`;
  return differenceInRows(expected, actual, rules) ?? differenceInOrder(expected, actual, rules);
}
