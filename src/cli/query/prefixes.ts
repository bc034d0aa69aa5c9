/** The prefixes that the command line knows of: to shorten IRIs in a table, and to remember in the repl. */
import { COMMON_PREFIXES as VOCABULARIES } from '../../format/abbreviate.ts';
import { iriProblem, resolveIri } from '../../value/iri.ts';
import { isPrefixName } from '../../value/prefix.ts';
import type { AnyReader } from '../stores.ts';
import type { RunOptions } from './run.ts';
import { wordsOf } from './tokens.ts';

/** Namespaces by the name of their prefix. */
export type Prefixes = ReadonlyMap<string, string>;

/** What names in a query are resolved against. */
interface Scope {
  readonly prefixes: Prefixes;
  readonly base?: string | undefined;
}

/** Those of `quadrat/vocab`. */
export const COMMON_PREFIXES: Prefixes = new Map(Object.entries(VOCABULARIES));

/** The prefixes that a text need not declare: the common ones, then the store's, then the given ones. */
export async function withStoredPrefixes(
  store: AnyReader,
  { prefix: given = new Map(), timeout, signal }: RunOptions,
): Promise<Prefixes> {
  const stored = await store.prefixes({ signal, timeoutMs: timeout });
  return new Map([...COMMON_PREFIXES, ...Object.entries(stored), ...given]);
}

/** Those worth declaring in an output: all but the common ones that the text does not name. */
export function declaredAmong(prefixes: Prefixes, text: string): Prefixes {
  return new Map(
    [...prefixes].filter(([name, iri]) => COMMON_PREFIXES.get(name) !== iri || text.includes(`${name}:`)),
  );
}

function iriOf(word: string, base: string | undefined): string | undefined {
  if (!/^<.*>$/.test(word)) return undefined;
  const iri = base === undefined ? word.slice(1, -1) : resolveIri(word.slice(1, -1), base);
  return iriProblem(iri) ? undefined : iri;
}

/**
 * The scope after the PREFIX and BASE declarations that start a SPARQL text, and whether they are all
 * that it holds. It stops at a faulty one, which is left for the parser to report.
 */
export function readPrologue(text: string, outer: Scope): { scope: Scope; isAll: boolean } {
  const scope = { prefixes: new Map(outer.prefixes), base: outer.base };
  const words = wordsOf(text, 'sparql');
  const next = (): string => words.next().value ?? '';
  for (let keyword = next(); keyword !== ''; keyword = next()) {
    const label = /^prefix$/i.test(keyword) ? next() : undefined;
    const isValid = label ? label.endsWith(':') && isPrefixName(label.slice(0, -1)) : /^base$/i.test(keyword);
    const iri = isValid ? iriOf(next(), scope.base) : undefined;
    if (iri === undefined) return { scope, isAll: false };
    if (label) scope.prefixes.set(label.slice(0, -1), iri);
    else scope.base = iri;
  }
  return { scope, isAll: true };
}
