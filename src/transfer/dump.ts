/** From a state into a document. */
import { QuadratError } from '../errors.ts';
import { FORMATS, resolveFormat } from '../format/formats.ts';
import { checkStyle, type WriteStyle, writeDocument } from '../format/write.ts';
import { columnsOf, GRAPH } from '../ids/layout.ts';
import { DEFAULT_GRAPH_ID } from '../ids/reserved.ts';
import { NO_ROWS, permuteRows } from '../ids/rows.ts';
import type { OptionNames } from '../options.ts';
import { CALL_OPTIONS, type CallOptions, type Pacer } from '../pacer.ts';
import { encodeQuads } from '../storage/export.ts';
import { matchQuads, resolvePattern } from '../storage/indexes/match.ts';
import type { State } from '../storage/state.ts';
import { scanPrefix } from '../storage/tree/probe.ts';
import type { QuadChunk } from '../value/chunk.ts';
import { type GraphInput, toGraph } from '../value/convert.ts';
import { defaultGraph, type Quad } from '../value/value.ts';

/** The options of `dump` and `dumpFile`. */
export interface DumpOptions extends CallOptions, WriteStyle {
  /** A format's name or media type. The default is the one that a file's name shows, or else N-Quads. */
  readonly format?: string | undefined;
  /** Writes this graph alone. A format without graphs gets its triples. */
  readonly graph?: GraphInput | undefined;
  /** Namespaces by the name of their prefix, for the formats that have prefixes. The default is the store's. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
}

export const DUMP_OPTIONS: OptionNames<DumpOptions> = {
  ...CALL_OPTIONS,
  format: true,
  graph: true,
  prefixes: true,
  pretty: true,
  canonical: true,
  context: true,
  documentLoader: true,
  fetchFrom: true,
  fetch: true,
};

/** The quads of one graph, or of all of them, one graph after another. */
async function* quadsByGraph(state: State, graph: Quad['graph'] | undefined): AsyncGenerator<Uint32Array> {
  const pattern = await resolvePattern(state, [undefined, undefined, undefined, graph ?? defaultGraph]);
  if (pattern) yield* matchQuads(state, pattern);
  if (graph) return;
  for await (const rows of scanPrefix(state.gspo, NO_ROWS)) yield permuteRows(rows, columnsOf('gspo'));
}

/** Checks the options, and gives the function that writes a state with them. */
export function dumpOf(options: DumpOptions): (state: State, pacer: Pacer) => AsyncIterable<Uint8Array> {
  const format = resolveFormat(options.format ?? 'nquads');
  const { holdsGraphs, title } = FORMATS[format];
  checkStyle(format, options);
  const graph = options.graph === undefined ? undefined : toGraph(options.graph);

  async function* chunks(state: State, pacer: Pacer): AsyncGenerator<QuadChunk> {
    for await (const quads of quadsByGraph(state, graph)) {
      if (!holdsGraphs) for (let at = GRAPH; at < quads.length; at += 4) quads[at] = DEFAULT_GRAPH_ID;
      yield* encodeQuads(state, quads);
      await pacer.pause();
    }
  }

  return (state, pacer) => {
    if (!holdsGraphs && !graph && state.gspo.count > 0) {
      throw new QuadratError(
        'UNSUPPORTED',
        `The store has named graphs, which ${title} cannot hold. ` +
          'Use the format nquads or trig, or choose one graph with --graph or the graph option.',
      );
    }
    return writeDocument(chunks(state, pacer), {
      ...options,
      format,
      prefixes: options.prefixes ?? state.prefixes,
      pacer,
    });
  };
}
