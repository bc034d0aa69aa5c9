/** Where the lines of the repl come from: a terminal or a pipe. */
import { createInterface } from 'node:readline';
import { nameOf, readText, STANDARD_STREAM } from '../input.ts';
import { History, historyFile } from './history.ts';
import { LineQueue } from './line-queue.ts';

export interface Input {
  /** For messages. What is typed has no name. */
  readonly name?: string;
  readonly lines: LineQueue;
  /** Is called for Ctrl-C. */
  onCancel?: () => void;
  /** Asks for the next line. */
  prompt(isContinued: boolean): void;
  /** Puts a statement in the history, where there is one. */
  remember?(statement: string): void;
  close(): void;
}

const PROMPT = 'quadrat> ';
const CONTINUED_PROMPT = '     ... ';

/** The prompt goes to standard error, so that the answers can be redirected. */
export function terminalInput(signal: AbortSignal): Input {
  const history = new History(historyFile());
  const recalled = [...history.entries];
  const editor = createInterface({
    input: process.stdin,
    output: process.stderr,
    history: recalled,
    historySize: Number.MAX_SAFE_INTEGER,
    signal,
  });
  // The editor would recall single lines, where whole statements are wanted.
  const recallStatements = (): void => void recalled.splice(0, Infinity, ...history.entries);
  const lines = new LineQueue();
  let isAsking = false;

  const input: Input = {
    lines,
    prompt(isContinued: boolean): void {
      if (!lines.isWaiting) return;
      isAsking = true;
      editor.setPrompt(isContinued ? CONTINUED_PROMPT : PROMPT);
      editor.prompt(true);
    },
    remember(statement: string): void {
      history.add(statement);
      recallStatements();
    },
    close: () => editor.close(),
  };

  editor.on('history', recallStatements);
  editor.on('line', (line) => {
    isAsking = false;
    lines.push(line);
  });
  editor.on('SIGINT', () => {
    editor.write('', { ctrl: true, name: 'e' });
    process.stderr.write('^C');
    // Entering the line leaves it on the screen and resets the editor. It is dropped before it is read.
    editor.write('', { name: 'return' });
    lines.clear();
    input.onCancel?.();
  });
  // Ctrl-Z leaves the editor paused.
  editor.on('SIGCONT', () => editor.prompt(true));
  editor.on('close', () => {
    if (isAsking) process.stderr.write('\n');
    lines.end();
  });
  return input;
}

async function feed(lines: LineQueue, signal: AbortSignal): Promise<void> {
  let rest = '';
  for await (const piece of readText(STANDARD_STREAM, signal)) {
    const parts = piece.split('\n');
    parts[0] = rest + parts[0];
    rest = parts.pop() as string;
    for (const line of parts) lines.push(line.replace(/\r$/, ''));
    await lines.drained();
  }
  if (rest) lines.push(rest);
}

export function pipedInput(signal: AbortSignal): Input {
  const lines = new LineQueue();
  const closing = new AbortController();
  feed(lines, AbortSignal.any([signal, closing.signal])).then(
    () => lines.end(),
    (error: unknown) => lines.end(error),
  );
  return {
    name: nameOf(STANDARD_STREAM),
    lines,
    prompt(): void {},
    close: () => closing.abort(),
  };
}
