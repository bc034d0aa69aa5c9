/** Compares two evaluators on a query, and reports a disagreement in its simplest form. */
import { messageOf } from '../../../src/errors.ts';
import { PROLOGUE } from './data.ts';
import type { Pair } from './engines.ts';
import type { Select } from './patterns.ts';
import { render, simplifications } from './text.ts';

type OpenPair = (trig: string) => Promise<Pair>;

interface Disagreement {
  /** Shrinking keeps to one kind, so that it does not drift from a wrong answer to an invalid query. */
  readonly kind: 'rows' | 'order' | 'expected throws' | 'actual throws';
  readonly detail: string;
}

const SHOWN_LINES = 40;
const SHRINKING_MS = 3000;

function excerpt(lines: readonly string[]): string {
  const shown = lines.slice(0, SHOWN_LINES).map((line) => `  ${line || '(empty row)'}\n`);
  return shown.join('') + (lines.length > SHOWN_LINES ? `  and ${lines.length - SHOWN_LINES} more\n` : '');
}

/** The difference of two multisets. */
function without(lines: readonly string[], others: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const line of others) counts.set(line, (counts.get(line) ?? 0) + 1);
  return lines.filter((line) => {
    const left = counts.get(line) ?? 0;
    counts.set(line, left - 1);
    return left <= 0;
  });
}

async function disagreementOn(pair: Pair, { text, isOrdered }: Select): Promise<Disagreement | undefined> {
  const answers: string[][] = [];
  for (const side of ['expected', 'actual'] as const) {
    try {
      answers.push(await pair[side](PROLOGUE + render(text)));
    } catch (error) {
      return { kind: `${side} throws`, detail: (error instanceof Error && error.stack) || messageOf(error) };
    }
  }
  const [expected, actual] = answers;
  const [missing, extra] = [without(expected, actual), without(actual, expected)];
  if (missing.length + extra.length > 0)
    return { kind: 'rows', detail: `Missing:\n${excerpt(missing)}Extra:\n${excerpt(extra)}` };
  if (!isOrdered || expected.every((line, at) => line === actual[at])) return undefined;
  return { kind: 'order', detail: `Expected:\n${excerpt(expected)}Actual:\n${excerpt(actual)}` };
}

async function withPair<T>(
  open: OpenPair,
  data: readonly string[],
  use: (pair: Pair) => Promise<T>,
): Promise<T> {
  const pair = await open(PROLOGUE + data.join('\n'));
  return use(pair).finally(pair.close);
}

/** The data less one stretch, the longest stretches first. */
function* subsets(data: readonly string[]): Generator<readonly string[]> {
  for (let size = Math.ceil(data.length / 2); size > 0; size >>= 1)
    for (let at = 0; at < data.length; at += size) yield data.toSpliced(at, size);
}

/** Takes simpler candidates for as long as one fails and time is left. */
async function shrink<T>(
  start: T,
  simpler: (item: T) => Iterable<T>,
  fails: (item: T) => Promise<boolean>,
): Promise<T> {
  const deadline = performance.now() + SHRINKING_MS;
  async function from(item: T): Promise<T> {
    for (const candidate of simpler(item)) {
      if (performance.now() > deadline) break;
      if (await fails(candidate)) return from(candidate);
    }
    return item;
  }
  return from(start);
}

/** A report on the first query that the two evaluators disagree on, if there is one. */
export function firstDisagreement(
  open: OpenPair,
  data: readonly string[],
  queries: readonly Select[],
): Promise<string | undefined> {
  return withPair(open, data, async (pair) => {
    for (const query of queries) {
      const found = await disagreementOn(pair, query);
      if (!found) continue;
      const text = await shrink(
        query.text,
        simplifications,
        async (text) => (await disagreementOn(pair, { ...query, text }))?.kind === found.kind,
      );
      const on = (subset: readonly string[]) =>
        withPair(open, subset, (smaller) => disagreementOn(smaller, { ...query, text }));
      const least = await shrink(data, subsets, async (subset) => (await on(subset))?.kind === found.kind);
      const { kind, detail } = (await on(least)) ?? found;
      return `(${kind})\nData:\n${excerpt(least)}Query:\n  ${render(text)}\n${detail}`;
    }
    return undefined;
  });
}
