import { type Command, Option } from 'commander';
import type { WriteResult } from '../../index.ts';
import { fillStore } from '../../store/fill.ts';
import { onlyAdding } from '../../transfer/load.ts';
import { parseFormat, READ_FORMATS } from '../arguments.ts';
import { addNoteOptions, type Note, noteIn } from '../history-options.ts';
import {
  documentsAt,
  type FileLoadOptions,
  loadDocuments,
  readDocuments,
  STANDARD_STREAM,
} from '../input.ts';
import { tell } from '../output.ts';
import { addImportOptions, type ImportOptions, reporting, wantedBy } from '../reading.ts';
import { isServerUrl } from '../served/address.ts';
import { withServedStore, writingCommand } from '../stores.ts';
import { countOf, formatCount } from '../units.ts';

interface Options extends ImportOptions, Note {
  readonly format?: string;
  readonly keepBlankLabels?: boolean;
  readonly replace?: boolean;
}

const HELP = `
The name and the content choose the format, unless --format does. Gzip is
recognised. A file's own URL is its base, but in N-Quads, N-Triples and
RDF Patch. A patch may also delete quads.

Examples:
  quadrat load ./data plants.nq plots.ttl
  quadrat load ./data films.nq.gz --base http://movies.example/
  quadrat load ./data changes.rdfp
  quadrat load ./data ./dumps --rejects bad-lines.txt
  quadrat load ./data ./pod --base-folder https://pod.example/
  quadrat load ./data plots.csv --map plots.rq
  quadrat load ./data people.json --context people.jsonld
  quadrat load ./data - --format turtle --graph urn:survey:june < june.ttl`;

function addToStore(
  location: string,
  files: readonly string[],
  options: FileLoadOptions,
  note: Note,
  replaces: boolean,
): Promise<WriteResult> {
  return fillStore(location, (store) =>
    store.transaction(
      async (tx) => {
        const cleared = replaces ? (await tx.clear()).deleted : 0;
        const { added, deleted } = await loadDocuments(tx, files, replaces ? onlyAdding(options) : options);
        return { added, deleted: cleared + deleted };
      },
      { ...note, signal: options.signal },
    ),
  );
}

function addThroughServer(
  url: string,
  files: readonly string[],
  options: FileLoadOptions,
  note: Note,
  replaces: boolean,
): Promise<WriteResult> {
  return withServedStore(url, (store) =>
    store.load((prefixes) => readDocuments(files, options, prefixes), replaces, {
      ...note,
      signal: options.signal,
    }),
  );
}

async function load(location: string, paths: string[], options: Options, signal: AbortSignal): Promise<void> {
  const { format, keepBlankLabels } = options;
  // Before the store is opened, so that a mistyped name creates nothing and wastes no time.
  const files = await documentsAt(paths, wantedBy(options, format));
  const start = performance.now();
  const add = isServerUrl(location) ? addThroughServer : addToStore;
  const { added, deleted } = await reporting(files, options, signal, (reading) =>
    add(
      location,
      paths,
      { ...reading, format, keepBlankLabels, signal },
      noteIn(options),
      options.replace === true,
    ),
  );
  const seconds = (performance.now() - start) / 1000;
  const deletion = deleted > 0 ? ` and deleted ${formatCount(deleted)}` : '';
  tell(`Added ${countOf(added, 'quad')} to ${location}${deletion} in ${seconds.toFixed(1)} s.`);
}

/** `quadrat load STORE FILE...` */
export function addLoadCommand(program: Command, signal: AbortSignal): void {
  const command = writingCommand(program, 'load')
    .summary('add the quads of RDF files to a store')
    .description('Add the quads of RDF files to a store: all of them, or after any error none.')
    .argument('<file...>', 'RDF files, folders of them, or - for standard input')
    .option('--format <format>', READ_FORMATS, parseFormat)
    .option('--keep-blank-labels', 'keep the labels of blank nodes, so that files can share them')
    .addOption(new Option('--replace', 'empty the whole store first, in the same commit').conflicts('graph'));
  addNoteOptions(addImportOptions(command))
    .addHelpText('after', HELP)
    .action((location: string, files: string[], options: Options) => {
      if (files.indexOf(STANDARD_STREAM) !== files.lastIndexOf(STANDARD_STREAM)) {
        command.error('error: standard input can be read only once, but - is given more often.');
      }
      return load(location, files, options, signal);
    });
}
