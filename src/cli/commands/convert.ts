import type { Command } from 'commander';
import { writeFileAtomically } from '../../format/file.ts';
import { formatToWrite } from '../../format/formats.ts';
import type { LoadOptions } from '../../index.ts';
import { Pacer } from '../../pacer.ts';
import { convert } from '../../transfer/convert.ts';
import { Documents } from '../../transfer/documents.ts';
import { parseFormat, READ_FORMATS, WRITE_FORMATS } from '../arguments.ts';
import { documentsAt, nameOf, STANDARD_STREAM, streamOf } from '../input.ts';
import { writeRdf } from '../output.ts';
import { withProgressBar } from '../progress.ts';
import { addImportOptions, checkNotAmong, type ImportOptions, reporting, wantedBy } from '../reading.ts';

interface Options extends ImportOptions {
  readonly format?: string;
  readonly inputFormat?: string;
}

const HELP = `
The names choose the formats; - is N-Quads unless an option says otherwise. The
quads keep their order and repeats. The output appears whole or not at all.

Examples:
  quadrat convert plants.rdf plants.ttl
  quadrat convert dump.nq.gz clean.nq.gz --dialect cayley --lenient
  quadrat convert plants.jsonld - --format dot | dot -Tsvg > plants.svg`;

async function convertFile(
  input: string,
  output: string,
  options: Options,
  signal: AbortSignal,
): Promise<void> {
  const format = formatToWrite(output, options.format);
  const files = await documentsAt([input], wantedBy(options, options.inputFormat));
  if (output !== STANDARD_STREAM) checkNotAmong(files, output);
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
    const pieces = convert(documents, chunks, format);
    return output === STANDARD_STREAM ? writeRdf(pieces, signal) : writeFileAtomically(output, pieces);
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
  addImportOptions(command)
    .addHelpText('after', HELP)
    .action((input: string, output: string, options: Options) => convertFile(input, output, options, signal));
}
