/** `search` and `nearest`. */
import { NO_ID } from '../ids/reserved.ts';
import type { CallOptions, Pacer } from '../pacer.ts';
import type { Among } from '../path/path.ts';
import type { Choice } from '../path/step.ts';
import type { Inquiry, TextSettings, VectorSettings } from '../search/options.ts';
import type { Span } from '../search/request.ts';
import { findValues } from '../storage/dictionary/find.ts';
import { decodeQuads } from '../storage/export.ts';
import { findHits } from '../storage/search/search.ts';
import type { State } from '../storage/state.ts';
import type { Quad, Value } from '../value/value.ts';

/** The options of `search`. */
export interface SearchOptions extends TextSettings, Among, CallOptions {
  /** Gives each hit its `matches`. */
  readonly highlight?: boolean | undefined;
}

/** The options of `nearest`. */
export interface NearestOptions extends VectorSettings, Among, CallOptions {}

/** A quad that a search has found. */
export interface Hit<Found extends Value = Value> {
  readonly quad: Quad & { readonly object: Found };
  /** Higher is better. For words it is BM25; for vectors the cosine, the dot product, or the distance negated. */
  readonly score: number;
  /** Only with `highlight`: where the words are in the object's text, in order and without overlaps. */
  readonly matches?: readonly Span[];
}

async function subjectsOf(state: State, among: NonNullable<Choice>, pacer: Pacer): Promise<Uint32Array> {
  if ('values' in among) return (await findValues(state, among.values)).filter((id) => id !== NO_ID);
  const { Runner } = await import('../path/run.ts');
  return new Runner(state, pacer, undefined).nodeIds(among.steps);
}

export async function* hitsFor(
  state: State,
  { search, input, graph }: Inquiry,
  among: Choice,
  highlights: boolean,
  pacer: Pacer,
): AsyncGenerator<Hit[]> {
  const graphs = graph ? [...(await findValues(state, [graph]))].filter((id) => id !== NO_ID) : 'all';
  const subjects = among && (await subjectsOf(state, among, pacer));
  const matchesIn =
    highlights &&
    (await import('../storage/search/text.ts')).matchFinder(state, search, input.value as string);
  for await (const { quads: ids, scores } of await findHits(
    state,
    search,
    input,
    { graphs, subjects },
    pacer,
  )) {
    let done = 0;
    for await (const quads of decodeQuads(state, ids)) {
      const hits: Hit[] = quads.map((quad) => ({ quad, score: scores[done++] }));
      if (matchesIn) {
        for (const [at, hit] of hits.entries()) {
          hits[at] = { ...hit, matches: await matchesIn(hit.quad.object) };
          if (pacer.due) await pacer.pause();
        }
      }
      yield hits;
    }
  }
}
