/**
 * SPARQL 1.1, with the triple terms and base direction of 1.2. The parser is loaded on first use.
 *
 * ```ts
 * const rows = store.select('SELECT ?who { ?who ?p ?name }', { bindings: { name: 'Ada' } });
 * for await (const { who } of rows) console.log(who.value);
 * ```
 */

import type { Row } from '../engine/run.ts';
import { Pacer } from '../pacer.ts';
import type { Draft } from '../storage/commit/draft.ts';
import type { Leaser } from '../storage/lease.ts';
import { LazyResults, type Results, withLease } from '../storage/results.ts';
import type { State } from '../storage/state.ts';
import type { Quad } from '../value/value.ts';
import type { QueryOptions, QueryResult } from './options.ts';
import type { Options } from './query.ts';

type Implementation = typeof import('./query.ts');

let loaded: Implementation | undefined;

async function implementation(): Promise<Implementation> {
  loaded ??= await import('./query.ts');
  return loaded;
}

function resultsOf<T>(
  leaser: Leaser,
  options: Options,
  produce: (from: Implementation, state: State, pacer: Pacer) => Promise<AsyncIterable<T[]>>,
): Results<T> {
  return new LazyResults(
    leaser,
    (state, pacer) =>
      loaded ? produce(loaded, state, pacer) : implementation().then((from) => produce(from, state, pacer)),
    options,
  );
}

export function select(leaser: Leaser, text: string, options: Options): Results<Row> {
  return resultsOf(leaser, options, (from, state, pacer) => from.selectRows(state, text, options, pacer));
}

export function construct(leaser: Leaser, text: string, options: Options): Results<Quad> {
  return resultsOf(leaser, options, (from, state, pacer) => from.graphQuads(state, text, options, pacer));
}

export async function ask(leaser: Leaser, text: string, options: Options): Promise<boolean> {
  const pacer = new Pacer(options);
  if (pacer.due) await pacer.pause();
  pacer.check();
  return withLease(
    leaser,
    async (state) => (loaded ?? (await implementation())).askQuery(state, text, options, pacer),
    pacer,
  );
}

export async function query(leaser: Leaser, text: string, options: QueryOptions): Promise<QueryResult> {
  const request = await (await implementation()).queryRequestOf(text, options, new Pacer(options));
  const prepared = { ...options, request };
  if (request.form === 'select')
    return { form: 'select', variables: [...request.names], rows: select(leaser, text, prepared) };
  if (request.form === 'ask') return { form: 'ask', answer: await ask(leaser, text, prepared) };
  return { form: 'construct', quads: construct(leaser, text, prepared) };
}

export async function explain(
  leaser: Leaser,
  text: string,
  options: QueryOptions & { readonly analyze?: boolean | undefined },
): Promise<string> {
  const pacer = new Pacer(options);
  return withLease(
    leaser,
    async (state) => (await implementation()).explainSparql(state, text, options, pacer),
    pacer,
  );
}

/** Runs an update on a draft, once it is the caller's turn to write. */
export function updateOf(
  text: string,
  options: Options,
): (draft: Draft, pacer: Pacer) => Promise<{ added: number; deleted: number }> {
  return async (draft, pacer) => (await implementation()).runUpdate(draft, text, options, pacer);
}

/** Whether the text is an update with `USING` or `WITH`. */
export async function namesItsDataset(text: string, options: QueryOptions): Promise<boolean> {
  const request = await (await implementation()).prepare(text, options, new Pacer(options));
  return request.form === 'update' && request.namesItsDataset;
}
