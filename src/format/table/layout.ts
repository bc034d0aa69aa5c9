/** Tells from the start of a table which character separates its cells, and which line is its header. */
import { describeInput, excerpt, QuadratError } from '../../errors.ts';
import { Fault, locate } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import type { Lines } from './lines.ts';
import { isBlank, type Row, RowReader } from './rows.ts';

export interface TableContext extends ReadContext {
  /** Set if only some columns are read, to tell them by their names. */
  readonly wants?: ((name: string) => boolean) | undefined;
}

export interface Layout {
  readonly delimiter: string;
  /** The header, or else the first row, is on this line or after the empty rows that start there. */
  readonly startLine: number;
  /** What the user should check, though the table can be read. */
  readonly doubt: { readonly line: number; readonly message: string } | undefined;
}

export const SAMPLE_LINES = 500;
export const SAMPLE_CHARACTERS = 256 * 1024;

/** The header is among so many rows that are not empty. */
const HEADER_WITHIN = 50;

/** Of two that fit equally well the earlier wins, except that nothing decides between a comma and a semicolon. */
const DELIMITERS = new Map([
  ['\t', 'tabs'],
  [',', 'commas'],
  [';', 'semicolons'],
  ['|', 'bars'],
]);

export const DELIMITER_ADVICE =
  'Name the separator with --delimiter, the delimiter option or a first line such as sep=;';
export const HEADER_ADVICE = 'Name the line of the header with --header-line or the headerLine option.';

export const NO_HEADER_ADVICE = 'If the table has no header, give --header-line 0 or headerLine: 0.';

/** The start of a table, as one delimiter would have it. */
interface Reading {
  readonly delimiter: string;
  /** Those that are not empty. */
  readonly rows: readonly Row[];
  readonly headerAt: number;
}

const filledIn = ({ cells }: Row): string[] => cells.filter((cell) => !isBlank(cell));

/** The number of cells up to the last that is not blank. */
export const extentOf = ({ cells }: Row): number => cells.findLastIndex((cell) => !isBlank(cell)) + 1;

/** A number, a date or a time. */
const isFigure = (cell: string): boolean => /\d/.test(cell) && !/\p{L}/u.test(cell);

/** Whether the row has the spaces that follow the commas of a sentence. */
const isProse = (row: Row): boolean => {
  const rest = filledIn(row).slice(1);
  return rest.length > 0 && rest.every((cell) => cell.startsWith(' '));
};

const isComment = ({ cells }: Row): boolean => cells[0]?.startsWith('#') ?? false;

const holdsForMost = (rows: readonly Row[], test: (row: Row) => boolean): boolean =>
  rows.filter(test).length * 2 > rows.length;

/** A word or, after the first column, a year. */
const isName = (cell: string, at: number): boolean =>
  !isFigure(cell) || (at > 0 && /^\s*[12]\d{3}\s*$/.test(cell));

function looksLikeNames(row: Row): boolean {
  const names = filledIn(row);
  return names.length > 1 && names.every(isName) && new Set(names).size === names.length;
}

function fits(row: Row, header: Row): boolean {
  const width = extentOf(header);
  return !row.fault && row.cells.length >= width && extentOf(row) <= width;
}

/** Whether some column has a word in the header, and figures all the way below it. */
function headsFigures({ cells }: Row, below: readonly Row[]): boolean {
  const hasFigures = (column: number): boolean => below.every((row) => isFigure(row.cells[column] ?? ''));
  return below.length > 0 && cells.some((name, column) => !isFigure(name) && hasFigures(column));
}

/** Whether a row cannot well be part of the table under this header. `isApart` says that an empty row is before that. */
function isTitle(row: Row, header: Row, below: readonly Row[], isApart: boolean): boolean {
  const filled = filledIn(row);
  const isShorter = extentOf(row) < extentOf(header);
  if (row.fault) return false;
  if (filled.length === 1) return isApart || isShorter || !isBlank(row.cells[0]);
  if (isProse(row) && !isProse(header))
    return isShorter || isComment(row) || (isApart && headsFigures(header, below));
  return isShorter && (isComment(row) || (isApart && below.length > 0 && !isFigure(filled[0])));
}

