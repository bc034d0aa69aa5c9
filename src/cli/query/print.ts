/** An answer on standard output. */
import { printable, QuadratError } from '../../errors.ts';
import { FORMATS, type FormatName } from '../../format/formats.ts';
import { isResultFormat, type ResultFormat, writeBoolean, writeRows } from '../../format/results/write.ts';
import { writeQuads } from '../../format/write-quads.ts';
import { Pacer } from '../../pacer.ts';
import { STANDARD_STREAM } from '../input.ts';
import { printableLines, printableXml, writeOutput, writeRdf, writeText } from '../output.ts';
import { writeTable } from '../table/table.ts';
import { countOf } from '../units.ts';
import { type StyleOptions, styleOf } from '../writing.ts';
import { type Answer, type Batches, type RowsAnswer, triplesAsRows } from './answer.ts';
import type { Prefixes } from './prefixes.ts';

export type OutputFormat = 'table' | ResultFormat | FormatName;

interface PrintOptions {
  /** Without one, a terminal gets a table, and a program a format that loses nothing. */
  readonly format?: OutputFormat | undefined;
  readonly raw?: boolean | undefined;
  readonly writing?: StyleOptions | undefined;
  readonly prefixes: Prefixes;
  readonly signal: AbortSignal;
}

/** Spells out control characters. Except in CSV, which has no escapes, the data reads back the same. */
export const FOR_TERMINAL: Readonly<Record<ResultFormat, (text: string) => string>> = {
  json: printableLines,
  xml: printableXml,
  csv: (text) => printableLines(text.replaceAll('\r\n', '\n')),
  tsv: (text) => text.replace(/[^\t\n]+/g, printable),
};

function defaultFormat({ form }: Answer): OutputFormat {
  if (process.stdout.isTTY) return 'table';
  return form === 'construct' ? 'nquads' : 'json';
}

function printRows(answer: RowsAnswer, format: 'table' | ResultFormat, options: PrintOptions): Promise<void> {
  const { variables, batches } = answer;
  const { raw, prefixes, signal } = options;
  if (format !== 'table') {
    return writeText(writeRows(variables, batches, { format, raw }), FOR_TERMINAL[format], signal);
  }
  const width = process.stdout.isTTY ? process.stdout.columns || 80 : undefined;
  return writeText(writeTable(variables, batches, { prefixes, width }), (text) => text, signal);
}

async function print(answer: Answer, options: PrintOptions): Promise<void> {
  const { format = defaultFormat(answer), writing = {}, prefixes, signal } = options;
  if (format === 'table' || isResultFormat(format)) {
    if (answer.form !== 'ask') {
      return printRows(answer.form === 'select' ? answer : triplesAsRows(answer.batches), format, options);
    }
    return writeOutput(
      format === 'table' ? `${answer.answer}\n` : writeBoolean(answer.answer, format),
      signal,
    );
  }
  if (answer.form === 'construct') {
    const style = await styleOf(writing, STANDARD_STREAM, signal);
    const document = writeQuads(answer.batches, {
      ...style,
      // The repl may have changed to another format.
      context: format === 'jsonld' ? style.context : undefined,
      format,
      pacer: new Pacer({ signal }),
      prefixes: Object.fromEntries(prefixes),
    });
    return writeRdf(document, signal, format);
  }
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `${FORMATS[format].title} holds triples, which only CONSTRUCT and DESCRIBE give. ` +
      'Use the format table, json, csv, tsv or xml.',
  );
}

/** Prints an answer, and says how large it was, such as `3 rows`. */
export async function printAnswer(answer: Answer, options: PrintOptions): Promise<string> {
  let count = 0;
  async function* counted<Item>(batches: Batches<Item>): Batches<Item> {
    for await (const batch of batches) {
      count += batch.length;
      yield batch;
    }
  }
  switch (answer.form) {
    case 'ask':
      await print(answer, options);
      return 'Answered';
    case 'select':
      await print({ ...answer, batches: counted(answer.batches) }, options);
      return countOf(count, 'row');
    case 'construct':
      await print({ ...answer, batches: counted(answer.batches) }, options);
      return countOf(count, 'triple');
  }
}
