/** The warning for a query that looks for the data in the default graph, while all of it is in named graphs. */
import { nodesOf } from '../engine/children.ts';
import type { GraphScope, Plan } from '../engine/plan.ts';
import type { State } from '../storage/state.ts';
import type { QueryOptions } from './options.ts';
import type { QueryRequest } from './request.ts';

const MESSAGE =
  'The default graph is empty, and all the data is in named graphs. ' +
  'Name them with GRAPH, or set the option unionGraph to query them together.';

interface Hint {
  /** Gives the warning, if the query reads the default graph. */
  give(): void;
  /** Passes an answer on, and gives the warning if that has found nothing. */
  after<Item>(batches: AsyncIterable<Item[]>): AsyncIterable<Item[]>;
}

const isDefault = ({ among }: GraphScope): boolean =>
  typeof among !== 'string' && among.some(({ kind }) => kind === 'default');

const scopesOf = (plans: readonly Plan[]): GraphScope[] =>
  plans.flatMap((plan) => ('graphs' in plan ? plan.graphs : []));

/** An aggregate gives a row even for nothing, as `COUNT(*)` gives 0. */
function aggregatesNothing(plans: readonly Plan[]): boolean {
  return plans.some(({ kind }) => kind === 'group') && scopesOf(plans).every(isDefault);
}

/** There is none unless someone listens, and the store is in that state. */
export function hintAtUnion(
  { spog, gspo }: State,
  request: QueryRequest,
  { onWarning, unionGraph, dataset }: QueryOptions,
): Hint | undefined {
  if (!onWarning || unionGraph || dataset || gspo.count === 0 || gspo.count < spog.count) return undefined;
  const plans = nodesOf(request.query.plan);
  const give = (): void => {
    const scopes = request.form === 'describe' ? [request.graphs] : scopesOf(plans);
    if (scopes.some(isDefault)) onWarning({ message: MESSAGE });
  };
  return {
    give,
    async *after(batches) {
      let isEmpty = true;
      for await (const batch of batches) {
        isEmpty &&= batch.length === 0;
        yield batch;
      }
      if (isEmpty || aggregatesNothing(plans)) give();
    },
  };
}
