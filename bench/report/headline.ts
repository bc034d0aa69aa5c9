/** A cell such as `13×` or `≥ 40×`. */
export interface Ratio {
  readonly value: number;
  readonly text: string;
}

export interface Headline {
  /** The names of the data sets. */
  readonly series: readonly string[];
  /** A ratio for each data set, or none where the cell is empty or a dash. */
  readonly rows: readonly { readonly label: string; readonly ratios: readonly (Ratio | undefined)[] }[];
}

const DATA_SETS = 2;

/** Without the marks of links, code and emphasis. */
function cellsOf(line: string): string[] {
  const plain = line.replace(/\[([^\]]*)\]\([^)]*\)/g, '$1').replace(/[`*]/g, '');
  return plain
    .split('|')
    .slice(1)
    .map((cell) => cell.trim());
}

function parseRatio(cell: string, label: string): Ratio | undefined {
  if (/^[-–—]?$/.test(cell)) return undefined;
  const [text, digits] = /(?:[≥>] ?)?([\d,.]+) ?×/.exec(cell) ?? [];
  const value = Number(digits?.replaceAll(',', ''));
  if (text && value > 0) return { value, text };
  throw new Error(`The row "${label}" has "${cell}" where a ratio such as 13×, or a dash, should be.`);
}

/** Reads a page's first table: a measure, then its ratio on each data set. Further columns are ignored. */
export function readHeadline(markdown: string): Headline {
  const [header, , ...body] = /(?:^\|.*\r?\n?)+/m.exec(markdown)?.[0].trim().split('\n').map(cellsOf) ?? [];
  const rows = body.map(([label, ...cells]) => ({
    label,
    ratios: cells.slice(0, DATA_SETS).map((cell) => parseRatio(cell, label)),
  }));
  if (!rows.some(({ ratios }) => ratios.some(Boolean))) throw new Error('The page has no table of ratios.');
  return { series: header.slice(1, 1 + DATA_SETS), rows };
}
