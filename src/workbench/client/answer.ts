/** Reads an answer as it arrives, so that one too large for the page can be cut short. */
import { parseStatement } from '../terms/parse.ts';
import type { Term } from '../terms/term.ts';
import type { Fault } from './http.ts';
import { isWarning, type Warned, warningOf } from './warnings.ts';

/** A term for each column, or `undefined` where it is unbound. */
export type Row = ReadonlyArray<Term | undefined>;

export interface Table {
  readonly form: 'rows' | 'triples';
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
  /** Whether the server had more than the page will hold. */
  readonly isCut: boolean;
}

/** One that is cut has no warnings, since they come last. */
export type Answer = Warned & (Table | { readonly form: 'boolean'; readonly value: boolean });

/** Closes the rows of JSON results. The rest of its line holds the warnings. */
const FOOT = ']}';

const MAX_ROWS = 500_000;
const MAX_CHARACTERS = 400_000_000;

export const BROKEN_OFF =
  'The answer broke off, so none of it is used. The query may have passed a limit of the server; its log says why.';

async function* linesOf(response: Response, signal?: AbortSignal): AsyncGenerator<string[]> {
  if (!response.body) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  try {
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      const lines = piece.value.split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? '';
      yield lines;
    }
  } catch (error) {
    throw signal?.aborted ? error : new Error(BROKEN_OFF);
  } finally {
    reader.cancel().catch(() => {});
  }
  if (rest) yield [rest];
}

function rowOf(line: string, columns: readonly string[]): Row {
  const binding: Record<string, Term> = JSON.parse(line.endsWith(',') ? line.slice(0, -1) : line);
  return columns.map((name) => (Object.hasOwn(binding, name) ? binding[name] : undefined));
}

function booleanOf(line: string): Answer {
  const { boolean: value, warnings = [] }: { boolean: boolean } & Partial<Warned> = JSON.parse(line);
  return { form: 'boolean', value, warnings };
}

/** Takes N-Triples, or JSON results as the server lays them out: the head, a line for each row, the foot. */
export async function readAnswer(
  response: Response,
  signal?: AbortSignal,
  onProgress?: (rows: number) => void,
): Promise<Answer> {
  const form = response.headers.get('Content-Type')?.includes('n-triples') ? 'triples' : 'rows';
  let columns = form === 'triples' ? ['subject', 'predicate', 'object'] : undefined;
  let isComplete = form === 'triples';
  let characters = 0;
  const rows: Row[] = [];
  const warnings: Fault[] = [];
  for await (const lines of linesOf(response, signal)) {
    for (const line of lines) {
      if (columns === undefined) {
        if (!line.endsWith('[')) return booleanOf(line);
        columns = JSON.parse(`${line}]}}`).head.vars;
      } else if (line.startsWith(FOOT)) {
        warnings.push(...(JSON.parse(`{"results":{"bindings":[${line}`).warnings ?? []));
        isComplete = true;
      } else if (isWarning(line)) warnings.push(warningOf(line));
      else if (rows.length === MAX_ROWS || characters > MAX_CHARACTERS)
        return { form, columns, rows, isCut: true, warnings };
      else rows.push(form === 'triples' ? parseStatement(line) : rowOf(line, columns));
      characters += line.length;
    }
    onProgress?.(rows.length);
  }
  if (!columns || !isComplete) throw new Error(BROKEN_OFF);
  return { form, columns, rows, isCut: false, warnings };
}
