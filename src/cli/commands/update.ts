import type { Command } from 'commander';
import { fillStore } from '../../store/fill.ts';
import { addNoteOptions, type Note } from '../history-options.ts';
import { tell } from '../output.ts';
import { addRequestOptions, addTextOptions, type RequestOptions } from '../query/options.ts';
import { withStoredPrefixes } from '../query/prefixes.ts';
import { runUpdate } from '../query/run.ts';
import { readSource } from '../query/source.ts';
import { encodingOption } from '../reading.ts';
import { isServerUrl } from '../served/address.ts';
import { type AnyStore, withServedStore, writingCommand } from '../stores.ts';

interface Options extends RequestOptions, Note {
  readonly file?: string;
  readonly encoding?: string;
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
  addNoteOptions(addRequestOptions(addTextOptions(command)))
    .addOption(encodingOption())
    .addHelpText('after', HELP)
    .action(async (location: string, text: string | undefined, options: Options) => {
      const source = await readSource(
        command,
        { location, text, file: options.file, encoding: options.encoding },
        signal,
      );
      const update = async (store: AnyStore): Promise<string> =>
        runUpdate(store, source, {
          ...options,
          prefix: await withStoredPrefixes(store, { ...options, signal }),
          signal,
        });
      tell(await (isServerUrl(location) ? withServedStore(location, update) : fillStore(location, update)));
    });
}
