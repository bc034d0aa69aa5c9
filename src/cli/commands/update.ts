import type { Command } from 'commander';
import { tell } from '../output.ts';
import { addRequestOptions, addTextOptions, type RequestOptions } from '../query/options.ts';
import { runUpdate } from '../query/run.ts';
import { readSource } from '../query/source.ts';
import { withWritableStore, writingCommand } from '../stores.ts';

interface Options extends RequestOptions {
  readonly file?: string;
}

const HELP = `
Examples:
  quadrat update ./data 'INSERT DATA { <urn:plot:1> <urn:area> 4 }'
  quadrat update ./data 'DELETE WHERE { ?s ?p ?o }' --bind s=urn:plot:1
  quadrat update ./data -f corrections.ru`;

/** `quadrat update STORE [TEXT]` */
export function addUpdateCommand(program: Command, signal: AbortSignal): void {
  const command = writingCommand(program, 'update')
    .summary('change a store with SPARQL Update')
    .description('Run a SPARQL update: all of its operations, or after any error none.')
    .argument('[text]', 'the update; without it or --file, standard input');
  addRequestOptions(addTextOptions(command))
    .addHelpText('after', HELP)
    .action(async (location: string, text: string | undefined, options: Options) => {
      const source = await readSource(command, { location, text, file: options.file }, signal);
      tell(await withWritableStore(location, (store) => runUpdate(store, source, { ...options, signal })));
    });
}
