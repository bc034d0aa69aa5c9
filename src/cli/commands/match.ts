import type { Command } from 'commander';
import type { Quad } from '../../index.ts';
import { inPieces } from '../../server/common/pieces.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import { TERMS_HELP } from '../arguments.ts';
import { type AtOptions, atOption } from '../history-options.ts';
import { tell, writeOutput, writeRdf } from '../output.ts';
import { addPatternOptions, patternIn } from '../pattern.ts';
import { withStoredPrefixes } from '../query/prefixes.ts';
import { type AnyReader, type FileStoreOptions, readingCommand, withAnyReader } from '../stores.ts';

interface Options extends FileStoreOptions, AtOptions, Partial<Quad> {
  readonly count?: boolean;
}

const HELP = `${TERMS_HELP}

Examples:
  quadrat match ./data --subject urn:plot:1
  quadrat match ./data --object '"Oxeye daisy"@en' --graph default
  quadrat match plants.ttl --predicate https://schema.org/name --count`;

function formatLine({ subject, predicate, object, graph }: Quad): string {
  const name = graph.kind === 'default' ? '' : ` ${formatTerm(graph)}`;
  return `${formatTerm(subject)} ${formatTerm(predicate)} ${formatTerm(object)}${name} .\n`;
}

/** A bare `schema:name` is a valid IRI, and so would match nothing in silence. */
async function hintAtPrefixes(store: AnyReader, pattern: Partial<Quad>, signal: AbortSignal): Promise<void> {
  const prefixes = await withStoredPrefixes(store, { signal });
  for (const [place, term] of Object.entries(pattern)) {
    const [, name, local] = (term.kind === 'iri' && /^([^:]*):(?!\/\/)(.*)$/.exec(term.value)) || [];
    if (!prefixes.has(name) || (await store.count({ [place]: term }, { signal })) > 0) continue;
    tell(`Note: ${name}:${local} is taken as a whole IRI. Did you mean ${prefixes.get(name)}${local}?`);
  }
}

function match(location: string, options: Options, signal: AbortSignal): Promise<void> {
  const pattern = patternIn(options);
  return withAnyReader(location, options, signal, async (store) => {
    await hintAtPrefixes(store, pattern, signal);
    if (options.count) await writeOutput(`${await store.count(pattern, { signal })}\n`, signal);
    else await writeRdf(inPieces(store.match(pattern, { signal }).batches(), formatLine), signal);
  });
}

/** `quadrat match STORE` */
export function addMatchCommand(program: Command, signal: AbortSignal): void {
  const command = readingCommand(program, 'match')
    .summary('list or count the quads that fit a pattern')
    .description('List the quads that fit a pattern, as N-Quads. A part that is left out matches anything.');
  addPatternOptions(command)
    .addOption(atOption())
    .option('--count', 'print only how many there are')
    .addHelpText('after', HELP)
    .action((location: string, options: Options) => match(location, options, signal));
}
