import type { Path, PathNegated, TermIri } from '@traqula/rules-sparql-1-2';
import { call, constant, join, type Operand, type Plan, reference, valuesOf } from '../../engine/plan.ts';
import { freshVariable, type Scope } from './scope.ts';

function negatedSet(scope: Scope, subject: Operand, { items: [set] }: PathNegated, object: Operand): Plan {
  const members = set.subType === '|' ? set.items : [set];
  const forward = members.filter((member): member is TermIri => member.subType !== '^');
  const backward = members.flatMap((member) => (member.subType === '^' ? member.items : []));
  const except = (from: Operand, excluded: readonly TermIri[], to: Operand): Plan => {
    const predicate = freshVariable(scope);
    const condition = call(
      'notin',
      reference(predicate),
      ...excluded.map((term) => constant(scope.prologue.iri(term))),
    );
    return {
      kind: 'filter',
      input: { kind: 'pattern', subject: from, predicate, object: to, graphs: scope.graphs },
      condition,
    };
  };
  if (backward.length === 0) return except(subject, forward, object);
  if (forward.length === 0) return except(object, backward, subject);
  return { kind: 'union', inputs: [except(subject, forward, object), except(object, backward, subject)] };
}

function repetition(
  scope: Scope,
  subject: Operand,
  item: Path,
  modifier: '?' | '*' | '+',
  object: Operand,
  isNested: boolean,
): Plan {
  const { graphs } = scope;
  const from = typeof subject === 'number' ? subject : freshVariable(scope);
  const to = typeof object === 'number' && object !== from ? object : freshVariable(scope);
  const step = translatePath(scope, from, item, to, true);
  const min = modifier === '+' ? 1 : 0;
  const parts: Plan[] = [
    { kind: 'closure', from, to, step, min, max: modifier === '?' ? 1 : Infinity, graphs },
  ];
  if (typeof subject !== 'number') parts.push(valuesOf(from, [subject]));
  if (typeof object !== 'number') parts.push(valuesOf(to, [object]));
  // A path of no hops joins a constant to itself, but between two variables only the nodes of the graph.
  if (min === 0 && parts.length === 1 && !isNested)
    parts.push({ kind: 'nodes', variable: from, role: 'endpoint', graphs });
  const plan = join(...parts);
  return object === from
    ? { kind: 'filter', input: plan, condition: call('sameterm', reference(from), reference(to)) }
    : plan;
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
      return negatedSet(scope, subject, path, object);
    default:
      return repetition(scope, subject, path.items[0], path.subType, object, isNested);
  }
}
