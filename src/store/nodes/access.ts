import { QuadratError } from '../../errors.ts';
import type { NodeAccess } from '../../node-access.ts';
import { type CallOptions, Pacer } from '../../pacer.ts';
import { Database } from '../../storage/database.ts';
import type { Leaser } from '../../storage/lease.ts';
import { LazyResults, withLease } from '../../storage/results.ts';
import type { State } from '../../storage/state.ts';
import type { Resource } from '../../value/value.ts';
import { isTransaction } from '../basis.ts';
import { type StoredBytes, storedBytes } from '../bytes.ts';
import { readEdges } from './edges.ts';
import { NodeIds } from './ids.ts';
import { touchFeed } from './touches.ts';

let queries: typeof import('./queries.ts') | undefined;

async function querying(): Promise<NonNullable<typeof queries>> {
  queries ??= await import('./queries.ts');
  return queries;
}

export function accessThrough(leaser: Leaser): NodeAccess<StoredBytes> {
  const known = new NodeIds();
  async function read<T>(options: CallOptions, work: (state: State, pacer: Pacer) => Promise<T>): Promise<T> {
    const pacer = new Pacer(options);
    if (pacer.due) await pacer.pause();
    pacer.check();
    return withLease(leaser, (state) => work(state, pacer), pacer);
  }
  return {
    edges: (nodes, request, options) =>
      read(options, (state, pacer) => readEdges(state, nodes, request, known, pacer)),
    filter: (query, nodes, options) =>
      read(options, async (state, pacer) => (await querying()).filterNodes(state, query, nodes, pacer)),
    inOrder: (query, stretch, options) =>
      new LazyResults<Resource>(
        leaser,
        async (state, pacer) =>
          (await querying()).nodesInOrder(state, query, stretch, !isTransaction(leaser), known, pacer),
        options,
      ).batches(),
    positionOf: (node, order, graph, options) =>
      read(options, async (state) => (await querying()).positionOf(state, node, order, graph, known)),
    bytes: (hash, size) => storedBytes(leaser, hash, size),
    touches(predicates, graph, options) {
      if (leaser instanceof Database) return touchFeed(leaser, predicates, graph, new Pacer(options));
      throw new QuadratError(
        'INVALID_ARGUMENT',
        'Only a store has commits to watch. Make the collection on the store.',
      );
    },
  };
}
