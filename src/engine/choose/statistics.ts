/** The sizes of plans, from the exact counts of the indexes and a few samples. */

import { GRAPH, OBJECT, PREDICATE, prefixOf, SUBJECT, tripleAccess } from '../../ids/layout.ts';
import { DEFAULT_GRAPH_ID, NO_ID } from '../../ids/reserved.ts';
import type { Pacer } from '../../pacer.ts';
import type { Soon } from '../../soon.ts';
import { factsOf } from '../facts.ts';
import type { QuadShape } from '../physical.ts';
import { type Constant, conjunctsOf, type Operand, type Plan, type PlanOf, type Variable } from '../plan.ts';
import type { Counts } from '../source/quad-source.ts';
import { has } from '../variable-set.ts';
import { type Estimate, joined, ONE_ROW, resized, SELECTIVITY } from './estimate.ts';

/** How many nodes a transitive path is taken to reach from one. */
export const REACH = 100;

/** A pattern in ids, and its size. */
export interface SizedPattern {
  readonly shape: QuadShape;
  readonly estimate: Estimate;
  /** Whether its constant graph is smaller than what the other constants select. */
  readonly graphIsNarrow: boolean;
}

/** The id of a constant of the plan. */
export type IdOf = (constant: Constant) => number;

function tripleIds({ subject, predicate, object }: PlanOf<'pattern'>, idOf: IdOf): number[] {
  const idOrNone = (operand: Operand): number => (typeof operand === 'number' ? NO_ID : idOf(operand));
  return [idOrNone(subject), idOrNone(predicate), idOrNone(object)];
}

/** The quads, in any graph, that have the constants of a pattern's triple. */
export function countTriples(counts: Counts, pattern: PlanOf<'pattern'>, idOf: IdOf): Soon<number> {
  const ids = tripleIds(pattern, idOf);
  const access = tripleAccess([ids[0] !== NO_ID, ids[1] !== NO_ID, ids[2] !== NO_ID, false]);
  return counts.count(access.index, prefixOf(access, ids));
}

export class Statistics {
  /** What `countTriples` has said of each pattern so far. */
  readonly sizes = new Map<PlanOf<'pattern'>, number>();
  readonly #counts: Counts;
  readonly #idOf: IdOf;
  readonly #pacer: Pacer;
  readonly #patterns = new Map<Plan, SizedPattern>();
  readonly #estimates = new Map<Plan, Estimate>();

  constructor(counts: Counts, idOf: IdOf, pacer: Pacer) {
    this.#pacer = pacer;
    this.#counts = counts;
    this.#idOf = idOf;
  }

  async pattern(plan: PlanOf<'pattern'>): Promise<SizedPattern> {
    const sized = this.#patterns.get(plan) ?? (await this.#measure(plan));
    this.#patterns.set(plan, sized);
    return sized;
  }

  async estimate(plan: Plan): Promise<Estimate> {
    const estimate = this.#estimates.get(plan) ?? (await this.#derive(plan));
    this.#estimates.set(plan, estimate);
    return estimate;
  }

