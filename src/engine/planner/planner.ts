import type { Execution } from '../execution.ts';
import type { Identify } from '../operators/evaluate.ts';
import type { Plan, Query, Variable } from '../plan.ts';
import { isVolatile } from './conjunction.ts';
import { Describer } from './describe.ts';
import { factsOf, isBlocking, unite, type VariableSet, variablesOf, within } from './facts.ts';
import { type Demand, Pipeline, type Scope, widen } from './pipeline.ts';
import { appendDistinct, appendGroup, appendOrder, appendSlice } from './plan-blocking.ts';
import { appendBinding } from './plan-expressions.ts';
import { appendJoins } from './plan-joins.ts';
import { appendApart, appendNodes, appendPattern, appendValues } from './plan-leaves.ts';
import { appendMinus, appendOptional, appendPerGraph, appendUnion } from './plan-nested.ts';
import { appendClosure, appendReach } from './plan-paths.ts';
import type { Planning } from './planning.ts';
import { Statistics } from './statistics.ts';
import { surveyOf } from './survey.ts';

/**
 * Whether feeding rows into a node gives the same as joining them with its result. It does not if the
 * node would see a binding that it could not see on its own.
 */
function takesRows(plan: Plan, scope: Scope): boolean {
  const { possible, outer, isUnit } = scope;
  if (isUnit || factsOf(plan).correlated) return true;
  const hides = (read: Iterable<Variable>, input: Plan): boolean =>
    within(read, possible).every((variable) => outer.has(variable) || factsOf(input).certain.has(variable));
  switch (plan.kind) {
    case 'filter':
      return (
        hides(variablesOf(plan.condition), plan.input) &&
        (plan.input.kind !== 'filter' || takesRows(plan.input, scope))
      );
    case 'extend':
      return hides(variablesOf(plan.expression), plan.input);
    case 'optional':
      return hides(unite(factsOf(plan.right).mentioned, variablesOf(plan.condition)), plan.left);
    case 'minus':
      return hides(factsOf(plan.right).possible, plan.left);
    default:
      return !isBlocking(plan);
  }
}

interface PlannerOptions {
  readonly optimises: boolean;
  /** Whether each step counts its rows and its time. */
  readonly measures: boolean;
}

class Planner implements Planning {
  readonly execution: Execution;
  readonly statistics: Statistics;
  readonly names: Describer;
  readonly optimises: boolean;
  readonly #compared: VariableSet;
  #nextVariable: Variable;

  constructor(execution: Execution, { plan, variables }: Query, optimises: boolean) {
    this.execution = execution;
    this.statistics = new Statistics(execution);
    this.names = new Describer(variables);
    this.optimises = optimises;
    this.#compared = surveyOf(plan).compared;
    this.#nextVariable = variables.names.length;
  }

  spare(): Variable {
    return this.#nextVariable++;
  }

  hasExactIds(variable: Variable): boolean {
    return this.#compared.has(variable) || !this.optimises;
  }

  identifierFor(variable: Variable): Identify {
    const { terms } = this.execution;
    return this.hasExactIds(variable)
      ? (values) => terms.idsOf(values)
      : (values) => terms.looseIdsOf(values);
  }

  async append(pipeline: Pipeline, plan: Plan, demand: Demand): Promise<void> {
    const { pacer } = this.execution;
    if (pacer.due) await pacer.pause();
    const { scope } = pipeline;
    const facts = factsOf(plan);
    const mustTakeRows = scope.isUnit || facts.correlated || scope.outer.size > 0;
    if (takesRows(plan, scope) && (this.optimises || mustTakeRows || plan.kind === 'closure')) {
      await this.#appendNode(
        pipeline,
        plan,
        this.optimises ? demand : { ...widen(demand), repeats: 'matter' },
      );
      pipeline.bind(facts);
    } else {
      await appendApart(this, pipeline, demand, (own, wanted) => this.append(own, plan, wanted));
    }
  }

  async #appendNode(pipeline: Pipeline, plan: Plan, demand: Demand): Promise<void> {
    switch (plan.kind) {
      case 'argument':
        return;
      case 'values':
        return appendValues(this, pipeline, plan, demand);
      case 'pattern':
        return appendPattern(this, pipeline, plan, demand);
      case 'nodes':
        return appendNodes(this, pipeline, plan, demand);
      case 'join':
      case 'filter':
        return appendJoins(this, pipeline, plan, demand);
      case 'union':
        return appendUnion(this, pipeline, plan, demand);
      case 'optional':
        return appendOptional(this, pipeline, plan, demand);
      case 'minus':
        return appendMinus(this, pipeline, plan, demand);
      case 'perGraph':
        return appendPerGraph(this, pipeline, plan, demand);
      case 'extend':
        await this.append(pipeline, plan.input, {
          ...widen(demand, variablesOf(plan.expression), [plan.variable]),
          repeats: isVolatile(plan.expression) ? 'matter' : demand.repeats,
        });
        return appendBinding(this, pipeline, plan.variable, plan.expression, demand);
      case 'project':
        return this.append(pipeline, plan.input, demand);
      case 'distinct':
        return appendDistinct(this, pipeline, plan, demand);
      case 'order':
        return appendOrder(this, pipeline, plan, demand);
      case 'slice':
        return appendSlice(this, pipeline, plan, demand);
      case 'group':
        return appendGroup(this, pipeline, plan);
      case 'closure':
        return appendClosure(this, pipeline, plan, demand);
      case 'reach':
        return appendReach(this, pipeline, plan, demand);
    }
  }
}

/** Chooses the operators that answer a query on one state. */
export async function planQuery(
  execution: Execution,
  query: Query,
  { optimises, measures }: PlannerOptions,
): Promise<Pipeline> {
  const planner = new Planner(execution, query, optimises);
  await planner.statistics.resolve(surveyOf(query.plan).constants);
  const pipeline = new Pipeline(measures);
  await planner.append(pipeline, query.plan, { variables: new Set(query.outputs), repeats: 'matter' });
  return pipeline;
}
