import type { Command } from 'commander';
import { writeFileAtomically } from '../../format/file.ts';
import { formatToWrite } from '../../format/formats.ts';
import type { DefaultGraph, Resource } from '../../index.ts';
import { parseFormat, parseGraph, WRITE_FORMATS } from '../arguments.ts';
import { STANDARD_STREAM } from '../input.ts';
import { writeRdf } from '../output.ts';
import { type FileStoreOptions, readingCommand, withAnyStore } from '../stores.ts';

interface Options extends FileStoreOptions {
  readonly output?: string;
  readonly format?: string;
  readonly graph?: Resource | DefaultGraph;
}

const HELP = `
The format is N-Quads unless --format or the name of the output says otherwise.
A name that ends in .gz is compressed. The file appears whole or not at all.

Examples:
  quadrat dump ./data > all.nq
  quadrat dump ./data -o backup.nq.gz
  quadrat dump ./data --graph default --format turtle`;

function dump(location: string, options: Options, signal: AbortSignal): Promise<void> {
  const { output = STANDARD_STREAM, format, graph } = options;
  const dumpOptions = { format, signal, ...(graph && { graph }) };
  return withAnyStore(location, options, signal, (store) => {
    if (output === STANDARD_STREAM) return writeRdf(store.dump(dumpOptions), signal);
    return writeFileAtomically(output, store.dump({ ...dumpOptions, format: formatToWrite(output, format) }));
  });
}

/** `quadrat dump STORE` */
export function addDumpCommand(program: Command, signal: AbortSignal): void {
  readingCommand(program, 'dump')
    .summary('write out a store as RDF')
    .description('Write out a store, or one of its graphs, as RDF.')
    .option('-o, --output <file>', 'write to this file, not to standard output')
    .option('--format <format>', WRITE_FORMATS, parseFormat)
    .option('--graph <graph>', 'only this graph: its name, or the word default', parseGraph)
    .addHelpText('after', HELP)
    .action((location: string, options: Options) => dump(location, options, signal));
}
