/** Runs a request on an engine, and says how its answer differs from the reference's. */
import { groupBy } from '../reference/lists.ts';
import type { Expected } from '../reference/requests.ts';
import { isNewBlank, keyOfQuad, keyOfRow, type Quad, type Row, type Term } from '../reference/terms.ts';
import type { LoadedEngine, Run } from './engine.ts';

export interface Difference {
  /** Shrinking keeps to one kind, so that it does not drift from a wrong answer to an invalid request. */
  readonly kind: string;
  readonly detail: string;
}

const SHOWN_LINES = 20;

export function excerpt(title: string, lines: readonly string[]): string {
  const shown = lines.slice(0, SHOWN_LINES).map((line) => line || '(the empty row)');
  if (lines.length > SHOWN_LINES) shown.push(`and ${lines.length - SHOWN_LINES} more`);
  return lines.length > 0 ? `${title}:\n${shown.map((line) => `  ${line}\n`).join('')}` : '';
}

/** The difference of two bags. */
function without(lines: readonly string[], others: readonly string[]): string[] {
  const left = groupBy(others, (line) => line);
  return lines.filter((line) => left.get(line)?.pop() === undefined);
}

function compareBags(
  kind: string,
  expected: readonly string[],
  actual: readonly string[],
): Difference | undefined {
  const detail = excerpt('Missing', without(expected, actual)) + excerpt('Extra', without(actual, expected));
  return detail ? { kind, detail } : undefined;
}

/** Each row must be one of those that have the rank of its position. */
function compareRows(
  { ranked, offset, limit }: Extract<Expected, { form: 'select' }>,
  rows: readonly Row[],
): Difference | undefined {
  const lines = ranked.map(({ row }) => keyOfRow(row));
  const actual = rows.map(keyOfRow);
  const expected = lines.slice(offset, offset + limit);
  const withRank = (line: string, at: number): string => `${ranked[at]?.rank} ${line}`;
  const misplaced = without(
    actual.map((line, at) => withRank(line, offset + at)),
    lines.map(withRank),
  );
  if (actual.length === expected.length && misplaced.length === 0) return undefined;
  return (
    compareBags('rows', expected, actual) ?? {
      kind: 'order',
      detail: excerpt('Expected', expected) + excerpt('Actual', actual),
    }
  );
}

const newBlanksOf = (term: Term): Term[] =>
  term.kind === 'triple' ? [term.subject, term.object].flatMap(newBlanksOf) : [term].filter(isNewBlank);

/** A line for each quad, without the labels of new blank nodes, and one for each such node with all its quads. */
function linesOf(quads: readonly Quad[]): string[] {
  const hasNewBlank = ({ subject, object }: Quad): boolean =>
    newBlanksOf(subject).length + newBlanksOf(object).length > 0;
  const described = quads.filter(hasNewBlank).map((quad) => {
    const blanks = [quad.subject, quad.object].flatMap(newBlanksOf).map(({ key }) => key);
    const lineFor = (self?: string): string =>
      keyOfQuad(quad)
        .split(' ')
        .map((word) => (word === self ? '[self]' : blanks.includes(word) ? '[]' : word))
        .join(' ');
    return { blanks, lineFor };
  });
  const uses = described.flatMap(({ blanks, lineFor }) => blanks.map((key) => ({ key, line: lineFor(key) })));
  const nodes = [...groupBy(uses, ({ key }) => key).values()].map(
    (all) =>
      `a node with ${all
        .map(({ line }) => line)
        .sort()
        .join(' . ')}`,
  );
  return [
    ...quads.filter((quad) => !hasNewBlank(quad)).map(keyOfQuad),
    ...described.map(({ lineFor }) => lineFor()),
    ...nodes,
  ];
}

const compareValues = (kind: string, expected: string, actual: string): Difference | undefined =>
  expected === actual ? undefined : { kind, detail: `Expected ${expected}, but got ${actual}\n` };

async function compareUpdate(
  { quads, changes }: Extract<Expected, { form: 'update' }>,
  engine: LoadedEngine,
  run: Run,
) {
  const counts = ({ added, deleted }: NonNullable<typeof changes>): string =>
    `${added} added and ${deleted} deleted`;
  const difference = changes
    ? compareValues('changes', counts(changes), counts((await engine.update(run)) ?? changes))
    : compareValues(
        'failure',
        'a failure',
        await engine.update(run).then(
          () => 'none',
          () => 'a failure',
        ),
      );
  return compareBags('quads', linesOf(quads), linesOf(await engine.quads())) ?? difference;
}

async function compareAnswer(
  expected: Expected,
  engine: LoadedEngine,
  run: Run,
): Promise<Difference | undefined> {
  switch (expected.form) {
    case 'select':
      return compareRows(expected, await engine.select(run));
    case 'ask':
      return compareValues('rows', String(expected.answer), String(await engine.ask(run)));
    case 'construct':
      return compareBags('quads', linesOf(expected.quads), linesOf(await engine.construct(run)));
    case 'update':
      return compareUpdate(expected, engine, run);
  }
}

export async function judge(
  expected: Expected,
  engine: LoadedEngine,
  run: Run,
): Promise<Difference | undefined> {
  try {
    return await compareAnswer(expected, engine, run);
  } catch (error) {
    const gist = String(error).split('\n')[0].replace(/\d+/g, '#').slice(0, 100);
    return { kind: `throws ${gist}`, detail: `${error instanceof Error ? error.stack : error}\n` };
  }
}
