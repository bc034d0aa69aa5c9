/** `GRAPH`. */
import type { PatternGraph } from '@traqula/rules-sparql-1-2';
import { type GraphScope, join, type Plan, replacing, type Variable, valuesOf } from '../../engine/plan.ts';
import { childrenOf, factsOf, inputsOf, isBlocking } from '../../engine/planner/facts.ts';
import { sameTerm } from '../../value/compare.ts';
import type { Value } from '../../value/value.ts';
import { freshVariable, operandOf, type Scope } from './scope.ts';

/** One row for each named graph of the dataset. */
function namedGraphs({ dataset: { named } }: Scope, variable: Variable): Plan {
  const stored: Plan = { kind: 'nodes', variable, role: 'graph', graphs: { among: 'named' } };
  return named === 'named' ? stored : join(valuesOf(variable, named), stored);
}

/** Whether running a plan once, with the graph as one more variable, equals running it in each graph. */
function spansGraphs(plan: Plan, graph: Variable): boolean {
  if (!factsOf(plan).mentioned.has(graph) || plan.kind === 'pattern') return true;
  if (isBlocking(plan) || ['minus', 'closure', 'nodes', 'perGraph'].includes(plan.kind)) return false;
  const inputs = inputsOf(plan);
  const nested = childrenOf(plan).slice(inputs.length);
  const needsGraph = nested.some((child) => factsOf(child).mentioned.has(graph));
  if (needsGraph && !factsOf(inputs[0]).certain.has(graph)) return false;
  return [...inputs, ...nested].every((child) => spansGraphs(child, graph));
}

function isBasic(plan: Plan): boolean {
  return plan.kind === 'pattern' || (plan.kind === 'join' && plan.inputs.every(isBasic));
}

function inFixedGraph(scope: Scope, graph: Value, translate: (scope: Scope) => Plan): Plan {
  const { named } = scope.dataset;
  const isVisible =
    named === 'named' || named.some((other) => other.kind !== 'default' && sameTerm(other, graph));
  const graphs: GraphScope = { among: isVisible ? [graph] : [] };
  const body = translate({ ...scope, graphs });
  const members = body.kind === 'join' ? body.inputs : [body];
  if (members.some((member) => member.kind === 'pattern' && member.graphs === graphs)) return body;
  // A body such as { } has a row only if the graph exists.
  const name = freshVariable(scope);
  return join(valuesOf(name, [graph]), namedGraphs(scope, name), body);
}

export function translateGraph(
  scope: Scope,
  { name }: PatternGraph,
  translate: (scope: Scope) => Plan,
): Plan {
  const variable = name.subType === 'variable' ? operandOf(scope, name) : scope.prologue.iri(name);
  if (typeof variable !== 'number') return inFixedGraph(scope, variable, translate);
  const among = scope.dataset.named;
  const hidden = freshVariable(scope);
  const trial: GraphScope = { among, variable: hidden };
  const body = translate({ ...scope, graphs: trial });
  // Within the body, the variable is not yet bound to the graph.
  const isDirect = factsOf(body).mentioned.has(variable) ? isBasic(body) : spansGraphs(body, hidden);
  const graphs = namedGraphs(scope, variable);
  if (isDirect) return join(graphs, replacing(body, trial, { among, variable }));
  const placeholder: GraphScope = { among };
  return { kind: 'perGraph', graphs, variable, placeholder, body: replacing(body, trial, placeholder) };
}
