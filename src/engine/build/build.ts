/** The stage that turns a physical plan into operators. It makes no choices. */
import { QuadratError } from '../../errors.ts';
import { GRAPH, OBJECT, PREDICATE, SUBJECT } from '../../ids/layout.ts';
import type { Batch, Batches } from '../batch.ts';
import type { Execution } from '../execution.ts';
import { Formula } from '../expression/formula.ts';
import { type Operator, operatorOf, runnerOf } from '../operator.ts';
import { compareIds, copy, extend, filter } from '../operators/evaluate.ts';
import { group } from '../operators/group.ts';
import { HashJoin } from '../operators/hash-join.ts';
import { checkNodes, listNodes, scanObjects, ValueList, walkObjects } from '../operators/leaves.ts';
import { type Lookup, lookUp, lookUpInSeveralWays } from '../operators/lookup.ts';
import {
  type Inner,
  inOrder,
  type Matches,
  markMatches,
  numbered,
  type OuterRow,
  optional,
  rowAtATime,
  semiJoin,
  type Test,
  union,
} from '../operators/nested.ts';
import { order } from '../operators/order.ts';
import { Combiner, cluster } from '../operators/regroup.ts';
import { distinct, slice } from '../operators/subset.ts';
import type { Action, IdList, Nested, Pipeline, QuadShape, Step } from '../physical.ts';
import type { Constant, Variable } from '../plan.ts';
import { listOf, type VariableSet } from '../variable-set.ts';

/** What a step has given so far. Its time includes that of the steps before it. */
interface Measure {
  rows: number;
  milliseconds: number;
}

export type Measures = Map<Step, Measure>;

