import type { Source } from '../query/source.ts';
import { languageOf } from '../query/tokens.ts';
import type { Input } from './input.ts';
import { Outline } from './outline.ts';
import { splitCommand } from './statement.ts';

/** Lines that are pasted or piped together arrive within this time of each other, and typed ones do not. */
const TOGETHER_MS = 20;

async function isOver(outline: Outline, lastLine: string, { lines, name }: Input): Promise<boolean> {
  const { progress } = outline;
  if (progress === 'ended') return true;
  if (progress === 'open') return false;
  // The rest of an update must never run without its start, so only a typist can give one up.
  if (progress === 'unfinished' && (lastLine.trim() !== '' || name !== undefined)) return false;
  const next = await lines.peek(TOGETHER_MS);
  return next === undefined || (progress === 'complete' && !outline.goesOnWith(next));
}

/**
 * The next statement or dot command, or `undefined` at the end of the input. It ends on the line that
 * completes it, or on an empty line typed outside brackets, unless a line that came with that one continues it.
 */
export async function readStatement(input: Input, signal: AbortSignal): Promise<Source | undefined> {
  const { name, lines } = input;
  const nextLine = (isContinued: boolean): Promise<string | undefined> => {
    input.prompt(isContinued);
    return lines.take(signal);
  };
  let line = await nextLine(false);
  if (line === undefined) return undefined;
  const source = { text: line, name, firstLine: name === undefined ? 1 : lines.taken };
  const { statement } = splitCommand(line);
  if (statement === undefined) return source;
  const outline = new Outline(languageOf(statement));
  for (outline.add(statement); !(await isOver(outline, line, input)); outline.add(line)) {
    line = await nextLine(true);
    // What was typed and left unfinished is dropped. In a script it is a fault to report.
    if (line === undefined) return name === undefined ? undefined : source;
    source.text += `\n${line}`;
  }
  return source;
}
