/** A CSV or TSV document as the names of its columns and a stream of rows that fit them. */
import { excerpt } from '../../errors.ts';
import { Fault, locate } from '../fault.ts';
import {
  checkTableOptions,
  DELIMITER_ADVICE,
  declaredDelimiter,
  extentOf,
  HEADER_ADVICE,
  layoutOf,
  SAMPLE_CHARACTERS,
  SAMPLE_LINES,
  type TableContext,
} from './layout.ts';
import { Lines } from './lines.ts';
import { isBlank, type Row, RowReader } from './rows.ts';

/** Well above the 16,384 of a spreadsheet. */
const MAX_COLUMNS = 100_000;

const TOTAL = /^(?:grand |sub)?totals?:?$/i;

export interface Header {
  readonly line: number;
  /** Without the white space around them, and with one space for any within. A column with no name has `''`. */
  readonly names: readonly string[];
}

export interface DataRow {
  readonly line: number;
  /** Counted from 1 among the rows below the header that are not empty, whether they are skipped or not. */
  readonly number: number;
  /** At least one for each name. */
  readonly cells: readonly string[];
}

/** As a spreadsheet names its columns: `a` to `z`, then `aa`. */
export function lettersOf(column: number): string {
  return (
    (column < 26 ? '' : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(97 + (column % 26))
  );
}

const counted = (count: number): string => (count === 1 ? '1 cell' : `${count} cells`);

class TableReader {
  readonly #context: TableContext;
  readonly #pieces: AsyncIterator<Uint8Array>;
  readonly #lines = new Lines();
  readonly #told = new Set<string>();
  #header: Header | undefined;
  /** The columns before the last name that have none. */
  #unnamed: number[] = [];
  #rowCount = 0;

  constructor(pieces: AsyncIterator<Uint8Array>, context: TableContext) {
    this.#pieces = pieces;
    this.#context = context;
  }

  async *batches(): AsyncGenerator<{ header: Header; rows: DataRow[] }> {
    const { name, pacer } = this.#context;
    const reader = await this.#start();
    do {
      for (;;) {
        let rows: Row[] | undefined;
        try {
          rows = reader.next();
        } catch (error) {
          throw locate(error, name, reader.line);
        }
        if (!rows) break;
        const accepted = this.#accept(rows, reader);
        if (this.#header) yield { header: this.#header, rows: accepted };
        if (pacer.due) await pacer.pause();
      }
      this.#lines.forgetBefore(reader.line);
    } while (await this.#readMore());
  }

  /** Gives whether there was anything to read, counting the end. */
  async #readMore(): Promise<boolean> {
    const lines = this.#lines;
    if (lines.isComplete) return false;
    try {
      const { done, value } = await this.#pieces.next();
      if (done) lines.finish();
      else lines.add(value);
      return true;
    } catch (error) {
      throw locate(error, this.#context.name, lines.end);
    }
  }

  /** Holds a sample that starts at this line. */
  async #sampleFrom(line: number): Promise<void> {
    const lines = this.#lines;
    do lines.forgetBefore(Math.min(line, lines.end));
    while (
      lines.end < line + SAMPLE_LINES &&
      lines.characters < SAMPLE_CHARACTERS &&
      (await this.#readMore())
    );
  }

  async #start(): Promise<RowReader> {
    const [context, lines] = [this.#context, this.#lines];
    const { headerLine, quotes } = context;
    await this.#sampleFrom(1);
    const declared = declaredDelimiter(lines.text(1) ?? '');
    const from = Math.max(declared ? 2 : 1, headerLine ?? 0);
    await this.#sampleFrom(from);
    if (headerLine && headerLine >= lines.end)
      this.#refuse(lines.end, `The table ends before line ${headerLine}, which was given for its header.`);
    const { delimiter, startLine, doubt } = layoutOf(lines, from, context.delimiter ?? declared, context);
    if (startLine > from) this.#tellOfTitle(from, startLine, delimiter);
    if (doubt) this.#tellOnce(doubt.line, doubt.message);
    return new RowReader(lines, { delimiter, quotes }, startLine);
  }

  #tellOfTitle(from: number, headerLine: number, delimiter: string): void {
    const texts = this.#lines.texts(from, headerLine).map((text) => text.replaceAll(delimiter, ' ').trim());
    const [first, last] = [texts.findIndex(Boolean), texts.findLastIndex(Boolean)].map((at) => from + at);
    const passed = first === last ? `Line ${first} is` : `Lines ${first} to ${last} are`;
    this.#tellOnce(
      headerLine,
      `This line is taken for the header. ${passed} passed over as a title: "${excerpt(texts[first - from])}". ` +
        'If that is wrong, give --header-line or the headerLine option.',
    );
  }

  #accept(rows: readonly Row[], reader: RowReader): DataRow[] {
    const accepted: DataRow[] = [];
    for (const row of rows) {
      const { line, cells } = row;
      if (!row.fault && cells.every(isBlank)) continue;
      if (!this.#header) {
        this.#header = this.#headerOf(row);
        reader.width = cells.length;
        if (this.#context.headerLine !== 0) continue;
      }
      this.#rowCount++;
      const fault = row.fault ?? this.#misfitOf(row, this.#header);
      if (fault) this.#skip(row, fault.cause, fault.line);
      else {
        this.#tellOfOddities(row, this.#header);
        accepted.push({ line, number: this.#rowCount, cells });
      }
    }
    return accepted;
  }

  #headerOf(row: Row): Header {
    const { line, cells, fault } = row;
    if (fault) throw locate(fault.cause, this.#context.name, fault.line);
    if (cells.length > MAX_COLUMNS) this.#refuse(line, 'A table may have at most 100,000 columns.', 'LIMIT');
    if (this.#context.headerLine === 0) return { line, names: cells.map((_, column) => lettersOf(column)) };
    const names = cells.slice(0, extentOf(row)).map((cell) => cell.trim().replace(/\s+/g, ' '));
    if (names.some((name) => name.includes('\0')))
      this.#refuse(
        line,
        'This is not a table in text. Save it as CSV, or name its encoding with --encoding.',
      );
    // A column that is not read needs no name.
    if (!this.#context.wants) this.#unnamed = [...names.keys()].filter((column) => names[column] === '');
    return { line, names };
  }

  #misfitOf(row: Row, { line, names }: Header): Row['fault'] {
    const { cells } = row;
    const width = names.length;
    const misfit = (problem: string): Row['fault'] => ({ cause: new Fault(problem), line: row.line });
    if (cells.length < width || (cells.length > width && extentOf(row) > width)) {
      const advice =
        cells.length < width
          ? 'Give each empty cell its separator, and put a cell that holds a line break in quotes.'
          : 'Put a cell that holds the separator in quotes, or name the column.';
      const found = counted(cells.length < width ? cells.length : extentOf(row));
      const layout =
        this.#rowCount === 1 ? ` Or the layout is misread. ${HEADER_ADVICE} ${DELIMITER_ADVICE}` : '';
      return misfit(`This row has ${found}, but the header on line ${line} has ${width}. ${advice}${layout}`);
    }
    for (const column of this.#unnamed) {
      if (isBlank(cells[column])) continue;
      return misfit(
        `Column ${column + 1} holds "${excerpt(cells[column])}", but has no name in the header on line ${line}. ` +
          'Name it there, or give another line with --header-line or the headerLine option.',
      );
    }
    return undefined;
  }

  #tellOfOddities({ line, cells, keepsQuotes }: Row, { names }: Header): void {
    if (keepsQuotes)
      this.#tellOnce(
        line,
        'A quote that encloses no cell is kept as text. Quotes around a whole cell are still removed: ' +
          'to keep those too, give --no-quotes or quotes: false.',
      );
    const isSpaced = (cell: string, column: number): boolean => cell.startsWith(' ') === column > 0;
    if (this.#rowCount === 1 && cells.length > 1 && cells.every(isSpaced))
      this.#tellOnce(line, 'A space follows each separator, and is kept as part of the cell.');
    if (TOTAL.test(cells[0])) this.#tellOnce(line, 'This row looks like a total, and is loaded as data.');
    if (cells[0].trim() === names[0] && names.every((name, column) => cells[column].trim() === name))
      this.#tellOnce(line, 'This row repeats the header, and is loaded as data. Remove it if it is not.');
  }

  #tellOnce(line: number, message: string): void {
    if (!this.#told.has(message)) this.#context.warn?.(`Line ${line}: ${message}`);
    this.#told.add(message);
  }

  #skip({ line, end }: Row, cause: Fault, faultyLine: number): void {
    const { lenient, name, onSkip } = this.#context;
    if (!lenient) throw locate(cause, name, faultyLine);
    onSkip?.({ name, line, reason: cause.message, bytes: this.#lines.bytes(line, end) });
  }

  #refuse(line: number, problem: string, code?: 'LIMIT'): never {
    throw locate(new Fault(problem, code), this.#context.name, line);
  }
}

/** The rows of a table, some at a time, each time with the one header. A table with no header row gives nothing. */
export async function* readRows(
  pieces: AsyncIterable<Uint8Array>,
  context: TableContext,
): AsyncGenerator<{ header: Header; rows: DataRow[] }> {
  checkTableOptions(context);
  const iterator = pieces[Symbol.asyncIterator]();
  try {
    yield* new TableReader(iterator, context).batches();
  } finally {
    await iterator.return?.();
  }
}
