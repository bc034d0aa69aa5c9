/** The failures and warnings of a query, as the command line shows them. */
import { printable, QuadratError } from '../../errors.ts';
import type { QueryWarning } from '../../index.ts';
import { MarkedFailure } from '../failure.ts';
import { tell } from '../output.ts';
import { Ruler } from '../table/ruler.ts';
import type { Source } from './source.ts';

/** Of a long line, the columns shown on either side of the fault. With the margin they fit 80. */
const CONTEXT = 35;

/** How the library, or a server, says to query all graphs together. */
const UNION_OPTION = /set the (?:option unionGraph|parameter union-graph)/;

function shown(text: string): string {
  return printable(text.replaceAll('\t', '  '));
}

function startOf(text: string, width: number, ruler: Ruler): string {
  const kept = ruler.start(text.slice(0, width * 8), width);
  return kept === text ? text : `${kept}…`;
}

function endOf(text: string, width: number, ruler: Ruler): string {
  const characters = Array.from(text.slice(-width * 8));
  while (ruler.width(characters.join('')) > width) characters.shift();
  const kept = characters.join('');
  return kept === text ? text : `…${kept}`;
}

function offsetOf(line: string, column: number): number {
  let at = 0;
  for (let passed = 1; passed < column; passed++) at += (line.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
  return at;
}

/** A line of the source, and under it a caret at a column, which counts code points from 1. */
export function markPlace(
  { text, firstLine = 1 }: Source,
  line: number,
  column: number,
  ruler: Ruler,
): string[] {
  const content = text.split(/\r\n?|\n/, line)[line - 1] ?? '';
  const at = offsetOf(content, column);
  const [before, after] = [content.slice(0, at), content.slice(at)].map(shown);
  const left = endOf(before, Math.max(CONTEXT, 2 * CONTEXT - after.length), ruler);
  const right = startOf(after, 2 * CONTEXT - Math.min(ruler.width(left), 2 * CONTEXT - 1), ruler);
  const number = String(firstLine + line - 1);
  return [
    ` ${number} | ${left}${right}`,
    ` ${' '.repeat(number.length)} | ${' '.repeat(ruler.width(left))}^`,
  ];
}

/** A message with its place as the user knows it, and then the lines that show that place. */
async function placed({ message, line, column }: QueryWarning, source: Source): Promise<string[]> {
  if (line === undefined || column === undefined) return [message];
  const lines = markPlace(source, line, column, await Ruler.load());
  if (source.name === undefined) return [message, ...lines];
  const place = `${source.name}:${(source.firstLine ?? 1) + line - 1}:${column}`;
  return [`${place}: ${message.replace(/^Line \d+, column \d+: /, '')}`, ...lines];
}

async function reworded(error: QuadratError, source: Source): Promise<Error> {
  const { code, message } = error;
  if (code === 'LIMIT')
    return new QuadratError(
      code,
      message.replace(/(memory|spill)Bytes|the parameter (memory|spill)-bytes/g, '--$1$2'),
    );
  if (code === 'TYPE_MISMATCH') {
    return new QuadratError(
      code,
      message.replace(/Run it with (?:select|ask|construct)/, 'Run it with query'),
    );
  }
  const [heading, ...lines] = await placed(error, source);
  return lines.length === 0 ? error : new MarkedFailure(heading, lines);
}

async function tellWarning(warning: QueryWarning, source: Source): Promise<void> {
  const message = warning.message.replace(UNION_OPTION, 'use --union-graph (in the repl, .union on)');
  const [heading, ...lines] = await placed(warning.line ? warning : { message }, source);
  for (const line of [`quadrat: warning: ${heading}`, ...lines]) tell(line);
}

export type OnWarning = (warning: QueryWarning) => void;

/**
 * Runs a query or an update. A fault that has a place in the source comes out showing it. Warnings are
 * shown when the run ends, however it does, so that none lands in the middle of the answer.
 */
export async function showingFaults<Result>(
  source: Source,
  run: (onWarning: OnWarning) => Promise<Result>,
): Promise<Result> {
  const warnings: QueryWarning[] = [];
  try {
    return await run((warning) => warnings.push(warning));
  } catch (error) {
    throw error instanceof QuadratError ? await reworded(error, source) : error;
  } finally {
    for (const warning of warnings) await tellWarning(warning, source);
  }
}
