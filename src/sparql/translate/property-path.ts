import { constant, join, joinAll, type Operand, type Plan, reference } from '../../engine/plan.ts';
import type { IriValue } from '../../value/value.ts';
import type { Path } from '../parse/syntax.ts';
import { freshVariable, type Scope } from './scope.ts';

/** The distinct pairs that `min` to `max` hops connect. */
function repetition(
  scope: Scope,
  [from, to]: readonly Operand[],
  [min, max]: readonly [0 | 1, number],
  hop: (start: Operand, end: Operand) => Plan,
): Plan {
  const [start, end] = [freshVariable(scope), freshVariable(scope)];
  return { kind: 'closure', from, to, step: hop(start, end), start, end, min, max, graphs: scope.graphs };
}

function anyPredicateBut(
  scope: Scope,
  from: Operand,
  excluded: readonly IriValue[],
  to: Operand,
  isHop: boolean,
): Plan {
  const predicate = freshVariable(scope);
  const hop = (subject: Operand, object: Operand): Plan => ({
    kind: 'filter',
    input: { kind: 'pattern', subject, predicate, object, graphs: scope.graphs },
    condition: { kind: 'call', name: 'notin', args: [reference(predicate), ...excluded.map(constant)] },
  });
  // Two nodes match once, however many predicates join them.
  return isHop ? hop(from, to) : repetition(scope, [from, to], [1, 1], hop);
}

function canBeEmpty(path: Path): boolean {
  switch (path.kind) {
    case 'iri':
    case 'negated':
      return false;
    case 'inverse':
      return canBeEmpty(path.path);
    case 'repeated':
      return path.times !== '+' || canBeEmpty(path.path);
    case 'sequence':
      return path.paths.every(canBeEmpty);
    case 'alternative':
      return path.paths.some(canBeEmpty);
  }
}

/** `isHop` says that the path is within one hop of a repetition. */
export function translatePath(
  scope: Scope,
  subject: Operand,
  path: Path,
  object: Operand,
  isHop = false,
): Plan {
  switch (path.kind) {
    case 'iri':
      return { kind: 'pattern', subject, predicate: path, object, graphs: scope.graphs };
    case 'inverse':
      return translatePath(scope, object, path.path, subject, isHop);
    case 'sequence': {
      const stops = [subject, ...path.paths.slice(1).map(() => freshVariable(scope)), object];
      return joinAll(
        path.paths.map((part, at) => translatePath(scope, stops[at], part, stops[at + 1], isHop)),
      );
    }
    case 'alternative':
      scope.translation.countPatterns(path.paths.length - 1);
      return {
        kind: 'union',
        inputs: path.paths.map((part) => translatePath(scope, subject, part, object, isHop)),
      };
    case 'negated': {
      const { forward, backward } = path;
      const inputs: Plan[] = [];
      if (forward.length > 0 || backward.length === 0)
        inputs.push(anyPredicateBut(scope, subject, forward, object, isHop));
      if (backward.length > 0) inputs.push(anyPredicateBut(scope, object, backward, subject, isHop));
      return inputs.length === 1 ? inputs[0] : { kind: 'union', inputs };
    }
    case 'repeated': {
      const min = canBeEmpty(path) ? 0 : 1;
      const hop = (start: Operand, end: Operand): Plan => translatePath(scope, start, path.path, end, true);
      const plan = repetition(scope, [subject, object], [min, path.times === '?' ? 1 : Infinity], hop);
      // A path of no hops joins a constant to itself, but between two variables only the nodes of the graph.
      if (min === 1 || isHop || typeof subject !== 'number' || typeof object !== 'number') return plan;
      return join(plan, { kind: 'nodes', variable: subject, role: 'endpoint', graphs: scope.graphs });
    }
  }
}
