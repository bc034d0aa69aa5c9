/** A map, ready to turn the rows of one table into quads. */
import { integer, plain } from '../../engine/expression/function.ts';
import type { Variable } from '../../engine/plan.ts';
import { excerpt } from '../../errors.ts';
import { Fault } from '../../format/fault.ts';
import type { DataRow } from '../../format/table/table.ts';
import type { Pacer } from '../../pacer.ts';
import { fill } from '../../sparql/template.ts';
import { blank } from '../../value/construct.ts';
import type { Quad } from '../../value/value.ts';
import { Columns, gistOf } from './columns.ts';
import { Expressions, type Solution } from './expressions.ts';
import { Notes } from './notes.ts';
import type { ParsedMap } from './parse.ts';
import { compileRule, type Rule, type Use } from './rule.ts';
import type { Run } from './steps.ts';

/** The solutions and the triples of one row, together. */
const MAX_WORK = 1_000_000;

const ROW_NUMBER = 'ROWNUM';

/** SPARQL has no word for "no value", so maps use a variable that nothing binds. */
const NO_VALUE = /^(?:undef(?:ined)?|unbound|nothing|none|null|nil)$/i;

/** A rule that has met its table. */
interface Joined {
  readonly rule: Rule;
  readonly run: Run;
  readonly cells: readonly { readonly variable: Variable; readonly column: number }[];
  readonly rowNumbers: readonly Variable[];
  /** The columns by which a `VALUES` is looked up. */
  readonly keys: readonly Use[];
  /** Its solutions in the rows before, and in this one. */
  earlier: number;
  current: number;
}

export class Mapping {
  readonly notes: Notes;
  /** The variables that neither a column nor the map gives, each with what to say of it. */
  readonly unknown: { readonly at: number; readonly problem: string }[] = [];
  readonly #rules: Rule[] = [];
  #gists = new Set<string>();
  #joined: Joined[] = [];
  #quads: Quad[] = [];
  #work = 0;

  static async of({ text, constructs, prefixes }: ParsedMap, pacer: Pacer): Promise<Mapping> {
    const mapping = new Mapping(text);
    const { notes } = mapping;
    const expressions = new Expressions(text, prefixes, notes, pacer);
    for (const construct of constructs) {
      const rule = await compileRule(construct, {
        text,
        expressions,
        notes,
        onBranch: () => mapping.#spend(1),
      });
      const marksHeader = construct === constructs[0] && rule.offset === 1;
      if (marksHeader)
        notes.remark(
          rule.at,
          'As in Tarql, OFFSET 1 stands for the header and skips no row. To skip one, write FILTER (?ROWNUM > 1).',
        );
      mapping.#rules.push(marksHeader ? { ...rule, offset: 0 } : rule);
    }
    mapping.#gists = new Set(mapping.#rules.flatMap(({ inputs }) => inputs.map(({ name }) => gistOf(name))));
    return mapping;
  }

  private constructor(text: string) {
    this.notes = new Notes(text);
  }

  /** Whether a variable could stand for a column of this name. */
  wants(name: string): boolean {
    return this.#gists.has(gistOf(name));
  }

  /** Whether every `LIMIT` has been reached. */
  get isDone(): boolean {
    return this.#joined.every(({ rule, earlier }) => earlier >= rule.offset + rule.limit);
  }

  /** Gives the variables their columns. */
  meet(names: readonly string[]): void {
    const columns = new Columns(names);
    this.#joined = this.#rules.map((rule) => this.#join(rule, columns));
  }

  /** If it throws, it may be called again with the same row. */
  quadsOf({ line, number, cells: texts }: DataRow): Quad[] {
    this.notes.line = line;
    this.#quads = [];
    this.#work = 0;
    for (const joined of this.#joined) {
      const { rule, run, cells, rowNumbers, keys } = joined;
      joined.current = 0;
      if (joined.earlier >= rule.offset + rule.limit) continue;
      const solution: Solution = [];
      for (const { variable, column } of cells)
        if (texts[column] !== '') solution[variable] = plain(texts[column]);
      for (const variable of rowNumbers) solution[variable] = integer(number);
      if (rule.rowNode !== undefined) solution[rule.rowNode] = blank();
      for (const { name, at, variable } of keys)
        if (!solution[variable])
          this.notes.warn(at, () => `?${excerpt(name)} is empty, and so agrees with every row of VALUES.`);
      run(solution);
    }
    for (const joined of this.#joined) {
      if (this.#quads.length === 0 && joined.current > 0 && joined.earlier >= joined.rule.offset)
        this.notes.warn(
          joined.rule.at,
          () => 'The row gives no triple, since each has a variable with no value.',
        );
      joined.earlier += joined.current;
    }
    return this.#quads;
  }

  #spend(work: number): void {
    this.#work += work;
    if (this.#work > MAX_WORK)
      throw new Fault('The map may make at most 1,000,000 solutions and triples of one row.', 'LIMIT');
  }

  #join(rule: Rule, columns: Columns): Joined {
    const cells: Joined['cells'][number][] = [];
    const rowNumbers: Variable[] = [];
    const take = ({ name, variable }: Use): boolean => {
      const column = name === ROW_NUMBER ? undefined : columns.find(name);
      if (column !== undefined) cells.push({ variable, column });
      else if (name.toUpperCase() === ROW_NUMBER) rowNumbers.push(variable);
      else return false;
      return true;
    };
    const listed = new Set(rule.listed.flat().map(({ name }) => name));
    for (const use of rule.inputs) {
      const { name, at } = use;
      const isAssigned = rule.assigned.has(name);
      if (isAssigned && columns.has(name))
        throw this.notes.error(
          'SYNTAX',
          at,
          `?${excerpt(name)} is a column, so AS cannot bind it. Choose a new name.`,
        );
      if (!isAssigned && (take(use) || NO_VALUE.test(name))) continue;
      const problem =
        isAssigned || listed.has(name)
          ? 'is used before it is bound. Move its BIND or VALUES up.'
          : `is no column, and no BIND gives it. The columns are ${columns.listed}.`;
      this.unknown.push({ at, problem: `?${excerpt(name)} ${problem}` });
    }
    // Once VALUES has a column by its very name, its other variables are what it looks up.
    const keys = rule.listed.flatMap((uses) => {
      const exact = uses.filter(({ name }) => columns.has(name));
      return (exact.length > 0 ? exact : uses).filter(take);
    });
    const run = rule.pattern((solution) => this.#instantiate(joined, solution));
    const joined: Joined = { rule, run, cells, rowNumbers, keys, earlier: 0, current: 0 };
    return joined;
  }

  #instantiate(joined: Joined, solution: Solution): void {
    const { template, outputs, offset, limit } = joined.rule;
    const place = joined.earlier + joined.current++;
    if (place < offset || place >= offset + limit) return;
    this.#spend(template.length);
    const values = outputs.map((variable) => solution[variable]);
    for (const quad of fill(template, { start: 0, count: 1, values }, this.notes)) this.#quads.push(quad);
  }
}
