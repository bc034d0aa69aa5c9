/**
 * Gizmo, Cayley's spelling of traversals. A script is parsed and never evaluated.
 *
 * ```ts
 * await gizmoRows(leaser, 'g.V("<urn:a>").out("<urn:knows>").tag("friend").all()').toArray();
 * ```
 */
import type { QueryLimits } from '../../engine/memory.ts';
import type { Row } from '../../engine/run.ts';
import { describeInput, QuadratError } from '../../errors.ts';
import { Pacer } from '../../pacer.ts';
import type { Leaser } from '../../storage/lease.ts';
import { LazyResults, type Results, withLease } from '../../storage/results.ts';
import type { State } from '../../storage/state.ts';
import type { NamedQuery } from '../compile.ts';
import type { GizmoNames } from './environment.ts';

/** The options of `gizmo`. */
export interface GizmoOptions extends QueryLimits, GizmoNames {}

/** The script's results in order. Each is compiled when it is reached. */
async function* queriesOf(
  text: string,
  options: GizmoOptions,
  state: State,
  pacer: Pacer,
): AsyncGenerator<NamedQuery> {
  if (typeof text !== 'string')
    throw new QuadratError('INVALID_ARGUMENT', `A Gizmo script is a string, not ${describeInput(text)}.`);
  const { interpret } = await import('./interpret.ts');
  for (const compile of await interpret(text, options, state, pacer)) {
    await pacer.pause();
    yield compile();
  }
}

/** The rows of a script's results, one after another and all from one snapshot. */
export function gizmoRows(leaser: Leaser, text: string, options: GizmoOptions = {}): Results<Row> {
  return new LazyResults(
    leaser,
    async function* (state, pacer) {
      const runner = new (await import('../run.ts')).Runner(state, pacer, options);
      for await (const query of queriesOf(text, options, state, pacer)) yield* runner.rows(query);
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
  return withLease(
    leaser,
    async (state) => {
      const runner = new (await import('../run.ts')).Runner(state, pacer, options);
      const plans: string[] = [];
      for await (const query of queriesOf(text, options, state, pacer))
        plans.push(await runner.explain(query, options.analyze));
      return plans.join('\n\n');
    },
    pacer,
  );
}
