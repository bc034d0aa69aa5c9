/** `text:query` and `vector:nearest`: predicates whose subject lists what a search binds, and whose object its arguments. */

import { factsOf } from '../../engine/facts.ts';
import {
  join,
  joinAll,
  membersOf,
  type Operand,
  type Plan,
  type PlanOf,
  reference,
  type Variable,
  valuesOf,
} from '../../engine/plan.ts';
import { has, NONE, only, overlaps } from '../../engine/variable-set.ts';
import { excerpt } from '../../errors.ts';
import type { Search, SearchKind } from '../../search/request.ts';
import { datumOf } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import type { Placed, Term, TriplePattern, Var } from '../parse/syntax.ts';
import { constantOf, freshVariable, matched, type Scope, variableOfLabel } from './scope.ts';

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';

const KINDS = new Map<string, SearchKind>([
  ['http://jena.apache.org/text#query', 'text'],
  ['urn:quadrat:vector:nearest', 'vectors'],
]);

const USAGE = {
  text: 'Write (?s ?score ?literal ?graph ?predicate) text:query (predicate "words" limit), where all but ?s and the words may be left out.',
  vectors:
    'Write (?s ?score ?vector ?graph ?predicate) vector:nearest (predicate ?v limit), where all but ?s and ?v may be left out.',
};

const LUCENE_SYNTAX = /^\w+:[^\s/]|\s(?:AND|OR|NOT)\s|\S~|\^\d/;
const NOT_LUCENE =
  'text:query does not read the syntax of Lucene: AND, OR and NOT are words, and :, ~ and ^ are punctuation. ' +
  'All words must match, unless there is the argument "match:any", and -word rules one out.';

/** The options that may end the arguments, each as a string `name:value`. */
const OPTIONS: Record<SearchKind, Readonly<Record<string, (value: string) => Partial<Search> | false>>> = {
  text: {
    index: (index) => ({ index }),
    lang: (tag) => /^[a-z]+(?:-[a-z\d]+)*$/i.test(tag) && { language: tag.toLowerCase() },
    match: (match) => (match === 'all' || match === 'any') && { match },
  },
  vectors: {
    index: (index) => ({ index }),
    exact: (exact) => (exact === 'true' || exact === 'false') && { isExact: exact === 'true' },
  },
};

/** A search as it was written. */
export interface SearchCall {
  readonly kind: SearchKind;
  readonly outputs: readonly Term[];
  readonly args: readonly Term[];
  readonly place: Placed;
}

const iriOf = ({ predicate }: TriplePattern): string => (predicate.kind === 'iri' ? predicate.value : '');

/** Parts some triples into the searches and the rest. The cells of a search's lists are in neither. */
export function takeSearches(triples: readonly TriplePattern[]): [SearchCall[], readonly TriplePattern[]] {
  const calls = triples.filter((triple) => KINDS.has(iriOf(triple)));
  if (calls.length === 0) return [[], triples];
  const taken = new Set(calls);
  const cells = new Map<string, TriplePattern>();
  for (const triple of triples)
    if (triple.subject.kind === 'blankNode') cells.set(`${iriOf(triple)} ${triple.subject.label}`, triple);
  const membersOf = (list: Term): Term[] => {
    const members: Term[] = [];
    for (let cell = list; cell.kind === 'blankNode'; ) {
      const { label } = cell;
      const [first, rest] = ['first', 'rest'].map((name) => cells.get(`${RDF}${name} ${label}`));
      if (!first || !rest || members.length > cells.size) break;
      taken.add(first).add(rest);
      members.push(first.object);
      cell = rest.object;
    }
    return members.length > 0 || (list.kind === 'iri' && list.value === `${RDF}nil`) ? members : [list];
  };
  const searches = calls.map((call) => ({
    kind: KINDS.get(iriOf(call)) as SearchKind,
    outputs: membersOf(call.subject),
    args: membersOf(call.object),
    place: [call.object, call.subject].find((term) => 'at' in term) ?? { at: 0 },
  }));
  return [searches, triples.filter((triple) => !taken.has(triple))];
}

function limitIn(value: Value): number | undefined {
  const datum = datumOf(value);
  return datum?.type === 'integer' && datum.value >= 0 ? Number(datum.value) : undefined;
}

