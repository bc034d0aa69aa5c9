/** A table with a map: a SPARQL `CONSTRUCT` that runs on each row, with each column as a variable. */
import { NotLoaded } from '../../engine/expression/function.ts';
import { asLimit } from '../../engine/run.ts';
import { printable, QuadratError } from '../../errors.ts';
import { asFault, locate } from '../../format/fault.ts';
import type { ReadContext, Reader } from '../../format/reader.ts';
import type { TableContext } from '../../format/table/layout.ts';
import { type Header, readRows } from '../../format/table/table.ts';
import { MappedChunks } from './chunks.ts';
import { Mapping } from './mapping.ts';
import { parseMap, settingsOf } from './parse.ts';

/** Says that an error is the map's, as its line would otherwise pass for one of the table. */
function ofMap(thrown: unknown): unknown {
  const error = asLimit(thrown);
  if (!(error instanceof QuadratError) || ['ABORTED', 'TIMEOUT', 'CLOSED'].includes(error.code)) return error;
  const { code, message, line, column } = error;
  const placed = line === undefined ? `: ${message}` : message.replace(/^Line/, ', line');
  return new QuadratError(code, `The map${placed}`, { line, column });
}

async function prepare(context: ReadContext): Promise<{ mapping: Mapping; table: TableContext }> {
  try {
    const parsed = await parseMap(context);
    const own = settingsOf(parsed, context);
    const mapping = await Mapping.of(parsed, context.pacer);
    for (const [name, namespace] of parsed.prefixes) context.onPrefix(name, namespace);
    const { delimiter = own.delimiter, headerLine = own.headerLine, quotes = own.quotes } = context;
    return {
      mapping,
      table: { ...context, delimiter, headerLine, quotes, wants: (name) => mapping.wants(name) },
    };
  } catch (error) {
    throw ofMap(error);
  }
}

function meet(mapping: Mapping, { line, names }: Header, { name }: ReadContext): void {
  try {
    mapping.meet(names);
  } catch (error) {
    throw locate(ofMap(error), name, line);
  }
}

/** Tells of what was not loaded. A misspelt variable is an error if the rows have given nothing. */
function report({ notes, unknown }: Mapping, isInVain: boolean, { name, warn }: ReadContext): void {
  const [first] = unknown;
  const table = name === undefined ? 'the table' : printable(name);
  if (first && isInVain)
    throw ofMap(notes.error('SYNTAX', first.at, `${first.problem} Nothing comes of ${table}.`));
  for (const { at, problem } of unknown) notes.remark(at, problem);
  for (const message of notes.messages()) warn?.(message);
  if (isInVain) warn?.('The map makes no triple of any row.');
}

export const readMappedTable: Reader = async function* (pieces, context) {
  const { name, pacer } = context;
  const { mapping, table } = await prepare(context);
  const sink = new MappedChunks(context.graph);
  let [hasMet, hasRows, hasQuads] = [false, false, false];
  for await (const { header, rows } of readRows(pieces, table)) {
    if (!hasMet) meet(mapping, header, context);
    hasMet = true;
    for (let at = 0; at < rows.length; ) {
      try {
        const quads = mapping.quadsOf(rows[at]);
        for (const quad of quads) sink.add(quad);
        hasQuads ||= quads.length > 0;
        hasRows = true;
        at++;
      } catch (error) {
        if (!(error instanceof NotLoaded)) throw locate(asFault(asLimit(error)), name, rows[at].line);
        await error.load();
      }
      if (!pacer.due) continue;
      yield* sink.take();
      await pacer.pause();
    }
    yield* sink.take();
    if (mapping.isDone) break;
  }
  report(mapping, hasRows && !hasQuads, context);
  yield* sink.finish();
};
