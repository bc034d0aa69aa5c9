/** The plainest reading and writing of a table, to hold the reader to. */
import { type ReadOptions, readDocument } from '../../src/format/read.ts';
import { Pacer } from '../../src/pacer.ts';
import { decodeChunk } from '../../src/value/chunk.ts';
import { collect } from './documents.ts';

export const BASE = 'https://example.org/';

/** The cells that are not empty, by the names of their columns. */
export type Cells = Record<string, string>;

/** The rows that the reader finds without a map. */
export async function rowsIn(
  source: Parameters<typeof readDocument>[0],
  options: Partial<ReadOptions> = {},
): Promise<Cells[]> {
  const chunks = await collect(
    readDocument(source, { format: 'csv', base: BASE, pacer: new Pacer(), ...options }),
  );
  const rows = new Map<string, [string, string][]>();
  for (const { subject, predicate, object } of chunks.flatMap(decodeChunk)) {
    const cell: [string, string] = [
      decodeURIComponent(predicate.value.slice(BASE.length)),
      object.value as string,
    ];
    rows.set(subject.value, [...(rows.get(subject.value) ?? []), cell]);
  }
  return Array.from(rows.values(), (cells) => Object.fromEntries(cells));
}

export function cellsOf(names: readonly string[], rows: readonly (readonly string[])[]): Cells[] {
  return rows
    .filter((cells) => cells.some((cell) => cell.trim() !== ''))
    .map((cells) => Object.fromEntries(names.flatMap((name, at) => (cells[at] ? [[name, cells[at]]] : []))));
}

/** As a spreadsheet writes a row. */
export function spell(cells: readonly string[], delimiter: string, quotesAll = false): string {
  const needsQuotes = (cell: string): boolean =>
    quotesAll || cell.includes(delimiter) || /["\r\n]/.test(cell);
  return cells.map((cell) => (needsQuotes(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(delimiter);
}

/** The rows of a text with commas, each with its line; `cells` is missing from the first whose quotes are broken. */
export function parseByModel(text: string): { line: number; cells?: string[] }[] {
  const cell = /(?:"((?:[^"]|"")*)"[^\S\r\n]*|(?!")([^,\r\n]*))(,|\r\n?|\n|$)/y;
  const rows: { line: number; cells?: string[] }[] = [];
  for (let line = 1; cell.lastIndex < text.length; ) {
    const start = cell.lastIndex;
    const cells: string[] = [];
    for (let end = ','; end === ','; ) {
      const found = cell.exec(text);
      if (!found) return [...rows, { line }];
      cells.push(found[2] ?? found[1].replaceAll('""', '"'));
      end = found[3];
    }
    rows.push({ line, cells });
    line += text.slice(start, cell.lastIndex).split(/\r\n?|\n/).length - 1;
  }
  return rows;
}