/** Whether the row at `at` is plainly a header, with only titles and notes before it. */
function followsTitles(rows: readonly Row[], at: number): boolean {
  const [above, header, below] = [rows.slice(0, at), rows[at], rows.slice(at + 1)];
  const [first, second] = filledIn(header);
  const isApart = rows[at - 1].end < header.line;
  if (second === undefined || (isComment(header) && isProse(header))) return false;
  if (!above.every((row) => isTitle(row, header, below, isApart))) return false;
  if (holdsForMost(below, (row) => extentOf(row) > extentOf(header))) return false;
  const isMarked = above.every((row) => isComment(row) || (isApart && filledIn(row).length === 1));
  if (isMarked ? isFigure(first) : !looksLikeNames(header)) return false;
  // It may still be a cell of one column that holds the separator, or the first value of a column with no name.
  const mayBeCell = isProse(header) && above.every(({ cells }) => cells.length === 1);
  if (holdsForMost(below, (row) => filledIn(row).length > 1))
    return isMarked || !mayBeCell || headsFigures(header, below);
  return isMarked && !mayBeCell && below.every((row) => fits(row, header));
}

function wantedIn({ cells }: Row, { wants }: TableContext): number {
  return wants ? new Set(cells.filter(wants)).size : 0;
}

/** The first row, unless there is good reason to pass over it. */
function headerAmong(rows: readonly Row[], context: TableContext): number {
  const candidates = rows.slice(0, HEADER_WITHIN);
  const wanted = candidates.map((row) => wantedIn(row, context));
  const named = wanted.indexOf(Math.max(...wanted));
  if (wanted[named] > (named === 0 ? 0 : 1)) return named;
  const titled = candidates.findIndex((_, at) => at > 0 && followsTitles(rows, at));
  if (titled > 0) return titled;
  // Above one column, a title shows only by its comment sign, or by a wanted name below it.
  if (!rows.every((row) => row.cells.length > 0 && (filledIn(row).length === 1 || isComment(row)))) return 0;
  if (named === 1 || (named > 1 && rows[named - 1].end < rows[named].line)) return named;
  return Math.max(
    candidates.findIndex(({ cells }) => !cells[0].startsWith('# ')),
    0,
  );
}

function sampleEnd(lines: Lines, from: number): number {
  let end = from;
  for (let size = 0; end < Math.min(lines.end, from + SAMPLE_LINES) && size < SAMPLE_CHARACTERS; end++)
    size += lines.text(end).length + 1;
  return end;
}

function readingBy(delimiter: string, lines: Lines, from: number, context: TableContext): Reading {
  const reader = new RowReader(lines, { delimiter, quotes: context.quotes }, from);
  const end = sampleEnd(lines, from);
  const rows: Row[] = [];
  for (let more = reader.next(end); more; more = reader.next(end))
    rows.push(...more.filter((row) => row.fault || extentOf(row) > 0));
  return { delimiter, rows, headerAt: context.headerLine === undefined ? headerAmong(rows, context) : 0 };
}

/** A header of one name and no separator says nothing for a delimiter. */
const hasColumns = ({ rows, headerAt }: Reading): boolean => rows[headerAt]?.cells.length > 1;

/** What counts, in order: the wanted names, the share of rows that fit, with a title as half of one, and their number. */
function meritsOf({ rows, headerAt }: Reading, context: TableContext): number[] {
  const header = rows[headerAt];
  const fitting = rows.slice(headerAt).filter((row) => fits(row, header)).length;
  return [wantedIn(header, context), (fitting + headerAt / 2) / rows.length, fitting];
}

function bestOf(readings: readonly Reading[], context: TableContext): Reading | undefined {
  const compare = (a: Reading, b: Reading): number => {
    const [ofA, ofB] = [meritsOf(a, context), meritsOf(b, context)];
    return ofB.map((merit, at) => merit - ofA[at]).find(Boolean) ?? 0;
  };
  const [best, second] = readings.filter(hasColumns).sort(compare);
  if (best?.delimiter !== ',' || second?.delimiter !== ';' || compare(best, second) !== 0) return best;
  const [byCommas, bySemicolons] = [best, second].map(({ rows, headerAt }) => rows[headerAt].cells.length);
  const problem = `Both commas and semicolons fit as the separator: they give ${byCommas} and ${bySemicolons} columns.`;
  throw locate(new Fault(`${problem} ${DELIMITER_ADVICE}`), context.name, best.rows[best.headerAt].line);
}

