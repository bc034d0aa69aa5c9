/** Which column of a table each variable of a map stands for. */
import { excerpt } from '../../errors.ts';
import { Fault } from '../../format/fault.ts';
import { lettersOf } from '../../format/table/table.ts';
import { isWideLetter } from '../../sparql/parse/characters.ts';

const MOST_LISTED = 40;

/** As Tarql names it: with `_` for each character that a variable cannot have. */
export function variableOf(name: string): string {
  return name.replace(/[^\w\u00b7\u203f\u2040]/g, (character, at: number) =>
    isWideLetter(name, at) || /[\u0300-\u036f]/.test(character) ? character : '_',
  );
}

/** What is left of a name without its letter case, spaces and punctuation. */
export function gistOf(name: string): string {
  // By way of upper case, ß meets SS.
  const folded = name.normalize('NFKC').toLowerCase().toUpperCase();
  return folded.replace(/[^\p{L}\p{M}\p{N}]/gu, '') || variableOf(name.trim());
}

export class Columns {
  readonly #names: readonly string[];
  readonly #byVariable = new Map<string, number[]>();
  readonly #byGist = new Map<string, number[]>();

  constructor(names: readonly string[]) {
    const taken = new Set(names);
    // As in Tarql, a column with no name goes by its letter.
    this.#names = names.map(
      (name, column) => name || (taken.has(lettersOf(column)) ? '' : lettersOf(column)),
    );
    const note = (index: Map<string, number[]>, key: string, column: number): void => {
      if (!index.get(key)?.push(column)) index.set(key, [column]);
    };
    for (const [column, name] of this.#names.entries()) {
      note(this.#byVariable, variableOf(name), column);
      note(this.#byGist, gistOf(name), column);
    }
  }

  /** Whether a column has just this variable. */
  has(variable: string): boolean {
    return this.#byVariable.has(variable);
  }

  /**
   * The column with just this variable, or else the one that is spelled nearly so.
   *
   * @throws a `Fault` if there are several.
   */
  find(variable: string): number | undefined {
    const [first, second] = this.#byVariable.get(variable) ?? this.#byGist.get(gistOf(variable)) ?? [];
    if (second === undefined) return first;
    const [one, other] = [first, second].map((column) => `${column + 1} ("${excerpt(this.#names[column])}")`);
    throw new Fault(`The map's ?${excerpt(variable)} may be column ${one} or ${other}. Rename one.`);
  }

  /** The variables of the columns, for a message. */
  get listed(): string {
    const variables = this.#names.filter(Boolean).map((name) => `?${excerpt(variableOf(name), 40)}`);
    return variables.slice(0, MOST_LISTED).join(', ') + (variables.length > MOST_LISTED ? ', …' : '');
  }
}