  async #measure(plan: PlanOf<'pattern'>): Promise<SizedPattern> {
    const { subject, predicate, object, graphs } = plan;
    const counts = this.#counts;
    const listed = typeof graphs.among === 'string' ? undefined : [...new Set(graphs.among.map(this.#idOf))];
    const onlyGraph = listed?.length === 1 ? listed[0] : NO_ID;
    const operands = [subject, predicate, object];
    const constants = [...tripleIds(plan, this.#idOf), onlyGraph];
    const inAnyGraph = await countTriples(counts, plan, this.#idOf);
    this.sizes.set(plan, inAnyGraph);
    let inGraphs = graphs.among === 'named' ? counts.namedQuadCount : counts.quadCount;
    if (onlyGraph === DEFAULT_GRAPH_ID) inGraphs -= counts.namedQuadCount;
    else if (onlyGraph !== NO_ID) inGraphs = await counts.count('gspo', Uint32Array.of(onlyGraph));
    const shape: QuadShape = {
      constants,
      variables: [
        ...operands.map((operand) => (typeof operand === 'number' ? operand : undefined)),
        graphs.variable,
      ],
      graphs: graphs.among === 'named' ? 'named' : onlyGraph === NO_ID ? listed : undefined,
      merged: graphs.merged === true && onlyGraph === NO_ID && counts.namedQuadCount > 0,
    };
    const rows = Math.min(inAnyGraph, inGraphs);
    const distinct = new Map<Variable, number>();
    for (const [position, variable] of shape.variables.entries()) {
      if (variable !== undefined) distinct.set(variable, await this.#distinctAt(constants, position, rows));
    }
    return { shape, estimate: resized({ rows, distinct }, rows), graphIsNarrow: inGraphs < inAnyGraph };
  }

  #distinctAt(constants: readonly number[], position: number, rows: number): Soon<number> {
    if (position === GRAPH) return this.#counts.distinctAfter('gspo', NO_ID);
    if (constants[SUBJECT] !== NO_ID || constants[OBJECT] !== NO_ID) return rows;
    if (position === PREDICATE) return this.#counts.distinctAfter('psog', NO_ID);
    const indexes =
      constants[PREDICATE] === NO_ID ? (['spog', 'ospg'] as const) : (['psog', 'posg'] as const);
    return this.#counts.distinctAfter(indexes[position === SUBJECT ? 0 : 1], constants[PREDICATE]);
  }

  async #derive(plan: Plan): Promise<Estimate> {
    if (plan.kind === 'pattern') return (await this.pattern(plan)).estimate;
    // Waiting starts a new stack, so that a deep plan cannot overflow it.
    await undefined;
    const { valueCount } = this.#counts;
    const { possible } = factsOf(plan);
    const ofRows = (rows: number): Estimate => resized(ONE_ROW, rows, possible);
    switch (plan.kind) {
      case 'values':
        return ofRows(plan.rows.length);
      case 'nodes':
        return ofRows(plan.role === 'graph' ? await this.#counts.distinctAfter('gspo', NO_ID) : valueCount);
      case 'search': {
        const input = typeof plan.sought === 'number' ? undefined : plan.sought;
        return ofRows(
          Math.min(await this.#counts.countHits(plan.search, input, this.#pacer), plan.search.limit),
        );
      }
      case 'join': {
        let estimate = ONE_ROW;
        for (const member of plan.inputs) estimate = joined(estimate, await this.estimate(member));
        return estimate;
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
      case 'lateral': {
        const left = await this.estimate(plan.left);
        return resized(
          left,
          Math.max(left.rows, joined(left, await this.estimate(plan.right)).rows),
          possible,
        );
      }
      case 'closure': {
        const nodes = Math.max(Math.min((await this.estimate(plan.step)).rows, valueCount), 1);
        const reached = Math.min(plan.max * 2, nodes, REACH);
        if (plan.from === plan.to && typeof plan.to === 'number') return ofRows(nodes);
        const openEnds = [plan.from, plan.to].filter((end) => typeof end === 'number').length;
        return openEnds === 2
          ? { ...ofRows(nodes), rows: nodes * reached }
          : ofRows(openEnds === 1 ? reached : 1);
      }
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
    if (plan.kind === 'filter') rows *= SELECTIVITY ** Math.min(conjunctsOf(plan.condition).length, 2);
    if (plan.kind === 'slice') rows = Math.min(rows, plan.limit);
    if (plan.kind === 'distinct') rows = combinations(plan.variables);
    if (plan.kind === 'group') rows = Math.max(combinations(plan.keys), 1);
    if (plan.kind === 'reach') rows = Math.min(rows * REACH, this.#counts.valueCount);
    const distinct = new Map([...input.distinct].filter(([variable]) => has(possible, variable)));
    return resized({ rows, distinct }, rows, possible);
  }
}