/** Refuses a first row that may as well be a title as a header that lacks some names. */
function checkFirstRow({ delimiter, rows }: Reading, context: TableContext): void {
  const [first, second, ...rest] = rows;
  if (!second || first.fault || second.fault || extentOf(second) <= extentOf(first)) return;
  const isAsWide = ({ cells }: Row): boolean => cells.length === second.cells.length;
  if (!holdsForMost([second, ...rest], isAsWide)) return;
  if (first.cells.length > 1 && (rest.length === 0 || !looksLikeNames(second))) return;
  const cells = `${extentOf(second)} cells between ${DELIMITERS.get(delimiter) ?? 'separators'}`;
  const problem =
    `This line has ${cells}, as most below it do, but line ${first.line} has ${extentOf(first)}. ` +
    `That may be a title, or a header that lacks names. ${HEADER_ADVICE}`;
  const advice =
    first.cells.length === 1 ? ' For a table of one column, give a delimiter that no cell holds.' : '';
  throw locate(new Fault(problem + advice), context.name, second.line);
}

/** Why a first row that is taken for the header may be none. */
function doubtOf([first, second, third]: readonly Row[]): Layout['doubt'] {
  if (!first || first.fault) return undefined;
  const { line, end } = first;
  const names = filledIn(first);
  const figure = names.find((name, at) => !isName(name, at));
  const start = 'This line is taken for the header, though';
  if (figure !== undefined)
    return { line, message: `${start} "${excerpt(figure)}" looks like data. ${NO_HEADER_ADVICE}` };
  const standsApart = names.length === 1 && third && end < second.line && second.end === third.line;
  return standsApart
    ? { line, message: `${start} it stands apart like a title. ${HEADER_ADVICE}` }
    : undefined;
}

/** @throws `INVALID_ARGUMENT` for an option that no table could have. */
export function checkTableOptions({ delimiter, headerLine, quotes }: TableContext): void {
  const refuse = (rule: string, given: unknown): never => {
    throw new QuadratError('INVALID_ARGUMENT', `${rule}, not ${describeInput(given)}.`);
  };
  if (
    delimiter !== undefined &&
    !(typeof delimiter === 'string' && /^(?:[^"\r\n\ufeff\ud800-\udfff]|tab|\\t)$/.test(delimiter))
  )
    refuse('delimiter must be tab, or one character other than a quote or a line break', delimiter);
  if (headerLine !== undefined && !(Number.isSafeInteger(headerLine) && headerLine >= 0))
    refuse('headerLine must be the number of a line, or 0 for a table with no header', headerLine);
  if (quotes !== undefined && typeof quotes !== 'boolean') refuse('quotes must be true or false', quotes);
}

/** The delimiter that a first line names for Excel, which may have been saved again as a row. */
export function declaredDelimiter(firstLine: string): string | undefined {
  return /^"?sep=(\\t|[^"\ufeff\ud800-\udfff])"?[,;\t ]*$/i.exec(firstLine)?.[1];
}

/** `lines` holds a whole sample from `from` on. `given` is the delimiter of the options or of a `sep=` line. */
export function layoutOf(
  lines: Lines,
  from: number,
  given: string | undefined,
  context: TableContext,
): Layout {
  const isTsv = context.format.extensions.includes('tsv');
  const usual = given === undefined ? (isTsv ? '\t' : ',') : given.length > 1 ? '\t' : given;
  const delimiters = given === undefined ? [...DELIMITERS.keys()] : [usual];
  const readings = delimiters.map((delimiter) => readingBy(delimiter, lines, from, context));
  const byUsual = readings[delimiters.indexOf(usual)];
  // A file that is named for its tabs has another delimiter only if that fits every line.
  const fitsAll = ({ rows, headerAt }: Reading): boolean =>
    headerAt === 0 && rows.every((row) => fits(row, rows[0]) && !isProse(row));
  const candidates = !isTsv ? readings : hasColumns(byUsual) ? [byUsual] : readings.filter(fitsAll);
  const best = bestOf(candidates, context);
  const { rows, headerAt, delimiter } = best ?? byUsual;
  const isAssumed =
    context.headerLine === undefined && headerAt === 0 && !(rows[0] && wantedIn(rows[0], context));
  if (isAssumed)
    for (const reading of best || isTsv ? [best ?? byUsual] : readings) checkFirstRow(reading, context);
  return {
    delimiter,
    startLine: headerAt > 0 ? rows[headerAt].line : from,
    doubt: isAssumed ? doubtOf(rows) : undefined,
  };
}
