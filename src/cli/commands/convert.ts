import { resolve } from 'node:path';
import type { Command } from 'commander';
import { QuadratError } from '../../errors.ts';
import { writeFileAtomically } from '../../format/file.ts';
import { formatToWrite } from '../../format/formats.ts';
import { writeDocument } from '../../format/write.ts';
import type { LoadOptions } from '../../index.ts';
import { Pacer } from '../../pacer.ts';
import { Documents } from '../../transfer/documents.ts';
import { parseFormat, READ_FORMATS, WRITE_FORMATS } from '../arguments.ts';
import { documentsAt, nameOf, STANDARD_STREAM, streamOf } from '../input.ts';
import { writeRdf } from '../output.ts';
import { withProgressBar } from '../progress.ts';
import { addImportOptions, checkNotAmong, type ImportOptions, reporting, wantedBy } from '../reading.ts';
import { addStyleOptions, divideOptions, type StyleOptions, styleOf } from '../writing.ts';

interface Options extends ImportOptions, StyleOptions {
  readonly format?: string;
  readonly inputFormat?: string;
}

const HELP = `
The names choose the formats; - is N-Quads unless an option says otherwise. The
quads keep their order and repeats, unless the output is pretty, canonical or
JSON-LD with --context. The output appears whole or not at all.

Examples:
  quadrat convert plants.rdf plants.ttl --pretty
  quadrat convert plants.ttl plants.jsonld --context context.json
  quadrat convert dump.nq.gz clean.nq.gz --dialect cayley --lenient
  quadrat convert plants.jsonld - --format dot | dot -Tsvg > plants.svg`;

async function convertFile(
  input: string,
  output: string,
  given: Options,
  signal: AbortSignal,
): Promise<void> {
  const format = formatToWrite(output, given.format);
  const { reading: options, writing } = divideOptions(given, input, format);
  const style = await styleOf(writing, output, signal);
  const files = await documentsAt([input], wantedBy(options, options.inputFormat));
  if (output !== STANDARD_STREAM) checkNotAmong(files, output);
  if (options.rejects !== undefined && resolve(options.rejects) === resolve(output))
    throw new QuadratError('INVALID_ARGUMENT', 'The rejects need a file other than the output.');
  const isPiped = input === STANDARD_STREAM;
  const run = (reading: LoadOptions): Promise<void> => {
    // Only the labels of a lone document cannot meet those of another.
    const documents = new Documents({
      ...reading,
      format: options.inputFormat,
      keepBlankLabels: files.length === 1,
    });
    const pacer = new Pacer({ signal });
    const chunks = isPiped
      ? documents.read(streamOf(input, signal), pacer, nameOf(input))
      : documents.readPaths([input], pacer);
    const prefixes = () => Object.fromEntries(documents.prefixes);
    const pieces = writeDocument(chunks, { ...style, format, prefixes, pacer });
    return output === STANDARD_STREAM
      ? writeRdf(pieces, signal, format)
      : writeFileAtomically(output, pieces);
  };
  await reporting(files, options, signal, (reading) =>
    output === STANDARD_STREAM
      ? run(reading)
      : withProgressBar(nameOf(input), (onProgress) => run({ ...reading, onProgress })),
  );
}

/** `quadrat convert IN OUT` */
export function addConvertCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('convert')
    .summary('turn an RDF file into another format')
    .description('Stream an RDF file into another format, without a store.')
    .argument('<in>', 'an RDF file, a folder of them, or - for standard input')
    .argument('<out>', 'the file to write, or - for standard output')
    .option('--input-format <format>', READ_FORMATS, parseFormat)
    .option('--format <format>', `of the output: ${WRITE_FORMATS}`, parseFormat);
  addImportOptions(addStyleOptions(command))
    .addHelpText('after', HELP)
    .action((input: string, output: string, options: Options) => convertFile(input, output, options, signal));
}
