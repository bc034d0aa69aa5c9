/** The statements typed before, one to a line. The repl works on if their file cannot be used. */
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf, printable } from '../../errors.ts';
import { tell } from '../output.ts';

const MAX_ENTRIES = 1000;

/** Statements hold data, which other users should not see. */
const PRIVATE = { mode: 0o600 };

/** An empty `QUADRAT_HISTORY` means none. */
export function historyFile(): string | undefined {
  return (process.env.QUADRAT_HISTORY ?? join(homedir(), '.quadrat_history')) || undefined;
}

export class History {
  /** The newest first. */
  readonly entries: string[] = [];
  #file: string | undefined;

  constructor(file: string | undefined) {
    this.#file = file;
    this.#useFile((file) => {
      const lines = existsSync(file) ? readFileSync(file, 'utf8').split(/\r?\n/).filter(Boolean) : [];
      const kept = lines.slice(-MAX_ENTRIES);
      this.entries.push(...kept.map(printable).reverse());
      if (lines.length > 2 * MAX_ENTRIES) writeFileSync(file, `${kept.join('\n')}\n`, PRIVATE);
    });
  }

  /** Appends at once, so that neither a crash nor another repl loses the entry. */
  add(line: string): void {
    const entry = printable(line.replaceAll('\t', ' '));
    if (entry === '' || entry === this.entries[0]) return;
    if (this.entries.unshift(entry) > MAX_ENTRIES) this.entries.pop();
    this.#useFile((file) => appendFileSync(file, `${entry}\n`, PRIVATE));
  }

  #useFile(use: (file: string) => void): void {
    try {
      if (this.#file !== undefined) use(this.#file);
    } catch (error) {
      tell(`quadrat: History will not be saved: ${messageOf(error)}.`);
      this.#file = undefined;
    }
  }
}
