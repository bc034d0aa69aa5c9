import { Diagnostics } from '../../engine/diagnostics.ts';
import { placeIn } from '../../errors.ts';

/** Finding the place of each takes a pass over the map. */
const MOST_NOTES = 100;

interface Note {
  readonly problem: string;
  readonly firstLine: number;
  lastLine: number;
  rows: number;
}

/** What SPARQL passes over in silence, counted by its place in the map. Here it means data that is not loaded. */
export class Notes extends Diagnostics {
  /** The table's line that the map is at; 0 before the first row. */
  line = 0;
  readonly #text: string;
  readonly #notes = new Map<number, Note>();
  readonly #remarks = new Map<number, Note>();
  readonly #advice = new Map<number, string>();

  constructor(text: string) {
    super(text);
    this.#text = text;
  }

  override get warns(): boolean {
    return true;
  }

  override warn(at: number | undefined, problem: () => string): void {
    if (at === undefined) return;
    const { line } = this;
    const note = this.#notes.get(at);
    if (!note) {
      if (this.#notes.size < MOST_NOTES)
        this.#notes.set(at, { problem: problem(), firstLine: line, lastLine: line, rows: 1 });
    } else if (note.lastLine !== line) {
      note.lastLine = line;
      note.rows++;
    }
  }

  /** Notes what holds of the map, whatever the row. */
  remark(at: number, problem: string): void {
    if (this.#remarks.size < MOST_NOTES)
      this.#remarks.set(at, { problem, firstLine: 0, lastLine: 0, rows: 0 });
  }

  /** Sets what follows the warning of a place, if it comes to one. */
  advise(at: number, advice: string): void {
    this.#advice.set(at, ` ${advice}`);
  }

  messages(): string[] {
    return [...this.#remarks, ...this.#notes].map(([at, { problem, firstLine, rows }]) => {
      const { line, column } = placeIn(this.#text, at);
      const message = `line ${line}, column ${column}: ${problem}${this.#advice.get(at) ?? ''}`;
      if (firstLine === 0) return `The map, ${message}`;
      const others =
        rows === 1 ? '' : ` and ${(rows - 1).toLocaleString('en')} more ${rows === 2 ? 'row' : 'rows'}`;
      return `Line ${firstLine}${others}: The map, ${message}`;
    });
  }
}
