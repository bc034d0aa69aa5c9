import { printableLines } from './output.ts';

/** Labels on the left, and figures flush right. */
export function formatFigures(rows: readonly (readonly [label: string, figure: string])[]): string {
  const [labelWidth, figureWidth] = [0, 1].map((column) =>
    Math.max(...rows.map((row) => row[column].length)),
  );
  return rows
    .map(([label, figure]) => `${label.padEnd(labelWidth)}  ${figure.padStart(figureWidth)}\n`)
    .join('');
}

/** It is harmless to a terminal, and reads back the same. */
export function formatJson(data: object): string {
  return `${printableLines(JSON.stringify(data, undefined, 2))}\n`;
}
