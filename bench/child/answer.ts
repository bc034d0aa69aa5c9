import { createHash } from 'node:crypto';
import type { Bindings, Term } from './adapter.ts';

/** A query's result, reduced to what systems must agree on. */
export interface Answer {
  readonly rows: number;
  readonly terms: number;
  /** Covers the rows as a multiset, and the sequence of their sort keys. */
  readonly digest: string;
  /** One row, to show beside a mismatch. */
  readonly sample: string;
}

/** Blank labels are left out, since each system chooses its own. */
function spell(term: Term | undefined): string {
  switch (term?.termType) {
    case undefined:
      return '';
    case 'BlankNode':
      return '_:';
    case 'Literal': {
      const tag = term.direction ? `${term.language}--${term.direction}` : term.language;
      return JSON.stringify(term.value) + (tag ? `@${tag}` : `^^<${term.datatype?.value}>`);
    }
    case 'Quad':
      return `<<( ${[term.subject, term.predicate, term.object].map(spell).join(' ')} )>>`;
    default:
      return `<${term?.value}>`;
  }
}

/** The plain variables that the outermost ORDER BY starts with. Only their sequence is sure to be defined. */
function sortKeys(query: string): string[] {
  const clause = /\bORDER\s+BY\s+(.*)/is.exec(query.slice(query.lastIndexOf('}')))?.[1] ?? '';
  const keys = clause.matchAll(/\s*(?:[?$](\w+)|(?:ASC|DESC)\s*\(\s*[?$](\w+)\s*\))/giy);
  return Array.from(keys, (key) => key[1] ?? key[2]);
}

export function summarise(query: string, rows: Iterable<Bindings>): Answer {
  const keys = sortKeys(query);
  const hash = createHash('sha256');
  const lines: string[] = [];
  let terms = 0;
  for (const bindings of rows) {
    const row = new Map(bindings);
    terms += row.size;
    const cells = Array.from(row, ([variable, term]) => `?${variable}=${spell(term)}`);
    lines.push(cells.sort().join(' '));
    for (const key of keys) {
      // Past a key that is not projected, the later keys do not show the order.
      if (!row.has(key)) break;
      hash.update(`${spell(row.get(key))}\n`);
    }
  }
  for (const line of lines.sort()) hash.update(`${line}\n`);
  return { rows: lines.length, terms, digest: hash.digest('hex'), sample: lines[0]?.slice(0, 300) ?? '' };
}
