/** Property paths, by section 18.4. */
import { distinctBy } from './lists.ts';
import type { Scope } from './scope.ts';
import type { Path } from './syntax.ts';
import type { Term } from './terms.ts';

/** One end of a path. A variable has a term if the row at hand binds it. */
export interface End {
  readonly term: Term | undefined;
  readonly isConstant: boolean;
}

const once = (terms: readonly Term[]): Term[] => distinctBy(terms, ({ key }) => key);

function neighbours(
  node: Term,
  isForward: boolean,
  follows: (predicate: Term) => boolean,
  scope: Scope,
): Term[] {
  const triples = scope.graph.having(isForward ? 'subject' : 'object', node);
  scope.budget.spend(1 + triples.length);
  return triples
    .filter(({ predicate }) => follows(predicate))
    .map(({ subject, object }) => (isForward ? object : subject));
}

function closure(path: Path, starts: readonly Term[], isForward: boolean, scope: Scope): Term[] {
  const reached = new Map(starts.map((term) => [term.key, term]));
  for (const node of reached.values())
    for (const next of walk(path, node, isForward, scope)) reached.set(next.key, next);
  return [...reached.values()];
}

/** Where a path leads from a node of the graph, as often as it does. */
export function walk(path: Path, node: Term, isForward: boolean, scope: Scope): Term[] {
  switch (path.kind) {
    case 'link':
      return neighbours(node, isForward, ({ key }) => key === path.predicate.key, scope);
    case 'negated': {
      const except = (excluded: readonly Term[], direction: boolean): Term[] =>
        once(
          neighbours(
            node,
            direction,
            (predicate) => excluded.every(({ key }) => key !== predicate.key),
            scope,
          ),
        );
      const { forward, backward } = path;
      return [
        ...(forward.length > 0 ? except(forward, isForward) : []),
        ...(backward.length > 0 ? except(backward, !isForward) : []),
      ];
    }
    case 'inverse':
      return walk(path.path, node, !isForward, scope);
    case 'alternative':
      return [...walk(path.left, node, isForward, scope), ...walk(path.right, node, isForward, scope)];
    case 'sequence': {
      const [first, second] = isForward ? [path.left, path.right] : [path.right, path.left];
      return walk(first, node, isForward, scope).flatMap((middle) => walk(second, middle, isForward, scope));
    }
    case 'zeroOrOne':
      return once([node, ...walk(path.path, node, isForward, scope)]);
    case 'zeroOrMore':
      return closure(path.path, [node], isForward, scope);
    case 'oneOrMore':
      return closure(path.path, walk(path.path, node, isForward, scope), isForward, scope);
  }
}

function canBeEmpty(path: Path): boolean {
  switch (path.kind) {
    case 'link':
    case 'negated':
      return false;
    case 'inverse':
    case 'oneOrMore':
      return canBeEmpty(path.path);
    case 'alternative':
      return canBeEmpty(path.left) || canBeEmpty(path.right);
    case 'sequence':
      return canBeEmpty(path.left) && canBeEmpty(path.right);
    case 'zeroOrOne':
    case 'zeroOrMore':
      return true;
  }
}

/**
 * How often a path leads from a term that the graph lacks to itself. Each empty step needs a constant at
 * one of its ends, and the middle of a sequence is a variable.
 */
function emptyMatches(path: Path, startIsConstant: boolean, endIsConstant: boolean): number {
  switch (path.kind) {
    case 'inverse':
      return emptyMatches(path.path, endIsConstant, startIsConstant);
    case 'alternative':
      return (
        emptyMatches(path.left, startIsConstant, endIsConstant) +
        emptyMatches(path.right, startIsConstant, endIsConstant)
      );
    case 'sequence':
      return emptyMatches(path.left, startIsConstant, false) * emptyMatches(path.right, false, endIsConstant);
    default:
      return Number(canBeEmpty(path) && (startIsConstant || endIsConstant));
  }
}

/** The pairs that a path connects, or at least all those that fit the ends. */
export function pairsOf(path: Path, start: End, end: End, scope: Scope): [Term, Term][] {
  const known = start.term ?? end.term;
  if (known && !scope.graph.hasNode(known))
    return Array.from({ length: emptyMatches(path, start.isConstant, end.isConstant) }, () => [known, known]);
  if (known && !start.term) return walk(path, known, false, scope).map((node) => [node, known]);
  return (known ? [known] : scope.graph.nodes()).flatMap((from) =>
    walk(path, from, true, scope).map((to): [Term, Term] => [from, to]),
  );
}
