/** Completions: the words of the language, and the store's prefixes and predicates. */
import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import { predicates } from '../client/catalog.ts';
import { currentPrefixes } from '../client/info.ts';
import { type Prefixes, sparqlName } from '../terms/names.ts';
import { formatCount } from '../units.ts';

const words = (list: string, type: string): Completion[] =>
  list.split(/,\s+/).map((label) => ({ label, type, boost: 1 }));

const SPARQL_WORDS = words(
  `SELECT, DISTINCT, CONSTRUCT, DESCRIBE, ASK, WHERE, PREFIX, BASE, FROM, NAMED, GRAPH, OPTIONAL, UNION, MINUS,
  LATERAL, FILTER, EXISTS, NOT EXISTS, BIND, VALUES, GROUP BY, HAVING, ORDER BY, DESC, LIMIT, OFFSET, INSERT,
  DELETE, DATA, COUNT, SUM, AVG, MIN, MAX, SAMPLE, GROUP_CONCAT, STR, LANG, DATATYPE, BOUND, REGEX, CONTAINS,
  STRSTARTS, STRLEN, LCASE, CONCAT, COALESCE, ADJUST, isIRI, isBlank, isLiteral`,
  'keyword',
);

const GIZMO_WORDS = words(
  `V, M, emit, IRI, out, in, both, is, has, hasR, filter, tag, back, save, saveR, saveOpt, saveOptR, optional,
  outPredicates, inPredicates, labels, labelContext, follow, followR, followRecursive, intersect, union, except,
  unique, order, skip, limit, all, getLimit, toArray, count`,
  'method',
);

/** A slow or failed count of the predicates must not hold up the other completions. */
const CATALOG_WAIT_MS = 500;

async function predicateOptions(spell: (iri: string) => string): Promise<Completion[]> {
  const late = new Promise<[]>((resolve) => setTimeout(resolve, CATALOG_WAIT_MS, []));
  const known = await Promise.race([predicates().catch(() => []), late]);
  return known.map(({ term, count }) => ({ label: spell(term.value), detail: formatCount(count) }));
}

/** The store's prefixes, overridden by those that the text declares. */
function prefixesIn(text: string): Prefixes {
  const declared = [...text.matchAll(/\bPREFIX\s+([^\s:]*):\s*<([^>]*)>/gi)];
  return new Map([...currentPrefixes(), ...declared.map(([, name, iri]) => [name, iri] as const)]);
}

export async function completeSparql(context: CompletionContext): Promise<CompletionResult | null> {
  const { state, pos, explicit } = context;
  if (/comment|string/.test(syntaxTree(state).resolveInner(pos, -1).name)) return null;
  const typed = context.matchBefore(/<[^\s<>"=?]*|[?$@]?[\w:-]*/);
  const { from, text } = typed ?? { from: pos, text: '' };
  if (!explicit && !/^(?:[?$:]|<[a-z]|[a-z].)/i.test(text)) return null;
  const document = state.doc.toString();
  if (/^[?$]/.test(text)) {
    const others = `${document.slice(0, from)} ${document.slice(pos)}`.match(/[?$]\w+/g);
    return { from, options: [...new Set(others)].map((label) => ({ label })) };
  }
  if (text.startsWith('<')) {
    const to = state.sliceDoc(pos, pos + 1) === '>' ? pos + 1 : pos;
    const options = await predicateOptions((iri) => `<${iri}>`);
    return { from, to, filter: false, options: options.filter(({ label }) => label.includes(text.slice(1))) };
  }
  const prefixes = prefixesIn(document);
  const names = [...prefixes].map(([name, detail]) => ({ label: `${name}:`, detail }));
  const known = await predicateOptions((iri) => sparqlName(iri, prefixes));
  return { from, options: [...SPARQL_WORDS, ...names, ...known] };
}

export async function completeGizmo(context: CompletionContext): Promise<CompletionResult | null> {
  const { state, pos } = context;
  if (syntaxTree(state).resolveInner(pos, -1).name !== 'string') {
    const call = context.matchBefore(/\.\w*/);
    return call && { from: call.from + 1, options: GIZMO_WORDS };
  }
  const typed = context.matchBefore(/[(,[]\s*"[^\s"]*/);
  return (
    typed && {
      from: typed.from + typed.text.indexOf('"') + 1,
      options: await predicateOptions((iri) => `<${iri}>`),
    }
  );
}
