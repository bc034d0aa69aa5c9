/** The stage that turns a physical plan into operators. It makes no choices. */
import { QuadratError } from '../../errors.ts';
import type { Batches, Operator } from '../batch.ts';
import type { Execution } from '../execution.ts';
import { Formula } from '../expression/formula.ts';
import { compareIds, copy, extend, filter } from '../operators/evaluate.ts';
import { group } from '../operators/group.ts';
import { hashJoin } from '../operators/hash-join.ts';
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
import { cluster, combine } from '../operators/regroup.ts';
import { distinct, slice } from '../operators/subset.ts';
import type { Action, IdList, Nested, Pipeline, Step } from '../physical.ts';
import type { Constant, Variable } from '../plan.ts';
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

const STEPS_BETWEEN_PAUSES = 16;

/** Each step holds a column for each variable that it passes on, so their sum must be bounded. */
const MAX_COLUMNS = 4_000_000;

/** A plan may have been chosen for another subject or object. */
function withCurrentIds<Part extends Pick<IdList, 'pattern' | 'shape'>>(
  { terms }: Execution,
  part: Part,
): Part {
  const { pattern, shape } = part;
  const [before, predicate, after, graph] = shape.constants;
  const subject = before && (terms.constantIds?.get(pattern.subject as Constant) as number);
  const object = after && (terms.constantIds?.get(pattern.object as Constant) as number);
  if (subject === before && object === after) return part;
  return { ...part, shape: { ...shape, constants: [subject, predicate, object, graph] } };
}

/** What the builders of one query share. */
interface Building {
  readonly execution: Execution;
  readonly measures: Measures | undefined;
  columns: number;
  steps: number;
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
      // Waiting also starts a new stack, so that a deep plan cannot overflow it.
      if (++this.#building.steps % STEPS_BETWEEN_PAUSES === 0) await execution.pacer.pause();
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

  async #hashJoin(
    { side, mode, overlapping, places }: Action<'hashJoin'>,
    keep: readonly Variable[],
  ): Promise<Operator> {
    const { execution } = this.#building;
    const [keys, loose, taken, seeds] = [side.keys, side.loose, side.taken, side.seeds].map(listOf);
    const meeting = {
      keys,
      loose,
      taken,
      overlapping: overlapping === undefined ? undefined : listOf(overlapping),
    };
    const outer =
      side.outer === undefined ? undefined : { row: this.#outerRow, variables: listOf(side.outer) };
    return hashJoin(
      { ...meeting, execution, mode, keep, places, share: execution.memory.share('a join') },
      { run: await this.pipeline(side.steps), outer, seeds },
    );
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
      case 'lookup':
        return lookUp(execution, withCurrentIds(execution, action), keep);
      case 'checkNodes':
        return checkNodes(execution, action, keep);
      case 'intersect':
        return (await import('../operators/intersect.ts')).intersect(
          execution,
          { ...action, lists: action.lists.map((list) => withCurrentIds(execution, list)) },
          keep,
        );
      case 'hashJoin':
        return this.#hashJoin(action, keep);
      case 'equalityKey':
        return (await import('../operators/equality-key.ts')).equalityKey(execution, action, keep);
      case 'textKey':
        return (await import('../operators/text-key.ts')).textKey(execution, action, keep);
      case 'plainTerms':
        return (await import('../operators/equality-key.ts')).keepPlainTerms(execution, action, keep);
      case 'combine':
        return combine(execution, keep, action.isCounted);
      case 'cluster':
        return cluster(execution, action.variable, keep);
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
        return filter(
          await Formula.of(execution, action.condition, true, action.isBulk),
          action.doubts,
          keep,
        );
      case 'compareIds':
        return compareIds(execution, action, keep);
      case 'extend':
        return extend(
          execution,
          await Formula.of(execution, action.expression, false, action.isBulk),
          action.target,
        );
      case 'copy':
        return copy(execution, action, keep);
      case 'distinct':
        return distinct(execution, listOf(action.variables), keep, action.places);
      case 'sort':
        return order(execution, action.keys, action.limit, keep);
      case 'slice':
        return slice(action.offset, action.limit);
      case 'group':
        return group(execution, action);
      case 'closure':
        return (await import('../operators/closure.ts')).closure(
          execution,
          action,
          await this.#nested(action.hop),
          keep,
        );
      case 'cycles':
        return (await import('../operators/cycles.ts')).cycles(execution, action);
      case 'reach':
        return (await import('../operators/reach.ts')).reach(
          execution,
          action,
          await this.#nested(action.hop),
        );
    }
  }
}

/** With `measures`, each step counts its rows and its time there. */
export function build(execution: Execution, pipeline: Pipeline, measures?: Measures): Promise<Operator> {
  return new Builder({ execution, measures, columns: 0, steps: 0 }).pipeline(pipeline);
}
