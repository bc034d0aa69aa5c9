/** The quads from which an order of nodes follows. */
import { rdf } from '../../../vocab/rdf.ts';
import type { NodeQuery } from '../../node-access.ts';
import { findValues } from '../../storage/dictionary/find.ts';
import { countPrefix } from '../../storage/tree/cursor.ts';
import type { Tree } from '../../storage/tree/tree.ts';
import type { EntryMaker } from './entries.ts';
import { eachFarEnd } from './far-ends.ts';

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

export const rowsIn = (strips: readonly Strip[]): number => strips.reduce((sum, { rows }) => sum + rows, 0);

export class Extent {
  /** Those that tell which nodes there are, and those with their keys. */
  readonly domain: Strip[] = [];
  readonly keys: Strip[] = [];
  readonly #maker: EntryMaker;

  private constructor(maker: EntryMaker) {
    this.#maker = maker;
  }

  static async of(maker: EntryMaker, domain: NodeQuery['domain']): Promise<Extent> {
    const { state, edges } = maker;
    const extent = new Extent(maker);
    if ('type' in domain) {
      extent.domain.push(await stripOf(state.posg, ...(await findValues(state, [rdf.type, domain.type]))));
    } else {
      for (const id of await findValues(state, domain.predicates))
        extent.domain.push(await stripOf(state.psog, id));
    }
    for (const { predicate, isInverse } of edges)
      extent.keys.push(await stripOf(isInverse ? state.posg : state.psog, predicate));
    return extent;
  }

  /** Those of the nodes that are in the domain. */
  async within(nodes: Uint32Array): Promise<Uint32Array> {
    const { state, graph } = this.#maker;
    const isWithin = new Uint8Array(nodes.length);
    for (const { prefix } of this.domain) {
      await eachFarEnd(state, { predicate: prefix[0], isInverse: false, graph }, nodes, (node, end) => {
        if (prefix.length === 1 || end === prefix[1]) isWithin[node] = 1;
      });
    }
    return nodes.filter((_, at) => isWithin[at] === 1);
  }
}
