/** Rows as a table for people to read. */
import { boundValue, type Row } from '../../format/results/syntax.ts';
import { COMMON_PREFIXES, type Prefixes } from '../query/prefixes.ts';
import {
  type Cell,
  shortenedText,
  textCell,
  valueCell,
  wholeText,
  withBoldMarks,
  withMarkInSight,
} from './cell.ts';
import { Ruler } from './ruler.ts';

interface Screen {
  /** The columns of the terminal, if there is one. */
  readonly width?: number | undefined;
  /** Whether the marks of cells are shown, in bold. */
  readonly hasBold?: boolean | undefined;
}

interface TableOptions extends Screen {
  /** Used beside the common ones, which they override. */
  readonly prefixes: Prefixes;
}

interface Measured {
  readonly cell: Cell;
  readonly width: number;
}

type Line = readonly Measured[];

const GAP = '  ';
const UNBOUND = textCell('');

/** The widest column where no terminal sets a limit. */
const MAX_COLUMN_WIDTH = 120;
/** Values cut to less than this say too little, so each row is shown as a list instead. */
const MIN_COLUMN_WIDTH = 12;

/** Rows are held back to find the widths of their columns, but only so many and for so long. */
const PAGE_ROWS = 1000;
const PAGE_MS = 250;

/** The most that any column may take, if together they have `room` and narrow ones keep their width. */
function widthLimit(wanted: readonly number[], room: number): number {
  let left = room;
  for (const [at, width] of wanted.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(left / (wanted.length - at));
    if (width > share) return share;
    left -= width;
  }
  return Infinity;
}

/** Draws one page after another. Columns only grow, and the heading is repeated when they do. */
class Table {
  readonly #ruler: Ruler;
  readonly #hasBold: boolean;
  readonly #width: number | undefined;
  readonly #heading: Line;
  readonly #wanted: number[];
  /** A column of nothing but numbers is aligned to the right. */
  readonly #isNumeric: (boolean | undefined)[] = [];
  #shownWidths: string | undefined;

  constructor(variables: readonly string[], ruler: Ruler, { width, hasBold = false }: Screen) {
    this.#ruler = ruler;
    this.#hasBold = hasBold;
    this.#width = width;
    this.#heading = variables.map((name) => this.#measure(textCell(name)));
    this.#wanted = this.#heading.map(({ width }) => width);
  }

  /** The cells of a row, which are small however large its values are. */
  lineOf(cells: readonly (Cell | undefined)[]): Line {
    return cells.map((cell, column) => {
      const measured = this.#measure(cell ?? UNBOUND);
      this.#wanted[column] = Math.max(this.#wanted[column], measured.width);
      if (cell)
        this.#isNumeric[column] = (this.#isNumeric[column] ?? true) && measured.cell.isNumber === true;
      return measured;
    });
  }

  draw(page: readonly Line[]): string {
    if (this.#width === undefined) return this.#drawColumns(page, MAX_COLUMN_WIDTH);
    const limit = widthLimit(this.#wanted, this.#width - GAP.length * (this.#wanted.length - 1));
    return limit < MIN_COLUMN_WIDTH ? this.#drawLists(page, this.#width) : this.#drawColumns(page, limit);
  }

  #drawColumns(page: readonly Line[], limit: number): string {
    const widths = this.#wanted.map((width) => Math.min(width, limit));
    const drawLine = (line: Line): string =>
      `${line
        .map((measured, column) => this.#fit(measured, widths[column], this.#isNumeric[column]))
        .join(GAP)
        .trimEnd()}\n`;
    const rows = page.map(drawLine).join('');
    if (this.#shownWidths === String(widths)) return rows;
    const space = this.#shownWidths === undefined ? '' : '\n';
    this.#shownWidths = String(widths);
    return `${space}${drawLine(this.#heading)}${widths.map((width) => '─'.repeat(width)).join(GAP)}\n${rows}`;
  }

  #drawLists(page: readonly Line[], width: number): string {
    const nameWidth = Math.min(Math.max(...this.#heading.map((name) => name.width)), Math.ceil(width / 3));
    const valueWidth = Math.max(width - nameWidth - GAP.length, 1);
    const drawItem = (measured: Measured, column: number): string =>
      `${(this.#fit(this.#heading[column], nameWidth) + GAP + this.#fit(measured, valueWidth)).trimEnd()}\n`;
    return page.map((line) => `${'─'.repeat(width)}\n${line.map(drawItem).join('')}`).join('');
  }

  #measure(cell: Cell): Measured {
    return { cell, width: this.#ruler.width(wholeText(cell)) };
  }

  #fit(whole: Measured, room: number, alignsRight = false): string {
    const isMoved = whole.cell.marks && whole.width > room;
    const { cell, width } = isMoved ? this.#measure(withMarkInSight(whole.cell, room, this.#ruler)) : whole;
    const text = width > room ? shortenedText(cell, room, this.#ruler) : wholeText(cell);
    const padding = ' '.repeat(Math.max(room - (width > room ? this.#ruler.width(text) : width), 0));
    const styled = this.#hasBold ? withBoldMarks(text, cell) : text;
    return alignsRight ? padding + styled : styled + padding;
  }
}

/** The table of any rows, in pieces. */
export async function* writeCells<Item>(
  columns: readonly string[],
  batches: AsyncIterable<readonly Item[]> | Iterable<readonly Item[]>,
  cellOf: (row: Item, column: string) => Cell | undefined,
  screen: Screen,
): AsyncGenerator<string> {
  const table = new Table(columns, await Ruler.load(), screen);
  const page: Line[] = [];
  let drawnAt = performance.now();
  const drawPage = (): string => {
    drawnAt = performance.now();
    return table.draw(page.splice(0));
  };
  for await (const batch of batches) {
    for (const row of batch) {
      const line = table.lineOf(columns.map((column) => cellOf(row, column)));
      if (page.push(line) === PAGE_ROWS) yield drawPage();
    }
    if (page.length > 0 && performance.now() - drawnAt > PAGE_MS) yield drawPage();
  }
  yield drawPage();
}

/** The table of these rows, in pieces. It holds no control character but the line feed. */
export function writeTable(
  variables: readonly string[],
  batches: AsyncIterable<readonly Row[]>,
  { prefixes, width }: TableOptions,
): AsyncGenerator<string> {
  const known = new Map([...COMMON_PREFIXES, ...prefixes]);
  function cellOf(row: Row, name: string): Cell | undefined {
    const value = boundValue(row, name);
    return value && valueCell(value, known);
  }
  return writeCells(variables, batches, cellOf, { width });
}
