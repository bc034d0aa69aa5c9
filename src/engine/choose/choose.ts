/**
 * The stage that decides how a plan is run: the order and the method of its joins, and its indexes.
 *
 * Each step joins the rows that come in with those of its node. Rows are fed into a node wherever that
 * cannot change its meaning. Any other node runs apart, and is joined through a hash table.
 */
import type { Pacer } from '../../pacer.ts';
import { expressionOf } from '../children.ts';
import { expressionFactsOf, factsOf, subtrahendOf } from '../facts.ts';
import type { Pipeline } from '../physical.ts';
import type { Plan, Query, Variable } from '../plan.ts';
import type { Counts } from '../source/quad-source.ts';
import { has, NONE, setOf, type VariableSet } from '../variable-set.ts';
import { appendApart } from './apart.ts';
import { appendDistinct, appendGroup, appendOrder, appendSlice } from './blocking.ts';
import { appendExtend } from './expressions.ts';
import { appendJoins } from './joins.ts';
import { appendNodes, appendPattern, appendValues } from './leaves.ts';
import { type Chooser, type Demand, type Flow, Line, widen } from './line.ts';
import { appendLateral, appendMinus, appendOptional, appendUnion } from './nested.ts';
import { appendClosure, appendReach } from './paths.ts';
import { type IdOf, Statistics } from './statistics.ts';

/** Whether the node itself runs something volatile for each row of its input. */
function countsRows(plan: Plan): boolean {
  return plan.kind === 'lateral'
    ? factsOf(plan.right).isVolatile
    : expressionFactsOf(expressionOf(plan)).isVolatile;
}

/**
 * Whether feeding rows into a node gives the same as joining them with its result. It does not if the node
 * would see a binding that it could not see on its own, or work on other rows than its own.
 */
function takesRows(plan: Plan, flow: Flow): boolean {
  if (flow.rows === 'unit' || flow.rows === 'one') return true;
  if (flow.rows === 'joined' && countsRows(plan)) return false;
  const seesNoMore = (input: Plan, read: VariableSet): boolean =>
    (read & flow.possible & ~flow.asOuter & ~factsOf(input).certain) === NONE;
  const { variables } = expressionFactsOf(expressionOf(plan));
  switch (plan.kind) {
    case 'filter':
    case 'extend':
      return seesNoMore(plan.input, variables);
    case 'optional':
      return seesNoMore(plan.left, factsOf(plan.right).mentioned | variables);
    case 'minus':
      return seesNoMore(plan.left, subtrahendOf(plan).mentioned);
    case 'lateral':
      return seesNoMore(plan.left, factsOf(plan.right).sensitive);
    case 'distinct':
    case 'order':
    case 'slice':
    case 'reach':
      return false;
    case 'values':
    case 'pattern':
    case 'nodes':
    case 'closure':
    case 'join':
    case 'union':
    case 'project':
    case 'group':
      return true;
  }
}

function appendNode(chooser: Chooser, line: Line, plan: Plan, demand: Demand): Promise<void> {
  switch (plan.kind) {
    case 'values':
      return appendValues(line, plan, demand);
    case 'pattern':
      return appendPattern(chooser, line, plan, demand);
    case 'nodes':
      return appendNodes(chooser, line, plan, demand);
    case 'join':
    case 'filter':
      return appendJoins(chooser, line, plan, demand);
    case 'union':
      return appendUnion(chooser, line, plan, demand);
    case 'optional':
      return appendOptional(chooser, line, plan, demand);
    case 'minus':
      return appendMinus(chooser, line, plan, demand);
    case 'lateral':
      return appendLateral(chooser, line, plan, demand);
    case 'extend':
      return appendExtend(chooser, line, plan, demand);
    case 'project':
      return chooser.append(line, plan.input, demand);
    case 'distinct':
      return appendDistinct(chooser, line, plan, demand);
    case 'order':
      return appendOrder(chooser, line, plan, demand);
    case 'slice':
      return appendSlice(chooser, line, plan, demand);
    case 'group':
      return appendGroup(chooser, line, plan, demand);
    case 'closure':
      return appendClosure(chooser, line, plan, demand);
    case 'reach':
      return appendReach(chooser, line, plan, demand);
  }
}

export interface Circumstances extends Pick<Chooser, 'warns'> {
  readonly counts: Counts;
  readonly idOf: IdOf;
  /** The variables whose ids are compared. */
  readonly compared: VariableSet;
  readonly pacer: Pacer;
}

export async function choose(
  { plan: root, outputs, variables }: Query,
  { counts, idOf, compared, warns, pacer }: Circumstances,
): Promise<Pipeline> {
  let nextVariable: Variable = variables.names.length;
  const chooser: Chooser = {
    counts,
    statistics: new Statistics(counts, idOf),
    idOf,
    warns,
    spare: () => nextVariable++,
    hasExactIds: (variable) => has(compared, variable),
    async append(line, plan, demand) {
      // Waiting also starts a new stack, so that a deep plan cannot overflow it.
      await (pacer.due ? pacer.pause() : undefined);
      const facts = factsOf(plan);
      if (!takesRows(plan, line.flow))
        return appendApart(line, demand, facts, (own, wanted) => chooser.append(own, plan, wanted));
      await appendNode(
        chooser,
        line,
        plan,
        countsRows(plan) ? { ...widen(demand), repeats: 'matter' } : demand,
      );
      line.bind(facts);
    },
  };
  const line = new Line();
  await chooser.append(line, root, { variables: setOf(outputs), repeats: 'matter' });
  return line.steps;
}
