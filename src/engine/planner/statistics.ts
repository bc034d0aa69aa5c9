/** Sizes, from the exact counts of the trees. */

import { GRAPH, OBJECT, PREDICATE, prefixOf, SUBJECT, tripleAccess } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import type { State } from '../../storage/state.ts';
import { Cursor, countPrefix, rangeOf } from '../../storage/tree/cursor.ts';
import type { Tree } from '../../storage/tree/tree.ts';
import type { Execution } from '../execution.ts';
import type { QuadShape } from '../operators/lookup.ts';
import type { Constant, Operand, Plan, PlanOf, Variable } from '../plan.ts';
import { conjunctionOf } from './conjunction.ts';
import { type Estimate, joined, ONE_ROW, resized, SELECTIVITY } from './estimate.ts';
import { factsOf } from './facts.ts';

/** How many nodes a transitive path is taken to reach from one. */
const REACH = 100;

/** Where in a range the sample leaves lie. */
const SAMPLES = [1 / 6, 1 / 2, 5 / 6];

/** The share of rows in the leaf at a rank, within the range, that differ from the row before in a column. */
async function changeRate(
  tree: Tree,
  rank: number,
  start: number,
  end: number,
  column: number,
): Promise<number> {
  const cursor = new Cursor(tree);
  while (!cursor.seekRank(rank)) await cursor.fetch();
  const { rows, at } = cursor;
  const [first, last] = [Math.max(0, at - (rank - start) * 4), Math.min(rows.length, at + (end - rank) * 4)];
  let changes = 0;
  for (let row = first + 4; row < last; row += 4)
    if (rows[row + column] !== rows[row - 4 + column]) changes++;
  return changes / Math.max((last - first) / 4 - 1, 1);
}

const sampled = new WeakMap<Tree, Map<number, number>>();

/** About how many distinct ids follow a predicate in a tree, or with `NO_ID`, start its rows. */
async function distinctAfter(tree: Tree, predicate: number): Promise<number> {
  const cache = sampled.get(tree) ?? new Map<number, number>();
  const cached = cache.get(predicate);
  if (cached !== undefined) return cached;
  const prefix = predicate === NO_ID ? new Uint32Array(0) : Uint32Array.of(predicate);
  const { start, end } = await rangeOf(tree, prefix);
  const ranks = end === start ? [] : SAMPLES.map((share) => start + Math.floor((end - start) * share));
  const rates = await Promise.all(ranks.map((rank) => changeRate(tree, rank, start, end, prefix.length)));
  const distinct = 1 + rates.reduce((sum, rate) => sum + (rate * (end - start - 1)) / rates.length, 0);
  sampled.set(tree, cache.set(predicate, distinct));
  return distinct;
}

function distinctAt(
  state: State,
  { constants }: QuadShape,
  position: number,
  rows: number,
): number | Promise<number> {
  if (position === GRAPH) return distinctAfter(state.gspo, NO_ID);
  if (constants[SUBJECT] !== NO_ID || constants[OBJECT] !== NO_ID) return rows;
  if (position === PREDICATE) return distinctAfter(state.psog, NO_ID);
  const trees = constants[PREDICATE] === NO_ID ? [state.spog, state.ospg] : [state.psog, state.posg];
  return distinctAfter(trees[position === SUBJECT ? 0 : 1], constants[PREDICATE]);
}

/** A pattern in ids, and its size. */
interface Sized {
  readonly shape: QuadShape;
  readonly estimate: Estimate;
}

/** Knows the ids of a query's constants, and the sizes of its plans. */
export class Statistics {
  readonly #execution: Execution;
  readonly #ids = new Map<Constant, number>();
  readonly #patterns = new Map<Plan, Sized>();
  readonly #estimates = new Map<Plan, Estimate>();

  constructor(execution: Execution) {
    this.#execution = execution;
  }

