import type { Command } from 'commander';
import { fillStore } from '../../store/fill.ts';
import { parseBase, parseFormat, parseGraph, READ_FORMATS } from '../arguments.ts';
import { documentsAt, type FileLoadOptions, loadDocument, readDocuments, STANDARD_STREAM } from '../input.ts';
import { tell } from '../output.ts';
import { addLenientOptions, decodingOptions, type ImportOptions, reporting } from '../reading.ts';
import { isServerUrl } from '../served/address.ts';
import { withServedStore, writingCommand } from '../stores.ts';
import { countOf } from '../units.ts';

interface Options extends ImportOptions {
  readonly format?: string;
  readonly keepBlankLabels?: boolean;
}

const HELP = `
A file's name chooses its format: .nq, .nt, .ttl, .trig, .jsonld, .rdf or .owl.
Standard input is N-Quads unless --format says otherwise. Gzip is recognised.

Examples:
  quadrat load ./data plants.nq plots.ttl
  quadrat load ./data films.nq.gz --base http://movies.example/
  quadrat load ./data ./dumps --rejects bad-lines.txt
  quadrat load ./data - --format turtle --graph urn:survey:june < june.ttl`;

function addToStore(location: string, files: readonly string[], options: FileLoadOptions): Promise<number> {
  return fillStore(location, (store) =>
    store.transaction(
      async (tx) => {
        let added = 0;
        for (const file of files) added += (await loadDocument(tx, file, options)).added;
        return added;
      },
      { signal: options.signal },
    ),
  );
}

function addThroughServer(url: string, files: readonly string[], options: FileLoadOptions): Promise<number> {
  const prefixes = new Map<string, string>();
  const chunks = readDocuments(files, options, prefixes);
  return withServedStore(url, (store) => store.load({ chunks, prefixes }, { signal: options.signal }));
}

async function load(location: string, paths: string[], options: Options, signal: AbortSignal): Promise<void> {
  const { format, keepBlankLabels } = options;
  // Before the store is opened, so that a mistyped name creates nothing and wastes no time.
  const files = await documentsAt(paths, format !== undefined);
  const start = performance.now();
  const add = isServerUrl(location) ? addThroughServer : addToStore;
  const added = await reporting(files, options, (reading) =>
    add(location, files, { ...reading, format, keepBlankLabels, signal }),
  );
  const seconds = (performance.now() - start) / 1000;
  tell(`Added ${countOf(added, 'quad')} to ${location} in ${seconds.toFixed(1)} s.`);
}

/** `quadrat load STORE FILE...` */
export function addLoadCommand(program: Command, signal: AbortSignal): void {
  const command = writingCommand(program, 'load')
    .summary('add the quads of RDF files to a store')
    .description('Add the quads of RDF files to a store: all of them, or after any error none.')
    .argument('<file...>', 'RDF files, folders of them, or - for standard input')
    .option('--format <format>', READ_FORMATS, parseFormat)
    .option('--base <iri>', 'resolve relative IRIs against this', parseBase)
    .option('--graph <graph>', 'the graph for statements that name none', parseGraph)
    .option('--keep-blank-labels', 'keep the labels of blank nodes, so that files can share them');
  for (const option of decodingOptions()) command.addOption(option);
  addLenientOptions(command)
    .addHelpText('after', HELP)
    .action((location: string, files: string[], options: Options) => {
      if (files.indexOf(STANDARD_STREAM) !== files.lastIndexOf(STANDARD_STREAM)) {
        command.error('error: standard input can be read only once, but - is given more often.');
      }
      return load(location, files, options, signal);
    });
}
