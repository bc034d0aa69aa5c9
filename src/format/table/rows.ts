/**
 * Lines to rows of cells, by Papa Parse. That knows one kind of line break at a time and reads on past a broken
 * quote, so it gets a window of whole lines joined by LF, and its rows are trusted only up to its first complaint.
 */
import Papa from 'papaparse';
import { Fault } from '../fault.ts';
import { invalidUtf8, validUtf8Length } from '../input/utf8.ts';
import { type Lines, MAX_ROW_CHARACTERS } from './lines.ts';

export interface Row {
  readonly line: number;
  /** The line after its last. */
  readonly end: number;
  readonly cells: readonly string[];
  /** Why it cannot be read, and the line that shows it. */
  readonly fault?: { readonly cause: Fault; readonly line: number };
  /** Whether a quote at the start of a cell was kept as text. */
  readonly keepsQuotes?: boolean;
}

export interface Dialect {
  readonly delimiter: string;
  /** Whether quotes can enclose a cell. If that is not said, they can, but between tabs they need not. */
  readonly quotes: boolean | undefined;
}

const WINDOW_LINES = 1024;

/** Each broken quote has the lines after it read again. Past this much, the file is no table. */
const REREADS_PER_CHARACTER = 64;
const FREE_REREADS = 8 * MAX_ROW_CHARACTERS;

const QUOTE_ADVICE =
  'Within quotes, write a quote as "". If quotes are plain text in this table, give --no-quotes or quotes: false.';