  /** Looks up constants together, so that `idOf` need not wait. */
  async resolve(constants: readonly Constant[]): Promise<void> {
    const unknown = constants.filter((constant) => !this.#ids.has(constant));
    if (unknown.length === 0) return;
    const ids = await this.#execution.terms.idsOf(unknown);
    for (const [at, constant] of unknown.entries()) this.#ids.set(constant, ids[at]);
  }

  idOf(operand: Operand | Constant | undefined): number {
    return typeof operand === 'object' ? (this.#ids.get(operand) as number) : NO_ID;
  }

  async pattern(plan: PlanOf<'pattern'>): Promise<Sized> {
    const sized = this.#patterns.get(plan) ?? (await this.#measure(plan));
    this.#patterns.set(plan, sized);
    return sized;
  }

  async estimate(plan: Plan): Promise<Estimate> {
    const estimate = this.#estimates.get(plan) ?? (await this.#derive(plan));
    this.#estimates.set(plan, estimate);
    return estimate;
  }

  async #measure({ subject, predicate, object, graphs }: PlanOf<'pattern'>): Promise<Sized> {
    const { state } = this.#execution;
    const listed =
      typeof graphs.among === 'string' ? undefined : new Set(graphs.among.map((graph) => this.idOf(graph)));
    const [onlyGraph = NO_ID] = listed?.size === 1 ? listed : [];
    const operands = [subject, predicate, object];
    const constants = [...operands.map((operand) => this.idOf(operand)), onlyGraph];
    const access = tripleAccess([...constants.slice(0, GRAPH).map((id) => id !== NO_ID), false]);
    const inAnyGraph = await countPrefix(state[access.index], prefixOf(access, constants));
    let inGraphs = graphs.among === 'named' ? state.gspo.count : state.spog.count;
    if (onlyGraph === DEFAULT_GRAPH_ID) inGraphs -= state.gspo.count;
    else if (onlyGraph !== NO_ID) inGraphs = await countPrefix(state.gspo, Uint32Array.of(onlyGraph));
    const shape: QuadShape = {
      constants,
      variables: [
        ...operands.map((operand) => (typeof operand === 'number' ? operand : undefined)),
        graphs.variable,
      ],
      graphs: graphs.among === 'named' ? 'named' : onlyGraph === NO_ID ? listed : undefined,
      merged: graphs.merged === true && onlyGraph === NO_ID && state.gspo.count > 0,
      graphIsNarrow: inGraphs < inAnyGraph,
    };
    const rows = Math.min(inAnyGraph, inGraphs);
    const distinct = new Map<Variable, number>();
    for (const [position, variable] of shape.variables.entries()) {
      if (variable !== undefined) distinct.set(variable, await distinctAt(state, shape, position, rows));
    }
    return { shape, estimate: resized({ rows, distinct }, rows) };
  }

  async #derive(plan: Plan): Promise<Estimate> {
    const { state } = this.#execution;
    const { possible } = factsOf(plan);
    const ofRows = (rows: number): Estimate => resized(ONE_ROW, rows, possible);
    switch (plan.kind) {
      case 'pattern':
        return (await this.pattern(plan)).estimate;
      case 'values':
        return ofRows(plan.rows.length);
      case 'argument':
        return ofRows(1);
      case 'nodes':
        return ofRows(plan.role === 'graph' ? await distinctAfter(state.gspo, NO_ID) : state.valueCount);
      case 'join':
      case 'filter': {
        const { members, conditions } = conjunctionOf(plan);
        let estimate = ONE_ROW;
        for (const member of members) estimate = joined(estimate, await this.estimate(member));
        return resized(estimate, estimate.rows * SELECTIVITY ** Math.min(conditions.length, 2));
      }
      case 'union': {
        let rows = 0;
        for (const input of plan.inputs) rows += (await this.estimate(input)).rows;
        return ofRows(rows);
      }
      case 'optional':
      case 'minus': {
        const left = await this.estimate(plan.left);
        return resized(left, left.rows, possible);
      }
      case 'closure': {
        const { rows } = await this.estimate(plan.step);
        const nodes = Math.max(Math.min(rows, state.valueCount), 1);
        return { ...ofRows(nodes), rows: nodes * Math.min(plan.max * 2, nodes, REACH) };
      }
      case 'perGraph':
        return ofRows(
          (await this.estimate(plan.graphs)).rows * Math.max((await this.estimate(plan.body)).rows, 1),
        );
      default:
        return this.#deriveFromInput(plan, await this.estimate(plan.input));
    }
  }

  #deriveFromInput(plan: Extract<Plan, { input: Plan }>, input: Estimate): Estimate {
    const { possible } = factsOf(plan);
    const combinations = (variables: readonly Variable[]): number =>
      Math.min(
        input.rows,
        variables.reduce((product, variable) => product * (input.distinct.get(variable) ?? 1), 1),
      );
    let { rows } = input;
    if (plan.kind === 'slice') rows = Math.min(rows, plan.limit);
    if (plan.kind === 'distinct') rows = combinations(plan.variables);
    if (plan.kind === 'group') rows = Math.max(combinations(plan.keys), 1);
    if (plan.kind === 'reach') rows = Math.min(rows * REACH, this.#execution.state.valueCount);
    const distinct = new Map([...input.distinct].filter(([variable]) => possible.has(variable)));
    return resized({ rows, distinct }, rows, possible);
  }
}
