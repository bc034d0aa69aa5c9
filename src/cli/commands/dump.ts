import type { Command } from 'commander';
import { writeFileAtomically } from '../../format/file.ts';
import { formatToWrite } from '../../format/formats.ts';
import type { DefaultGraph, Resource } from '../../index.ts';
import { parseFormat, parseGraph, WRITE_FORMATS } from '../arguments.ts';
import { type AtOptions, atOption } from '../history-options.ts';
import { STANDARD_STREAM } from '../input.ts';
import { writeRdf } from '../output.ts';
import { type FileStoreOptions, isDocument, readingCommand, withAnyReader } from '../stores.ts';
import { addStyleOptions, divideOptions, type StyleOptions, styleOf } from '../writing.ts';

interface Options extends FileStoreOptions, AtOptions, StyleOptions {
  readonly output?: string;
  readonly format?: string;
  readonly graph?: Resource | DefaultGraph;
}

const HELP = `
The format is N-Quads unless --format or the name of the output says otherwise.
A name that ends in .gz is compressed. The file appears whole or not at all.
JSON-LD is compacted with the context of --context, a file or a URL.

Examples:
  quadrat dump ./data > all.nq
  quadrat dump ./data -o backup.nq.gz
  quadrat dump ./data --graph default --format turtle --pretty
  quadrat dump ./data -o data.jsonld --context https://schema.org
  quadrat dump ./data --canonical | sha256sum`;

async function dump(location: string, options: Options, signal: AbortSignal): Promise<void> {
  const { output = STANDARD_STREAM, graph } = options;
  const format = formatToWrite(output, options.format);
  const input = (await isDocument(location)) ? location : undefined;
  const { reading, writing } = divideOptions(options, input, format);
  const style = await styleOf(writing, output, signal);
  await withAnyReader(location, reading, signal, (store) => {
    const pieces = store.dump({ ...style, format, signal, ...(graph && { graph }) });
    return output === STANDARD_STREAM
      ? writeRdf(pieces, signal, format)
      : writeFileAtomically(output, pieces);
  });
}

/** `quadrat dump STORE` */
export function addDumpCommand(program: Command, signal: AbortSignal): void {
  const command = readingCommand(program, 'dump')
    .summary('write out a store as RDF')
    .description('Write out a store, or one of its graphs, as RDF.')
    .option('-o, --output <file>', 'write to this file, not to standard output')
    .option('--format <format>', WRITE_FORMATS, parseFormat)
    .option('--graph <graph>', 'only this graph: its name, or the word default', parseGraph)
    .addOption(atOption());
  addStyleOptions(command)
    .addHelpText('after', HELP)
    .action((location: string, options: Options) => dump(location, options, signal));
}
