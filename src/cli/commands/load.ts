import type { Command } from 'commander';
import type { DefaultGraph, Resource } from '../../index.ts';
import { parseBase, parseFormat, parseGraph } from '../arguments.ts';
import { checkReadable, loadDocument, STANDARD_STREAM } from '../input.ts';
import { tell } from '../output.ts';
import { withWritableStore, writingCommand } from '../stores.ts';
import { countOf } from '../units.ts';

interface Options {
  readonly format?: string;
  readonly base?: string;
  readonly graph?: Resource | DefaultGraph;
  readonly keepBlankLabels?: boolean;
}

const HELP = `
A file's name chooses its format: .nq, .nt, .ttl or .trig. Standard input is
N-Quads unless --format says otherwise. Gzip is recognised.

Examples:
  quadrat load ./data plants.nq plots.ttl
  quadrat load ./data films.nq.gz --base http://movies.example/
  quadrat load ./data - --format turtle --graph urn:survey:june < june.ttl`;

async function load(location: string, files: string[], options: Options, signal: AbortSignal): Promise<void> {
  // Before the store is opened, so that a mistyped name creates nothing and wastes no time.
  for (const file of files) await checkReadable(file);
  const start = performance.now();
  let added = 0;
  await withWritableStore(location, (store) =>
    store.transaction(
      async (tx) => {
        for (const file of files) added += (await loadDocument(tx, file, { ...options, signal })).added;
      },
      { signal },
    ),
  );
  const seconds = (performance.now() - start) / 1000;
  tell(`Added ${countOf(added, 'quad')} to ${location} in ${seconds.toFixed(1)} s.`);
}

/** `quadrat load STORE FILE...` */
export function addLoadCommand(program: Command, signal: AbortSignal): void {
  writingCommand(program, 'load')
    .summary('add the quads of RDF files to a store')
    .description('Add the quads of RDF files to a store: all of them, or after any error none.')
    .argument('<file...>', 'RDF files, or - for standard input')
    .option('--format <format>', 'nquads, ntriples, turtle, trig, or a media type', parseFormat)
    .option('--base <iri>', 'resolve relative IRIs against this', parseBase)
    .option('--graph <graph>', 'the graph for statements that name none', parseGraph)
    .option('--keep-blank-labels', 'keep the labels of blank nodes, so that files can share them')
    .addHelpText('after', HELP)
    .action((location: string, files: string[], options: Options, command: Command) => {
      if (files.indexOf(STANDARD_STREAM) !== files.lastIndexOf(STANDARD_STREAM)) {
        command.error('error: standard input can be read only once, but - is given more often.');
      }
      return load(location, files, options, signal);
    });
}
