/** Blocks of triple patterns. */
import { isPresent } from './lists.ts';
import { type End, pairsOf } from './paths.ts';
import type { Scope } from './scope.ts';
import { isPath, type Node, type NodeTriple, type Path, type TriplePattern, variable } from './syntax.ts';
import { REIFIES, type Row, restrict, type Term, type Triple } from './terms.ts';

/** Starts the name of a variable that stands for a blank node. */
const HIDDEN = '_:';

/** The patterns without abbreviations, and with variables for their blank nodes. */
function expand(patterns: readonly TriplePattern[]): TriplePattern[] {
  const expanded: TriplePattern[] = [];
  let hiddenCount = 0;
  const hidden = (): Node => variable(`${HIDDEN}${hiddenCount++}`);
  const quote = ({ subject, predicate, object }: NodeTriple): Node => ({
    kind: 'tripleTerm',
    subject: plain(subject),
    predicate,
    object: plain(object),
  });

  function plain(node: Node): Node {
    if (node.kind === 'labelled') return variable(HIDDEN + node.label);
    if (node.kind === 'tripleTerm') return quote(node);
    if (node.kind === 'reified') {
      const subject = plain(node.reifier ?? hidden());
      add({ subject, predicate: REIFIES, object: quote(node) });
      return subject;
    }
    if (node.kind !== 'anonymous') return node;
    const subject = hidden();
    for (const property of node.properties) add({ subject, ...property });
    return subject;
  }

  function add({ predicate, annotation, ...ends }: TriplePattern): void {
    const at = expanded.length;
    const [subject, object] = [plain(ends.subject), plain(ends.object)];
    expanded.splice(at, 0, { subject, predicate, object });
    if (annotation && !isPath(predicate))
      add({ subject: { kind: 'reified', subject, predicate, object }, ...annotation });
  }

  patterns.forEach(add);
  return expanded;
}

/** The row, extended so that the node stands for the term. */
function unify(node: Node, term: Term, row: Row | undefined): Row | undefined {
  if (!row) return undefined;
  if (node.kind === 'tripleTerm') return term.kind === 'triple' ? unifyTriple(node, term, row) : undefined;
  const known = termAt(node, row);
  if (known) return known.key === term.key ? row : undefined;
  return node.kind === 'variable' ? { ...row, [node.name]: term } : undefined;
}

const unifyTriple = (pattern: NodeTriple, triple: Triple, row: Row): Row | undefined =>
  unify(
    pattern.object,
    triple.object,
    unify(pattern.subject, triple.subject, unify(pattern.predicate, triple.predicate, row)),
  );

function termAt(node: Node, row: Row): Term | undefined {
  if (node.kind === 'variable') return row[node.name];
  return 'key' in node ? node : undefined;
}

function matchTriple(pattern: NodeTriple, row: Row, { graph, budget }: Scope): Row[] {
  let candidates = graph.triples;
  for (const place of ['subject', 'predicate', 'object'] as const) {
    const term = termAt(pattern[place], row);
    const having = term ? graph.having(place, term) : candidates;
    if (having.length < candidates.length) candidates = having;
  }
  budget.spend(1 + candidates.length);
  return candidates.map((triple) => unifyTriple(pattern, triple, row)).filter(isPresent);
}

function matchPath(subject: Node, path: Path, object: Node, row: Row, scope: Scope): Row[] {
  const endAt = (node: Node): End => ({
    term: termAt(node, row),
    isConstant: termAt(node, scope.bindings) !== undefined,
  });
  const pairs = pairsOf(path, endAt(subject), endAt(object), scope);
  scope.budget.spend(pairs.length);
  return pairs.map(([from, to]) => unify(object, to, unify(subject, from, row))).filter(isPresent);
}

const expansions = new WeakMap<readonly TriplePattern[], readonly TriplePattern[]>();

/** The join of some rows with a block. */
export function joinTriples(
  left: readonly Row[],
  patterns: readonly TriplePattern[],
  scope: Scope,
): readonly Row[] {
  let rows = left;
  const expanded = expansions.get(patterns) ?? expand(patterns);
  expansions.set(patterns, expanded);
  for (const { subject, predicate, object } of expanded)
    rows = rows.flatMap((row) =>
      isPath(predicate)
        ? matchPath(subject, predicate, object, row, scope)
        : matchTriple({ subject, predicate, object }, row, scope),
    );
  return rows.map((row) => {
    const names = Object.keys(row);
    const shown = names.filter((name) => !name.startsWith(HIDDEN));
    return shown.length < names.length ? restrict(row, shown) : row;
  });
}