function readArguments(scope: Scope, { kind, args, place }: SearchCall): [Search, Value | Var] {
  const refuse = (problem: string): never => {
    throw scope.translation.fault(place, `${problem} ${USAGE[kind]}`);
  };
  const values = args.map((term) => constantOf(scope, term));
  const at = values.findIndex((value) => value?.kind !== 'iri');
  const input = values[at] ?? args[at];
  if (!input || input.kind === 'blankNode' || input.kind === 'tripleTerm')
    return refuse('This search has nothing to look for.');
  let search: Search = {
    kind,
    predicates: values.slice(0, at).map((value) => value?.value as string),
    limit: Infinity,
  };
  for (const [number, value] of values.slice(at + 1).entries()) {
    const limit = value && limitIn(value);
    const [, name, text] = (value?.kind === 'string' && /^([a-z]+):(.*)$/s.exec(value.value)) || [];
    const setting =
      limit === undefined ? Object.hasOwn(OPTIONS[kind], name ?? '') && OPTIONS[kind][name](text) : { limit };
    const known = Object.keys(OPTIONS[kind])
      .map((each) => `"${each}:…"`)
      .join(', ');
    if (name === 'highlight')
      refuse(
        '"highlight:" is not supported, as it rewrites the literal. The option highlight of search gives the places of the matches.',
      );
    if (!value || (!setting && input.kind === 'variable' && value.kind === 'string' && !name))
      refuse(
        'Only what a search looks for can come from a row. Its other arguments, predicates too, must be constants or bindings.',
      );
    if (!setting)
      refuse(
        `Argument ${at + number + 2} of this search is neither a limit of 0 or more nor one of the options ${known}.`,
      );
    search = { ...search, ...setting };
  }
  if (
    kind === 'text' &&
    (input.kind === 'string' || input.kind === 'lang') &&
    LUCENE_SYNTAX.test(input.value)
  )
    scope.translation.warn(place, NOT_LUCENE);
  return [search, input];
}

/** A search, and the variable that gives what it looks for, if one does. */
export interface TranslatedSearch {
  readonly plan: Plan;
  readonly needs?: { readonly term: Var; readonly variable: Variable };
}

/** `owner` is as for `translateTriple`. */
export function translateSearch(scope: Scope, call: SearchCall, owner: object): TranslatedSearch {
  const [search, source] = readArguments(scope, call);
  if (call.outputs.length < 1 || call.outputs.length > 5)
    throw scope.translation.fault(call.place, `A search binds one to five things. ${USAGE[call.kind]}`);
  const needs =
    source.kind === 'variable' ? { term: source, variable: scope.names.of(source.name) } : undefined;
  const operandOf = (term: Term): Operand => {
    if (term.kind === 'variable') return matched(scope, term);
    if (term.kind === 'blankNode') return variableOfLabel(scope, term, owner);
    return constantOf(scope, term) ?? freshVariable(scope);
  };
  const [used, fixed, copies] = [
    new Set([needs?.variable, scope.graphs.variable]),
    [] as Plan[],
    [] as Variable[][],
  ];
  const [subject, score, object, graph, predicate]: (Variable | undefined)[] = call.outputs
    .map(operandOf)
    .map((operand) => {
      const variable = typeof operand === 'number' && !used.has(operand) ? operand : freshVariable(scope);
      if (typeof operand !== 'number') fixed.push(valuesOf(variable, [operand]));
      else if (variable !== operand) copies.push([operand, variable]);
      used.add(variable);
      return variable;
    });
  const node: PlanOf<'search'> = {
    kind: 'search',
    search,
    sought: needs?.variable ?? (source as Value),
    subject: subject as Variable,
    predicate,
    object,
    score,
    graph,
    graphs: scope.graphs,
  };
  const plan = copies.reduce<Plan>(
    (input, [variable, from]) => ({ kind: 'extend', input, variable, expression: reference(from) }),
    join(node, ...fixed),
  );
  return needs ? { plan, needs } : { plan };
}

/**
 * The join of a plan with a search whose input it binds. The search follows just the members that lead to that input,
 * so that the others can be probed from its hits. One that scores all vectors follows them all, as they narrow it.
 */
export function withSearch(left: Plan, right: Plan, input: Variable): Plan {
  const isNarrowed =
    right.kind === 'search' && right.search.kind === 'vectors' && right.search.limit === Infinity;
  if (isNarrowed) return { kind: 'lateral', left, right };
  const [others, before, outputs] = [new Set(membersOf(left)), [] as Plan[], factsOf(right).possible];
  for (let reached = only(input), known = NONE; reached !== known; ) {
    known = reached;
    for (const member of others) {
      const { possible } = factsOf(member);
      if (!has(possible, input) && (!overlaps(possible, reached) || overlaps(possible, outputs))) continue;
      others.delete(member);
      before.push(member);
      reached |= possible;
    }
  }
  return join({ kind: 'lateral', left: joinAll(before), right }, ...others);
}

export function unboundInput(scope: Scope, term: Var): Error {
  const problem = `Nothing in this group binds ?${excerpt(term.name)}, so the search has nothing to look for. Bind it in the same group, give it in bindings, or use LATERAL.`;
  return scope.translation.fault(term, problem);
}
