import { crc32 } from 'node:zlib';
import type { Bindings, Term } from './adapter.ts';

/** A query's result, reduced to what systems must agree on. */
export interface Answer {
  readonly rows: number;
  readonly terms: number;
  /** Covers the rows as a multiset, and the sequence of their sort keys. */
  readonly digest: string;
  /** The same, unless SPARQL leaves a choice of rows: then it covers only their number and their sort keys. */
  readonly certainDigest: string;
  /** One row, to show beside a mismatch. */
  readonly sample: string;
}

function spell(term: Term | undefined, withLabels: boolean): string {
  switch (term?.termType) {
    case undefined:
      return '';
    case 'BlankNode':
      return withLabels ? `_:${term.value}` : '_:';
    case 'Literal': {
      const tag = term.direction ? `${term.language}--${term.direction}` : term.language;
      return JSON.stringify(term.value) + (tag ? `@${tag}` : `^^<${term.datatype?.value}>`);
    }
    case 'Quad':
      return `<<( ${[term.subject, term.predicate, term.object].map((part) => spell(part, withLabels)).join(' ')} )>>`;
    default:
      return `<${term?.value}>`;
  }
}

function modifiersOf(query: string): string {
  return query.slice(query.lastIndexOf('}'));
}

/** The plain variables that the outermost ORDER BY starts with. Only their sequence is sure to be defined. */
function sortKeys(query: string): string[] {
  const clause = /\bORDER\s+BY\s+(.*)/is.exec(modifiersOf(query))?.[1] ?? '';
  const keys = clause.matchAll(/\s*(?:[?$](\w+)|(?:ASC|DESC)\s*\(\s*[?$](\w+)\s*\))/giy);
  return Array.from(keys, (key) => key[1] ?? key[2]);
}

/** A slice may cut through rows that no order tells apart, and two aggregates depend on the order of rows. */
function leavesChoice(query: string): boolean {
  const projection = query.slice(0, query.indexOf('{'));
  return (
    /\b(?:LIMIT|OFFSET)\s+\d/i.test(modifiersOf(query)) || /\b(?:SAMPLE|GROUP_CONCAT)\s*\(/i.test(projection)
  );
}

/** Reduces rows to an `Answer` as they come, in constant memory. */
export class Summary {
  readonly #keys: readonly string[];
  readonly #leavesChoice: boolean;
  readonly #withLabels: boolean;
  #rows = 0;
  #terms = 0;
  #sumOfRows = 0;
  #sequence = 0;
  #least: string | undefined;

  /** Each system chooses its own blank labels, so they are for comparing answers from one store. */
  constructor(query: string, withLabels = false) {
    this.#keys = sortKeys(query);
    this.#leavesChoice = leavesChoice(query);
    this.#withLabels = withLabels;
  }

  add(rows: Iterable<Bindings>): void {
    for (const bindings of rows) {
      const row = new Map<string, string>();
      for (const [variable, term] of bindings) row.set(variable, spell(term, this.#withLabels));
      const line = Array.from(row, ([variable, term]) => `?${variable}=${term}`)
        .sort()
        .join(' ');
      this.#rows++;
      this.#terms += row.size;
      this.#sumOfRows = (this.#sumOfRows + crc32(line)) % 2 ** 48;
      if (this.#least === undefined || line < this.#least) this.#least = line;
      for (const key of this.#keys) {
        // Past a key that is not projected, the later keys do not show the order.
        if (!row.has(key)) break;
        this.#sequence = crc32(`${row.get(key)}\n`, this.#sequence);
        // Nor do they past a blank node without its label, as each system has its own order of those.
        if (row.get(key) === '_:') break;
      }
    }
  }

  get answer(): Answer {
    const outline = `${this.#rows.toString(16)}-${this.#sequence.toString(16)}`;
    const digest = `${outline}-${this.#sumOfRows.toString(16)}`;
    return {
      rows: this.#rows,
      terms: this.#terms,
      digest,
      certainDigest: this.#leavesChoice ? outline : digest,
      sample: this.#least?.slice(0, 300) ?? '',
    };
  }
}
