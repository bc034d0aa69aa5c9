/** `GRAPH`. */
import {
  type GraphScope,
  join,
  membersOf,
  type Plan,
  reference,
  type Variable,
  valuesOf,
} from '../../engine/plan.ts';
import { sameTerm } from '../../value/compare.ts';
import type { Value } from '../../value/value.ts';
import type { Element } from '../parse/syntax.ts';
import { mentions } from './in-scope.ts';
import { freshVariable, matched, type Scope } from './scope.ts';

/** One row for each named graph of the dataset. */
function namedGraphs({ dataset: { named } }: Scope, variable: Variable): Plan {
  const stored: Plan = { kind: 'nodes', variable, role: 'graph', graphs: { among: 'named' } };
  return named === 'named' ? stored : join(valuesOf(variable, named), stored);
}

function inFixedGraph(scope: Scope, graph: Value, translate: (scope: Scope) => Plan): Plan {
  const { named } = scope.dataset;
  const isVisible =
    named === 'named' || named.some((other) => other.kind !== 'default' && sameTerm(other, graph));
  const graphs: GraphScope = { among: isVisible ? [graph] : [] };
  const body = translate({ ...scope, graphs });
  if (membersOf(body).some((member) => member.kind === 'pattern' && member.graphs === graphs)) return body;
  // A body such as { } has a row only if the graph exists.
  const name = freshVariable(scope);
  return join(valuesOf(name, [graph]), namedGraphs(scope, name), body);
}

/** With a variable, the body is evaluated for each graph, which is its outer row. */
export function translateGraph(
  scope: Scope,
  { name, group }: Element & { kind: 'graph' },
  translate: (scope: Scope) => Plan,
): Plan {
  if (name.kind === 'iri') return inFixedGraph(scope, name, translate);
  const target = matched(scope, name);
  if (typeof target !== 'number') return inFixedGraph(scope, target, translate);
  // Within the body, the variable is not yet bound to the graph.
  const variable = mentions(group, name.name) ? freshVariable(scope) : target;
  const right = translate({ ...scope, graphs: { among: scope.dataset.named, variable } });
  const input: Plan = { kind: 'lateral', left: namedGraphs(scope, variable), right };
  return variable === target
    ? input
    : { kind: 'extend', input, variable: target, expression: reference(variable) };
}
