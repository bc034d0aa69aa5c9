/** The nodes that a query chooses from, and the stretches of the indexes that tell which they are. */
import { rdf } from '../../../vocab/rdf.ts';
import { NO_ID } from '../../ids/reserved.ts';
import type { NodeQuery } from '../../node-access.ts';
import type { State } from '../../storage/state.ts';
import { countPrefix } from '../../storage/tree/cursor.ts';
import type { Tree } from '../../storage/tree/tree.ts';
import { type EdgeIds, eachFarEnd, eachOutgoing } from './far-ends.ts';
import { findConstants } from './ids.ts';

/** The rows of an index that start with a prefix. The next column has their nodes. */
export interface Strip {
  readonly tree: Tree;
  readonly prefix: Uint32Array;
  readonly rows: number;
}

async function stripOf(tree: Tree, ...ids: number[]): Promise<Strip> {
  const prefix = new Uint32Array(ids);
  return { tree, prefix, rows: await countPrefix(tree, prefix) };
}

export function stripAlong(state: State, { predicate, isInverse }: EdgeIds): Promise<Strip> {
  return stripOf(isInverse ? state.posg : state.psog, predicate);
}

export const rowsIn = (strips: readonly Strip[]): number => strips.reduce((sum, { rows }) => sum + rows, 0);

export class Domain {
  readonly state: State;
  /** A node is in the domain if it has a row in one of these. */
  readonly strips: readonly Strip[];
  readonly #graph: number;
  readonly #required: readonly EdgeIds[];

  private constructor(state: State, graph: number, strips: readonly Strip[], required: readonly EdgeIds[]) {
    this.state = state;
    this.strips = strips;
    this.#graph = graph;
    this.#required = required;
  }

  static async of(state: State, { graph: named, domain, required }: NodeQuery): Promise<Domain> {
    const own = 'type' in domain ? [rdf.type, domain.type] : domain.predicates;
    const [graph, ...ids] = await findConstants(state, named, [
      ...required.map(({ predicate }) => predicate),
      ...own,
    ]);
    const edges = required.map(({ isInverse }, at) => ({ predicate: ids[at], isInverse, graph }));
    const strips: Strip[] = [];
    if ('type' in domain) strips.push(await stripOf(state.posg, ...ids.slice(edges.length)));
    else for (const id of ids.slice(edges.length)) strips.push(await stripOf(state.psog, id));
    return new Domain(state, graph, strips, edges);
  }

  /** About its number of nodes. */
  get size(): number {
    return Math.max(...this.strips.map(({ rows }) => rows));
  }

  within(nodes: Uint32Array): Promise<Uint32Array> {
    return this.#having(nodes, []);
  }

  /** Those of the nodes that are in the domain, and have every required edge. */
  complete(nodes: Uint32Array): Promise<Uint32Array> {
    return this.#having(nodes, this.#required);
  }

  /** A node's quads lie side by side, so this takes one seek for it, where a join takes one for each edge. */
  async #having(nodes: Uint32Array, required: readonly EdgeIds[]): Promise<Uint32Array> {
    const { state, strips } = this;
    const isWithin = new Uint8Array(nodes.length);
    const marks = required.map(() => new Uint8Array(nodes.length));
    const forward = new Map(
      required.map(({ predicate, isInverse }, at) => [isInverse ? NO_ID : predicate, marks[at]]),
    );
    const ends = new Map<number, number | undefined>(strips.map(({ prefix }) => [prefix[0], prefix[1]]));
    await eachOutgoing(
      state,
      nodes,
      this.#graph,
      (predicate) =>
        ends.get(predicate) ? 'all' : ends.has(predicate) || forward.has(predicate) ? 'any' : undefined,
      (node, predicate, end) => {
        if (ends.has(predicate) && end === (ends.get(predicate) ?? end)) isWithin[node] = 1;
        forward.get(predicate)?.fill(1, node, node + 1);
      },
    );
    for (const [at, edge] of required.entries())
      if (edge.isInverse) await eachFarEnd(state, edge, nodes, (node) => marks[at].fill(1, node, node + 1));
    return nodes.filter((_, at) => isWithin[at] === 1 && marks.every((marked) => marked[at] === 1));
  }
}
