import { type Command, Option } from 'commander';
import { type AtOptions, atOption } from '../history-options.ts';
import { tell } from '../output.ts';
import { addOutputOptions, addRequestOptions, addTextOptions } from '../query/options.ts';
import { withStoredPrefixes } from '../query/prefixes.ts';
import { type RunOptions, runQuery } from '../query/run.ts';
import { readSource, type Source } from '../query/source.ts';
import { addFileOptions, type FileStoreOptions, readableStoreArgument, withAnyReader } from '../stores.ts';

interface Options extends FileStoreOptions, AtOptions, Omit<RunOptions, 'signal'> {
  readonly file?: string;
}

const HELP = `
A terminal gets a table, in which … marks what is left out. Anything else gets
SPARQL JSON, or N-Quads for CONSTRUCT and DESCRIBE. --bind takes a term as in
N-Quads, a bare IRI, a prefixed name, a number, true or false.

Examples:
  quadrat query ./data 'SELECT * { ?s ?p ?o } LIMIT 10'
  quadrat query plants.ttl -f species.rq --format csv > species.csv
  quadrat query ./data 'ASK { ?s ?p ?name }' --bind 'name="Oxeye daisy"@en'
  quadrat query ./data --lang gizmo 'g.V("<urn:plot:1>").out().all()'`;

async function query(location: string, source: Source, options: Options, signal: AbortSignal): Promise<void> {
  const summary = await withAnyReader(location, options, signal, async (store) =>
    runQuery(store, source, {
      ...options,
      prefix: await withStoredPrefixes(store, { ...options, signal }),
      signal,
    }),
  );
  if (process.stdout.isTTY && process.stderr.isTTY) tell(summary);
}

/** `quadrat query STORE [TEXT]` */
export function addQueryCommand(program: Command, signal: AbortSignal): void {
  const language = new Option('--lang <language>', 'the language, if the text does not show it');
  const command = program
    .command('query')
    .summary('answer a SPARQL or Gizmo query')
    .description('Answer a SPARQL or Gizmo query.')
    .addArgument(readableStoreArgument('query'))
    .argument('[text]', 'the query; without it or --file, standard input')
    .addOption(language.choices(['sparql', 'gizmo']));
  addRequestOptions(addOutputOptions(addTextOptions(command)))
    .addOption(atOption())
    .option('--explain', 'show the plan and its estimates, not the answer')
    .option('--analyze', 'run it, and show the plan with real rows and times');
  addFileOptions(command)
    .addHelpText('after', HELP)
    .action(async (location: string, text: string | undefined, options: Options) => {
      const source = await readSource(
        command,
        { location, text, file: options.file, encoding: options.encoding },
        signal,
      );
      await query(location, source, options, signal);
    });
}
