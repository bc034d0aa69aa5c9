import type { Path, PathModified, PathNegated, TermIri } from '@traqula/rules-sparql-1-2';
import {
  call,
  constant,
  join,
  type Operand,
  type Plan,
  reference,
  type Variable,
  valuesOf,
} from '../../engine/plan.ts';
import { freshVariable, type Scope } from './scope.ts';

/** The distinct pairs that `min` to `max` hops connect. */
function repetition(
  scope: Scope,
  ends: readonly [Operand, Operand],
  min: 0 | 1,
  max: number,
  hop: (from: Variable, to: Variable) => Plan,
): Plan {
  const [subject, object] = ends;
  const from = typeof subject === 'number' ? subject : freshVariable(scope);
  const to = typeof object === 'number' && object !== from ? object : freshVariable(scope);
  const fixed = [from, to].flatMap((variable, at) =>
    typeof ends[at] === 'number' ? [] : [valuesOf(variable, [ends[at]])],
  );
  const plan = join(
    { kind: 'closure', from, to, step: hop(from, to), min, max, graphs: scope.graphs, anchor: fixed[0] },
    ...fixed,
  );
  return object === from
    ? { kind: 'filter', input: plan, condition: call('sameterm', reference(from), reference(to)) }
    : plan;
}

function negatedSet(
  scope: Scope,
  subject: Operand,
  { items: [set] }: PathNegated,
  object: Operand,
  isNested: boolean,
): Plan {
  const members = set.subType === '|' ? set.items : [set];
  const forward = members.filter((member): member is TermIri => member.subType !== '^');
  const backward = members.flatMap((member) => (member.subType === '^' ? member.items : []));
  const except = (start: Operand, excluded: readonly TermIri[], end: Operand): Plan => {
    const predicate = freshVariable(scope);
    const condition = call(
      'notin',
      reference(predicate),
      ...excluded.map((term) => constant(scope.prologue.iri(term))),
    );
    const hop = (from: Operand, to: Operand): Plan => ({
      kind: 'filter',
      input: { kind: 'pattern', subject: from, predicate, object: to, graphs: scope.graphs },
      condition,
    });
    // Two nodes match once, however many predicates join them.
    return isNested ? hop(start, end) : repetition(scope, [start, end], 1, 1, hop);
  };
  if (backward.length === 0) return except(subject, forward, object);
  if (forward.length === 0) return except(object, backward, subject);
  return { kind: 'union', inputs: [except(subject, forward, object), except(object, backward, subject)] };
}

function modified(
  scope: Scope,
  subject: Operand,
  { subType, items: [item] }: PathModified,
  object: Operand,
  isNested: boolean,
): Plan {
  const hop = (from: Variable, to: Variable): Plan => translatePath(scope, from, item, to, true);
  const plan = repetition(
    scope,
    [subject, object],
    subType === '+' ? 1 : 0,
    subType === '?' ? 1 : Infinity,
    hop,
  );
  // A path of no hops joins a constant to itself, but between two variables only the nodes of the graph.
  if (subType === '+' || isNested || typeof subject !== 'number' || typeof object !== 'number') return plan;
  return join(plan, { kind: 'nodes', variable: subject, role: 'endpoint', graphs: scope.graphs });
}

/** `isNested` says that the path is one hop of a repetition. */
export function translatePath(
  scope: Scope,
  subject: Operand,
  path: Path,
  object: Operand,
  isNested = false,
): Plan {
  switch (path.subType) {
    case 'namedNode':
      return { kind: 'pattern', subject, predicate: scope.prologue.iri(path), object, graphs: scope.graphs };
    case '^':
      return translatePath(scope, object, path.items[0], subject, isNested);
    case '/': {
      const stops = [subject, ...path.items.slice(1).map(() => freshVariable(scope)), object];
      return join(
        ...path.items.map((item, at) => translatePath(scope, stops[at], item, stops[at + 1], isNested)),
      );
    }
    case '|':
      return {
        kind: 'union',
        inputs: path.items.map((item) => translatePath(scope, subject, item, object, isNested)),
      };
    case '!':
      return negatedSet(scope, subject, path, object, isNested);
    default:
      return modified(scope, subject, path, object, isNested);
  }
}