/** A run of an odd number of quotes, which opens or closes a cell. */
const LONE_QUOTE = /(?<!")"(?:"")*(?!")/;

export const isBlank = (cell: string): boolean => cell.trim() === '';

function countOf(character: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

export class RowReader {
  /** The line at which the next row starts. */
  line: number;
  /** The number of cells in the header, once that is known. */
  width = 0;
  readonly #lines: Lines;
  readonly #dialect: Dialect;
  readonly #mayKeepQuotes: boolean;
  /** It shrinks after a broken quote and doubles otherwise, so no line is parsed often. */
  #window = 1;
  /** An open quote is looked at again only when the text has doubled. */
  #awaitedCharacters = 0;
  #allowance = FREE_REREADS;

  constructor(lines: Lines, dialect: Dialect, line: number) {
    this.line = line;
    this.#lines = lines;
    this.#dialect = dialect;
    this.#mayKeepQuotes = dialect.delimiter === '\t' && dialect.quotes === undefined;
  }

  /** Some more rows, perhaps none; `undefined` if it takes more lines than there are, or than those before `end`. */
  next(end = this.#lines.end): Row[] | undefined {
    const lines = this.#lines;
    if (this.line >= end || (!lines.isComplete && lines.characters < this.#awaitedCharacters))
      return undefined;
    this.#awaitedCharacters = 0;
    const [from, to] = [this.line, Math.min(this.line + this.#window, end)];
    const text = `${lines.texts(from, to).join('\n')}\n`;
    const { data, errors } = this.#parse(text);
    const [error] = errors;
    const count = error?.row ?? data.length - 1;
    const rows: Row[] = [];
    const isLineForRow = !error && count === to - from;
    for (let at = 0; at < count; at++) this.#take(data[at], isLineForRow, rows);
    if (!error) this.#window = Math.min(this.#window * 2, WINDOW_LINES);
    if (!error || count > 0) return rows;

    const isOpen = error.code === 'MissingQuotes';
    const isTooLong = isOpen && text.length > MAX_ROW_CHARACTERS;
    if (isOpen && !isTooLong && !(lines.isComplete && to === lines.end)) {
      this.#window *= 2;
      return to < end ? [] : this.#awaitMore();
    }
    return this.#brokenRow(text, (error.index as number) - 1, isOpen, isTooLong);
  }

  #parse(text: string): Papa.ParseResult<string[]> {
    const { delimiter, quotes } = this.#dialect;
    this.#allowance -= text.length;
    if (this.#allowance < 0) throw new Fault(`Too many quotes are never closed. ${QUOTE_ADVICE}`, 'LIMIT');
    // Papa Parse drops one byte order mark, which must not be a cell's own. Its fast mode knows no quotes.
    return Papa.parse<string[]>(`\ufeff${text}`, { delimiter, newline: '\n', fastMode: quotes === false });
  }

  #awaitMore(): undefined {
    this.#awaitedCharacters = Math.min(this.#lines.characters * 2, MAX_ROW_CHARACTERS + 1);
    return undefined;
  }

  #take(cells: string[], isOneLine: boolean, rows: Row[]): void {
    const { line } = this;
    let end = line + 1;
    for (let at = 0; !isOneLine && at < cells.length; at++)
      if (cells[at].includes('\n'))
        cells[at] = cells[at].replace(/\n/g, () => this.#lines.breakAfter(end++ - 1));
    if (end > line + 1 && this.#areRowsOfTheirOwn(line, end))
      while (this.line < end) rows.push(this.#plainRow());
    else rows.push(this.#passed({ line, end, cells }));
  }

  /** Between tabs, a quote at the start of one cell and another at the end of a later one enclose nothing. */
  #areRowsOfTheirOwn(from: number, to: number): boolean {
    const isWhole = (text: string): boolean => text === '' || countOf('\t', text) === this.width - 1;
    return this.#mayKeepQuotes && this.width > 1 && this.#lines.texts(from, to).every(isWhole);
  }

  #plainRow(): Row {
    const { line } = this;
    return this.#passed({
      line,
      end: line + 1,
      cells: this.#lines.text(line).split('\t'),
      keepsQuotes: true,
    });
  }

  #passed(row: Row): Row {
    const lines = this.#lines;
    let badLine: number | undefined;
    for (; this.line < row.end; this.line++) {
      const text = lines.text(this.line);
      this.#allowance += (text.length + 1) * REREADS_PER_CHARACTER;
      if (lines.hasBadBytes && !text.isWellFormed()) badLine ??= this.line;
    }
    if (badLine === undefined) return row;
    const bytes = lines.bytes(badLine, badLine + 1);
    return { ...row, fault: { cause: invalidUtf8(bytes, validUtf8Length(bytes)), line: badLine } };
  }

  /** The first row of `text`, in which the cell that opens at the offset `quote` does not close as it should. */
  #brokenRow(text: string, quote: number, isOpen: boolean, isTooLong: boolean): Row[] | undefined {
    const line = this.line + countOf('\n', text.slice(0, quote));
    if (this.#mayKeepQuotes && line === this.line) {
      this.#window = 1;
      return [this.#plainRow()];
    }
    const runsOn = countOf('"', text.slice(quote, text.indexOf('\n', quote))) % 2 === 1;
    const last = runsOn && !isOpen ? this.#lastLineOfCell(line) : line;
    if (last === undefined) return this.#awaitMore();
    this.#window = 1;
    const problem = isTooLong
      ? 'A quote opens a cell here, and is not closed within the 16 Mi characters that a row may have.'
      : runsOn && last === line
        ? 'A quote opens a cell here, and is never closed.'
        : 'A cell in quotes goes on after its closing quote.';
    const cause = new Fault(`${problem} ${QUOTE_ADVICE}`, isTooLong ? 'LIMIT' : 'SYNTAX');
    return [this.#passed({ line: this.line, end: last + 1, cells: [], fault: { cause, line } })];
  }

  /**
   * If the next quote opens a cell, the lines up to it are rows. If it does not, it ends the broken cell, whose
   * lines must not pass for rows.
   */
  #lastLineOfCell(first: number): number | undefined {
    const lines = this.#lines;
    for (let line = first + 1; line < lines.end; line++) {
      const text = lines.text(line);
      const at = text.search(LONE_QUOTE);
      if (at < 0) continue;
      const opens = (at === 0 || text[at - 1] === this.#dialect.delimiter) && at < text.length - 1;
      return opens ? first : line;
    }
    return lines.isComplete || lines.characters > MAX_ROW_CHARACTERS ? first : undefined;
  }
}
