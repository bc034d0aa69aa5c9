/** The stage that turns a physical plan into operators. It makes no choices. */
import { QuadratError } from '../../errors.ts';
import type { Batches, Operator } from '../batch.ts';
import type { Execution } from '../execution.ts';
import { compile, compileCondition } from '../expression/compile.ts';
import { closure } from '../operators/closure.ts';
import { compareIds, copy, extend, filter } from '../operators/evaluate.ts';
import { countFromIndex, group } from '../operators/group.ts';
import { type BuildSide, hashJoin, minus } from '../operators/hash-join.ts';
import { checkNodes, listNodes, listValues, scanObjects, walkObjects } from '../operators/leaves.ts';
import { lookUp } from '../operators/lookup.ts';
import {
  type Inner,
  inOrder,
  markMatches,
  numbered,
  type OuterRow,
  optional,
  rowAtATime,
  semiJoin,
  union,
} from '../operators/nested.ts';
import { order } from '../operators/order.ts';
import { reach } from '../operators/reach.ts';
import { distinct, slice } from '../operators/subset.ts';
import type { Action, Nested, Pipeline, Side, Step } from '../physical.ts';
import type { Variable } from '../plan.ts';
import { listOf, type VariableSet } from '../variable-set.ts';

/** What a step has given so far. Its time includes that of the steps before it. */
interface Measure {
  rows: number;
  milliseconds: number;
}

export type Measures = Map<Step, Measure>;

function measured(run: Operator, measure: Measure): Operator {
  return async function* (input) {
    let began = performance.now();
    for await (const batch of run(input)) {
      measure.milliseconds += performance.now() - began;
      measure.rows += batch.length;
      yield batch;
      began = performance.now();
    }
    measure.milliseconds += performance.now() - began;
  };
}

async function* passOn(input: Batches): ReturnType<Operator> {
  yield* input;
}

/** Asking the last step for a batch asks all before it in one nest of calls, which must not outgrow the stack. */
const STEPS_ON_ONE_STACK = 128;

async function* fromNewStack(input: Batches): ReturnType<Operator> {
  await undefined;
  for await (const batch of input) {
    yield batch;
    await undefined;
  }
}

/** Each step holds a column for each variable that it passes on, so their sum must be bounded. */
const MAX_COLUMNS = 4_000_000;

/** What the builders of one query share. */
interface Building {
  readonly execution: Execution;
  readonly measures: Measures | undefined;
  columns: number;
}

/** Builds the pipelines that have one and the same outer row. */
class Builder {
  readonly #building: Building;
  readonly #outerRow: OuterRow = { current: undefined };

  constructor(building: Building) {
    this.#building = building;
  }

  async pipeline(steps: Pipeline): Promise<Operator> {
    const { execution, measures } = this.#building;
    const operators: Operator[] = [];
    for (const step of steps) {
      await (execution.pacer.due ? execution.pacer.pause() : undefined);
      const operator = await this.#operator(step.action);
      const measure = measures?.set(step, { rows: 0, milliseconds: 0 }).get(step);
      if (operators.length % STEPS_ON_ONE_STACK === STEPS_ON_ONE_STACK - 1) operators.push(fromNewStack);
      operators.push(measure ? measured(operator, measure) : operator);
    }
    if (operators.length <= 1) return operators[0] ?? passOn;
    return (input) => operators.reduce((batches, run) => run(batches), input) as ReturnType<Operator>;
  }

  async #nested({ steps, rowNumber, rowByRow }: Nested): Promise<Inner> {
    const builder = new Builder(this.#building);
    const run = await builder.pipeline(steps);
    return {
      run: rowByRow ? rowAtATime(this.#building.execution, run, builder.#outerRow) : run,
      rowNumber,
      rowByRow,
    };
  }

  async #side({ steps, outer, keys, loose, taken }: Side): Promise<BuildSide> {
    return {
      run: await this.pipeline(steps),
      outer: outer === undefined ? undefined : { row: this.#outerRow, variables: listOf(outer) },
      keys: listOf(keys),
      loose: listOf(loose),
      variables: listOf(taken),
    };
  }

  #kept(variables: VariableSet): Variable[] {
    const list = listOf(variables);
    this.#building.columns += list.length;
    if (this.#building.columns <= MAX_COLUMNS) return list;
    throw new QuadratError(
      'LIMIT',
      'The query carries too many variables through too many steps. Select fewer, or split it up.',
    );
  }

  async #operator(action: Action): Promise<Operator> {
    const { execution } = this.#building;
    const keep = 'keep' in action ? this.#kept(action.keep) : [];
    switch (action.kind) {
      case 'values':
        return listValues(execution, action);
      case 'listNodes':
        return listNodes(execution, action);
      case 'scanObjects':
        return scanObjects(execution, action);
      case 'walkObjects':
        return walkObjects(execution, action, await this.pipeline(action.steps));
      case 'countIndex':
        return countFromIndex(execution, action);
      case 'lookup':
        return lookUp(execution, action, keep);
      case 'checkNodes':
        return checkNodes(execution, action, keep);
      case 'hashJoin':
        return hashJoin(execution, await this.#side(action.side), keep);
      case 'minus':
        return minus(execution, await this.#side(action.side), listOf(action.on), keep);
      case 'union': {
        const branches: Operator[] = [];
        for (const branch of action.branches) branches.push(await this.pipeline(branch));
        return union(execution, branches);
      }
      case 'optional': {
        const { rowNumber } = action;
        const run = optional(await this.pipeline(action.steps), rowNumber, keep);
        return numbered(action.inOrder ? inOrder(execution, run, rowNumber, keep) : run, rowNumber);
      }
      case 'lateral': {
        const { run, rowNumber } = await this.#nested(action.nested);
        return numbered(action.inOrder ? inOrder(execution, run, rowNumber, keep) : run, rowNumber);
      }
      case 'semiJoin':
        return semiJoin(await this.#nested(action.nested), action.wanted, keep);
      case 'markMatches':
        return markMatches(execution, await this.#nested(action.nested), action.variable);
      case 'filter':
        return filter(execution, await compileCondition(action.condition, execution), keep);
      case 'compareIds': {
        const condition =
          action.unlessResources && (await compileCondition(action.unlessResources, execution));
        return compareIds(execution, action, condition && filter(execution, condition, keep), keep);
      }
      case 'extend':
        return extend(execution, await compile(action.expression, execution), action.target);
      case 'copy':
        return copy(action.from, action.to, keep);
      case 'distinct':
        return distinct(execution, listOf(action.variables), keep);
      case 'sort':
        return order(execution, action.keys, action.limit, keep);
      case 'slice':
        return slice(action.offset, action.limit);
      case 'group':
        return group(execution, action);
      case 'closure':
        return closure(execution, action, await this.#nested(action.hop), keep);
      case 'reach':
        return reach(execution, action, await this.#nested(action.hop));
    }
  }
}

/** With `measures`, each step counts its rows and its time there. */
export function build(execution: Execution, pipeline: Pipeline, measures?: Measures): Promise<Operator> {
  return new Builder({ execution, measures, columns: 0 }).pipeline(pipeline);
}
