const THREE_DIGITS = new Intl.NumberFormat('en', {
  minimumSignificantDigits: 3,
  maximumSignificantDigits: 3,
});

export function formatCount(count: number): string {
  return Math.round(count).toLocaleString('en');
}

function formatMeasure(value: number): string {
  return value >= 100 ? formatCount(value) : THREE_DIGITS.format(value);
}

export function formatMs(ms: number): string {
  return `${formatMeasure(ms)} ms`;
}

export function formatMegabytes(bytes: number): string {
  return `${formatMeasure(bytes / 1e6)} MB`;
}

export function formatRatio(ratio: number): string {
  return `${formatMeasure(ratio)}×`;
}

/** A Markdown table, padded to be read in a terminal too. All columns but the first align right. */
export function formatTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = header.map((title, column) =>
    Math.max(3, title.length, ...rows.map((row) => row[column].length)),
  );
  const rule = widths.map((width, column) => (column === 0 ? '-' : ':').padStart(width, '-'));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return [header, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}
