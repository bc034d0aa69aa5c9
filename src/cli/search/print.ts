/** The hits of a search on standard output. */
import type { Hit } from '../../index.ts';
import { inPieces } from '../../server/common/pieces.ts';
import { hitAsJson } from '../../server/common/search.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import { printableLines, writeText } from '../output.ts';
import type { Batches } from '../query/answer.ts';
import type { Prefixes } from '../query/prefixes.ts';
import { type Cell, matchedCell, textCell, valueCell } from '../table/cell.ts';
import { writeCells } from '../table/table.ts';

interface PrintOptions {
  readonly json?: boolean | undefined;
  readonly prefixes: Prefixes;
  readonly signal: AbortSignal;
}

type Cells = Readonly<Record<string, Cell | undefined>>;

/** A column is shown only if some hit has something in it. */
const COLUMNS = ['score', 'subject', 'predicate', 'text', 'graph'];

function hitAsFields({ quad: { subject, predicate, object, graph }, score }: Hit): string {
  const name = graph.kind === 'default' ? '' : formatTerm(graph);
  return [score, ...[subject, predicate, object].map(formatTerm), name].join('\t');
}

/** A vector says nothing to a reader, and all those of an index have one predicate. */
function cellsOf({ quad, score, matches = [] }: Hit, prefixes: Prefixes): Cells {
  const { subject, predicate, object, graph } = quad;
  const isText = object.kind === 'string' || object.kind === 'lang';
  return {
    score: { ...textCell(score.toPrecision(4)), isNumber: true },
    subject: valueCell(subject, prefixes),
    ...(isText && { predicate: valueCell(predicate, prefixes), text: matchedCell(object, matches) }),
    ...(graph.kind !== 'default' && { graph: valueCell(graph, prefixes) }),
  };
}

async function* asTable(batches: Batches<Hit>, prefixes: Prefixes): AsyncGenerator<string> {
  const rows: Cells[] = [];
  for await (const hits of batches) for (const hit of hits) rows.push(cellsOf(hit, prefixes));
  if (rows.length === 0) return;
  const columns = COLUMNS.filter((name) => rows.some((row) => row[name]));
  yield* writeCells(columns, [rows], (row, name) => row[name], {
    width: process.stdout.columns || 80,
    hasBold: !process.env.NO_COLOR && process.env.TERM !== 'dumb',
  });
}

/** A terminal gets a table, and a program a line for each hit. */
export function printHits(batches: Batches<Hit>, { json, prefixes, signal }: PrintOptions): Promise<void> {
  if (process.stdout.isTTY && !json) return writeText(asTable(batches, prefixes), (text) => text, signal);
  const format = json ? hitAsJson : hitAsFields;
  const lines = inPieces(batches, (hit) => `${format(hit)}\n`);
  return writeText(lines, printableLines, signal);
}