async function* measured(input: Batches, run: Operator, measure: Measure): AsyncGenerator<Batch> {
  let began = performance.now();
  for await (const batch of run(input)) {
    measure.milliseconds += performance.now() - began;
    measure.rows += batch.length;
    yield batch;
    began = performance.now();
  }
  measure.milliseconds += performance.now() - began;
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
function currentShape(
  { terms }: Execution,
  { pattern, shape }: Pick<IdList, 'pattern' | 'shape'>,
): QuadShape {
  const { constants, variables, graphs, merged } = shape;
  const subject = constants[SUBJECT] && (terms.constantIds?.get(pattern.subject as Constant) as number);
  const object = constants[OBJECT] && (terms.constantIds?.get(pattern.object as Constant) as number);
  return { constants: [subject, constants[PREDICATE], object, constants[GRAPH]], variables, graphs, merged };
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
  readonly #matches: Matches | undefined;
  readonly #outerRow: OuterRow = { current: undefined };

  constructor(building: Building, matches?: Matches) {
    this.#matches = matches;
    this.#building = building;
  }

  async pipeline(steps: Pipeline): Promise<Operator> {
    const { execution, measures } = this.#building;
    const operators: Operator[] = [];
    let chain: Lookup[] | undefined;
    for (const step of steps) {
      // Waiting also starts a new stack, so that a deep plan cannot overflow it.
      if (++this.#building.steps % STEPS_BETWEEN_PAUSES === 0) await execution.pacer.pause();
      const { action } = step;
      const keep = 'keep' in action ? this.#kept(action.keep) : [];
      const link =
        action.kind === 'lookup' && action.ways.length === 1 ? this.#lookups(action, keep) : undefined;
      // Look-ups that follow each other make one operator, unless each is to be measured.
      if (link && chain && !measures) {
        chain.push(link[0]);
        continue;
      }
      chain = link;
      const operator = chain ? operatorOf(lookUp, execution, chain) : await this.#operator(action, keep);
      const measure = measures?.set(step, { rows: 0, milliseconds: 0 }).get(step);
      if (operators.length % STEPS_ON_ONE_STACK === STEPS_ON_ONE_STACK - 1) operators.push(fromNewStack);
      operators.push(measure ? operatorOf(measured, operator, measure) : operator);
    }
    if (operators.length <= 1) return operators[0] ?? passOn;
    return (input) => operators.reduce((batches, run) => run(batches), input) as ReturnType<Operator>;
  }

  #lookups(action: Action<'lookup'>, keep: readonly Variable[]): Lookup[] {
    const shape = currentShape(this.#building.execution, action);
    const lookups: Lookup[] = [];
    for (const way of action.ways) lookups.push({ shape, way, isCounted: action.isCounted, keep });
    return lookups;
  }

  async #nested({ steps, rowNumber, rowByRow }: Nested, matches?: Matches): Promise<Inner> {
    const builder = new Builder(this.#building, matches);
    const run = await builder.pipeline(steps);
    return {
      run: rowByRow ? operatorOf(rowAtATime, this.#building.execution, run, builder.#outerRow) : run,
      rowNumber,
      rowByRow,
    };
  }

  async #test(nested: Nested): Promise<Test> {
    const matches = { rowNumber: nested.rowNumber, flags: new Uint8Array(0) };
    return { ...(await this.#nested(nested, matches)), matches };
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
    const join = new HashJoin(
      { ...meeting, execution, mode, keep, places, share: execution.memory.share('a join') },
      { run: await this.pipeline(side.steps), outer, seeds },
      this.#matches,
    );
    return runnerOf(join);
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

  async #operator(action: Action, keep: readonly Variable[]): Promise<Operator> {
    const { execution } = this.#building;
    switch (action.kind) {
      case 'values':
        return runnerOf(new ValueList(execution, action));
      case 'listNodes':
        return operatorOf(listNodes, execution, action);
      case 'scanObjects':
        return scanObjects(execution, action);
      case 'walkObjects':
        return operatorOf(walkObjects, execution, action, await this.pipeline(action.steps));
      case 'lookup':
        return operatorOf(lookUpInSeveralWays, execution, this.#lookups(action, keep));
      case 'checkNodes':
        return checkNodes(execution, action, keep);
      case 'intersect': {
        const { Intersector } = await import('../operators/intersect.ts');
        const lists = action.lists.map((list) => ({ ...list, shape: currentShape(execution, list) }));
        return runnerOf(new Intersector(execution, { ...action, lists }, keep));
      }
      case 'search':
        return operatorOf((await import('../operators/search.ts')).search, execution, action, keep);
      case 'hashJoin':
        return this.#hashJoin(action, keep);
      case 'equalityKey':
        return operatorOf(
          (await import('../operators/equality-key.ts')).equalityKey,
          execution,
          action,
          keep,
        );
      case 'textKey':
        return (await import('../operators/text-key.ts')).textKey(execution, action, keep);
      case 'plainTerms':
        return (await import('../operators/equality-key.ts')).keepPlainTerms(execution, action, keep);
      case 'combine':
        return runnerOf(new Combiner(execution, keep, action.isCounted));
      case 'cluster':
        return operatorOf(cluster, execution, action.variable, keep);
      case 'union': {
        const branches: Operator[] = [];
        for (const branch of action.branches) branches.push(await this.pipeline(branch));
        return operatorOf(union, execution, branches);
      }
      case 'optional': {
        const { rowNumber } = action;
        const run = operatorOf(optional, await this.pipeline(action.steps), rowNumber, keep);
        return numbered(
          action.inOrder ? operatorOf(inOrder, execution, run, rowNumber, keep) : run,
          rowNumber,
        );
      }
      case 'lateral': {
        const { run, rowNumber } = await this.#nested(action.nested);
        return numbered(
          action.inOrder ? operatorOf(inOrder, execution, run, rowNumber, keep) : run,
          rowNumber,
        );
      }
      case 'semiJoin':
        return operatorOf(semiJoin, await this.#test(action.nested), action.wanted, keep);
      case 'markMatches':
        return operatorOf(markMatches, execution, await this.#test(action.nested), action.variable);
      case 'filter':
        return filter(
          await Formula.of(execution, action.condition, true, action.isBulk),
          action.doubts,
          keep,
        );
      case 'compareIds':
        return compareIds(execution, action, keep);
      case 'extend':
        return operatorOf(
          extend,
          execution,
          await Formula.of(execution, action.expression, false, action.isBulk),
          action.target,
        );
      case 'copy':
        return copy(execution, action, keep);
      case 'distinct':
        return operatorOf(distinct, execution, listOf(action.variables), keep, action.places);
      case 'sort':
        return operatorOf(order, execution, action.keys, action.limit, keep);
      case 'slice':
        return operatorOf(slice, action.offset, action.limit);
      case 'group':
        return operatorOf(group, execution, action);
      case 'closure': {
        const { Closure } = await import('../operators/closure.ts');
        return runnerOf(new Closure(execution, action, await this.#nested(action.hop), keep));
      }
      case 'cycles':
        return operatorOf((await import('../operators/cycles.ts')).cycles, execution, action);
      case 'reach':
        return operatorOf(
          (await import('../operators/reach.ts')).reach,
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
