import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import type { ReadOptions } from '../../../src/format/read.ts';
import { cut } from '../../format/documents.ts';
import { cellsOf, parseByModel, rowsIn } from '../../format/table-model.ts';
import { attempt, isRefusal, type Target } from '../target.ts';

const NAMES = ['first', 'second', 'third'];
const HEADER = Buffer.from(`${NAMES.join()}\n`);

/** Reads a table whole and in small pieces, which must agree. */
async function readEitherWay(table: Buffer, options: Partial<ReadOptions>) {
  const outcomes = [];
  for (const source of [table, cut(table, [1, 2, 7 + (table.length >> 3)])]) {
    const skipped: number[] = [];
    const rows = await attempt(() =>
      rowsIn(source, { ...options, onSkip: ({ line }) => skipped.push(line) }),
    );
    if (isRefusal(rows)) assert.match(rows.code, /^(?:SYNTAX|LIMIT)$/);
    outcomes.push({
      rows: isRefusal(rows) ? undefined : rows,
      line: isRefusal(rows) ? rows.line : undefined,
      skipped,
    });
  }
  assert.deepEqual(outcomes[1], outcomes[0]);
  return outcomes[0];
}

export const tableTarget = (): Target => ({
  samples: [
    '1,Ada,London\r\n2,"Turing, Alan","a ""b""\nc"\r\n,,\r\n3,5" pipe,é\r',
    'Report;;\n\nid;name;price\n1;Tea;1,5\n2;"a;b";2,5\n',
    'sep=\t\nid\tname\n1\t"Weird Al" Y\n2\t"a\tb"\n',
    'a,"b\n,c",d\n\n"",,x,\n',
  ],
  words: [
    '"',
    '""',
    ',',
    ';',
    '\t',
    '|',
    '\r',
    '\n',
    '\r\n',
    ',"',
    '",',
    '"\n',
    ' ',
    '\ufeff',
    'sep=',
    '#',
    '1',
  ],
  async check(input) {
    const table = Buffer.concat([HEADER, input]);
    await readEitherWay(table, { format: input.length % 2 ? 'csv' : 'tsv', lenient: true });
    await attempt(() => rowsIn(input, { format: input.length % 3 ? 'csv' : 'tsv', lenient: true }));
    const settled = { delimiter: ',', headerLine: 1 };
    const strict = await readEitherWay(table, settled);
    if (!isUtf8(input)) {
      assert.equal(strict.rows, undefined);
      return false;
    }
    const rows = parseByModel(table.toString()).slice(1);
    const isBlank = (cells: string[]): boolean => cells.join('').trim() === '';
    const fits = ({ cells }: (typeof rows)[number]): boolean =>
      cells !== undefined &&
      (isBlank(cells) || (cells.length >= NAMES.length && isBlank(cells.slice(NAMES.length))));
    const good = cellsOf(
      NAMES,
      rows.filter(fits).map(({ cells = [] }) => cells),
    );
    const badLines = rows.filter((row) => !fits(row)).map(({ line }) => line);
    assert.deepEqual(strict.rows, badLines.length > 0 ? undefined : good);
    // The model stops at a broken quote.
    const { rows: kept = [], skipped } = await readEitherWay(table, { ...settled, lenient: true });
    const isWhole = rows.every(({ cells }) => cells);
    assert.deepEqual(isWhole ? kept : kept.slice(0, good.length), good);
    assert.deepEqual(isWhole ? skipped : skipped.slice(0, badLines.length), badLines);
    return badLines.length === 0;
  },
});
