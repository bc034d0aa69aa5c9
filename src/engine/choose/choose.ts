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
import { conjunctsOf, membersOf, type Plan, type Query, UNIT, type Variable } from '../plan.ts';
import { has, NONE, only, setOf, type VariableSet } from '../variable-set.ts';
import { appendApart } from './apart.ts';
import { appendDistinct, appendGroup, appendOrder, appendSlice } from './blocking.ts';
import { appendExtend } from './expressions.ts';
import { appendJoins } from './joins.ts';
import { appendNodes, appendPattern, appendValues } from './leaves.ts';
import { type Chooser, type Demand, type Flow, Line, widen } from './line.ts';
import { belowBinds } from './links.ts';
import { appendLateral, appendMinus, appendOptional } from './matching.ts';
import { appendClosure, appendReach } from './paths.ts';
import { withoutOptional } from './required.ts';
import { appendSearch } from './search.ts';
import { appendBranches } from './union.ts';

const FED_ROWS = 32;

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
    case 'search':
      return seesNoMore(UNIT, setOf([plan.sought]));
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
    case 'distinct':
    case 'group':
      return true;
  }
}

function appendNode(chooser: Chooser, line: Line, plan: Plan, demand: Demand): Promise<void> {
  switch (plan.kind) {
    case 'values':
      return appendValues(chooser, line, plan, demand);
    case 'pattern':
      return appendPattern(chooser, line, plan, demand);
    case 'nodes':
      return appendNodes(chooser, line, plan, demand);
    case 'search':
      return appendSearch(chooser, line, plan, demand);
    case 'join':
      return appendJoins(chooser, line, plan.inputs, [], demand);
    case 'filter': {
      const better = belowBinds(plan, line) ?? withoutOptional(plan, line);
      if (better) return chooser.append(line, better, demand);
      return appendJoins(chooser, line, membersOf(plan.input), conjunctsOf(plan.condition), demand);
    }
    case 'union': {
      const wanted = { ...widen(demand), limit: demand.limit, sortBy: demand.sortBy };
      const fills = plan.inputs.map((input) => (branch: Line) => chooser.append(branch, input, wanted));
      return appendBranches(line, factsOf(plan).possible, fills);
    }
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

export interface Circumstances
  extends Pick<Chooser, 'counts' | 'statistics' | 'idOf' | 'substitutes' | 'warns' | 'tableRows'> {
  /** The variables whose values need no look-up. */
  readonly unstored: VariableSet;
  readonly pacer: Pacer;
}

export async function choose(
  { plan: root, outputs, variables, fed }: Query,
  { counts, statistics, idOf, substitutes, unstored, warns, tableRows, pacer }: Circumstances,
): Promise<Pipeline> {
  let nextVariable: Variable = variables.names.length;
  const chooser: Chooser = {
    counts,
    statistics,
    substitutes,
    idOf,
    warns,
    tableRows,
    spare: () => nextVariable++,
    isLookedUp: (variable) => !has(unstored, variable),
    appendJoins: (line, members, conditions, demand) =>
      appendJoins(chooser, line, members, conditions, demand),
    async append(line, plan, demand) {
      // Waiting also starts a new stack, so that a deep plan cannot overflow it.
      await (pacer.due ? pacer.pause() : undefined);
      const facts = factsOf(plan);
      if (!takesRows(plan, line.flow))
        return appendApart(chooser, line, demand, facts, (own, wanted) => chooser.append(own, plan, wanted));
      await appendNode(
        chooser,
        line,
        plan,
        countsRows(plan) ? { ...widen(demand), repeats: 'matter' } : demand,
      );
      line.bind(facts);
    },
  };
  const line = fed === undefined ? new Line() : Line.fed(only(fed), FED_ROWS);
  await chooser.append(line, root, {
    variables: setOf(outputs),
    repeats: fed === undefined ? 'matter' : 'mayGo',
  });
  return line.steps;
}
