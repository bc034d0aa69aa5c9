/**
 * Gizmo, Cayley's spelling of traversals. A script is parsed and never evaluated.
 *
 * ```ts
 * await gizmoRows(leaser, 'g.V("<urn:a>").out("<urn:knows>").tag("friend").all()').toArray();
 * ```
 */
import { Execution, type QueryLimits } from '../../engine/execution.ts';
import { explainQuery, type Row, runRows, toRows } from '../../engine/run.ts';
import { sourceOf } from '../../engine/source/stored-source.ts';
import { describeInput, QuadratError } from '../../errors.ts';
import { Pacer } from '../../pacer.ts';
import type { Leaser } from '../../storage/lease.ts';
import { LazyResults, type Results, withLease } from '../../storage/results.ts';
import type { NamedQuery } from '../compile.ts';
import type { GizmoNames } from './environment.ts';

/** The options of `gizmo`. */
export interface GizmoOptions extends QueryLimits, GizmoNames {}

/** The script's results in order. Each is compiled when it is reached. */
async function* queriesOf(text: string, options: GizmoOptions, pacer: Pacer): AsyncGenerator<NamedQuery> {
  if (typeof text !== 'string')
    throw new QuadratError('INVALID_ARGUMENT', `A Gizmo script is a string, not ${describeInput(text)}.`);
  const { interpret } = await import('./interpret.ts');
  for (const compile of await interpret(text, options, pacer)) {
    await pacer.pause();
    yield compile();
  }
}

/** The rows of a script's results, one after another and all from one snapshot. */
export function gizmoRows(leaser: Leaser, text: string, options: GizmoOptions = {}): Results<Row> {
  return new LazyResults(
    leaser,
    async function* (state, pacer) {
      for await (const query of queriesOf(text, options, pacer))
        for await (const rows of runRows(new Execution(sourceOf(state), pacer, options), query))
          yield toRows(rows, query.names);
    },
    options,
  );
}

/** The plan of each of a script's results, with an empty line between two. */
export async function explainGizmo(
  leaser: Leaser,
  text: string,
  options: GizmoOptions & { readonly analyze?: boolean | undefined } = {},
): Promise<string> {
  const pacer = new Pacer(options);
  return withLease(leaser, async (state) => {
    const plans: string[] = [];
    for await (const query of queriesOf(text, options, pacer))
      plans.push(await explainQuery(new Execution(sourceOf(state), pacer, options), query, options.analyze));
    return plans.join('\n\n');
  });
}
