import { isDeepStrictEqual } from 'node:util';
import { type Command, Option } from 'commander';
import { excerpt, QuadratError } from '../../errors.ts';
import { formatValue, type Indexes, type IriValue } from '../../index.ts';
import type { Metric, SearchKind } from '../../search/request.ts';
import { fillStore } from '../../store/fill.ts';
import { INDEX_KINDS, indexesAsJson } from '../../transfer/index-json.ts';
import { parseIri, parseLanguage, parseWritableStore, wholeNumber } from '../arguments.ts';
import { formatJson } from '../figures.ts';
import { type AtOptions, addNoteOptions, atOption, type Note, noteIn } from '../history-options.ts';
import { tell, writeOutput } from '../output.ts';
import { withStoredPrefixes } from '../query/prefixes.ts';
import { INDEX_NOUNS, listIndexes } from '../search/listing.ts';
import { allNamed, NAMES_HELP, type Named } from '../search/names.ts';
import { isServerUrl } from '../served/address.ts';
import { type AnyStore, placesFor, withAnyReader, withServedStore, withWritableStore } from '../stores.ts';

interface Options extends AtOptions, Note {
  readonly text?: string;
  readonly vectors?: string;
  readonly drop?: string;
  readonly predicate?: readonly Named<IriValue>[];
  readonly language?: string;
  readonly dimensions?: number;
  readonly metric?: Metric;
  readonly json?: boolean;
}

const HELP = `
An index is kept in the store, and follows every write. One of the same kind and
name is replaced. With --text or --vectors, a missing store is created.
${NAMES_HELP}

Examples:
  quadrat index ./data --text all
  quadrat index ./data --text names --predicate schema:name --language en
  quadrat index ./data --vectors meaning --predicate urn:vec --dimensions 384
  quadrat index ./data
  quadrat index ./data --drop names`;

/** The options that say what to do, and the others that each of them takes. */
const CHANGES = {
  text: ['predicate', 'language', 'message', 'author'],
  vectors: ['predicate', 'dimensions', 'metric', 'message', 'author'],
  drop: ['message', 'author'],
} as const;

const FOR_LISTING = ['at', 'json'];

function usageProblem(options: Options): string | undefined {
  const given = Object.keys(options);
  const [change, second] = Object.entries(CHANGES).filter(([name]) => given.includes(name));
  if (second) return 'give only one of --text, --vectors and --drop.';
  const misfit = given.find((name) => !(change?.flat() ?? FOR_LISTING).includes(name));
  if (misfit && change) return `--${misfit} does not go with --${change[0]}.`;
  if (misfit) return `--${misfit} is for a change. Give --text NAME, --vectors NAME or --drop NAME.`;
  const isWhole = options.predicate?.length === 1 && options.dimensions !== undefined;
  return options.vectors === undefined || isWhole
    ? undefined
    : '--vectors needs one --predicate, and --dimensions.';
}

async function list(location: string, options: Options, signal: AbortSignal): Promise<void> {
  const indexes = await withAnyReader(location, options, signal, (reader) => reader.indexes({ signal }));
  if (options.json) return writeOutput(formatJson(indexesAsJson(indexes)), signal);
  const lines = listIndexes(indexes).map(({ name, kind, definition }) => `${name}\t${kind}\t${definition}\n`);
  if (lines.length === 0) tell('There are no indexes. Make one with --text or --vectors.');
  await writeOutput(lines.join(''), signal);
}

async function build(store: AnyStore, name: string, options: Options, signal: AbortSignal): Promise<string> {
  const { language, dimensions, metric } = options;
  const prefixes = await withStoredPrefixes(store, { signal });
  const predicates = options.predicate?.map((predicate) => predicate(prefixes));
  const kind = options.text === undefined ? 'vectors' : 'text';
  const index =
    kind === 'text' ? { predicates, language } : { predicate: predicates?.[0], dimensions, metric };
  const before = (await store.indexes({ signal }))[kind];
  // A misspelled name is a valid IRI too, and its index would find nothing in silence.
  for (const predicate of predicates ?? []) {
    if ((await store.count({ predicate }, { signal })) === 0)
      tell(`Note: no quad has the predicate ${formatValue(predicate)} yet.`);
  }
  await store.setIndexes({ [kind]: { [name]: index } }, { ...noteIn(options), signal });
  const title = `${INDEX_NOUNS[kind]} ${name}`;
  if (!Object.hasOwn(before, name)) return `Built the ${title}.`;
  // The change is made, so it must not be reported as stopped.
  const isSame = isDeepStrictEqual(before[name], (await store.indexes({}))[kind][name]);
  return isSame ? `The ${title} is there already.` : `Replaced the ${title}.`;
}

/** The index that `NAME` or `KIND:NAME` means. No name has a colon of its own. */
function indexNamed(text: string, indexes: Indexes): [kind: SearchKind, name: string] {
  const [, wanted, name = text] = /^(text|vectors):(.*)$/s.exec(text) ?? [];
  const kinds = INDEX_KINDS.filter((kind) => (wanted ?? kind) === kind && Object.hasOwn(indexes[kind], name));
  if (kinds.length === 1) return [kinds[0], name];
  if (kinds.length > 1) {
    const advice = `Write --drop text:${name} or --drop vectors:${name}.`;
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `A text index and a vector index are named "${name}". ${advice}`,
    );
  }
  const all = listIndexes(indexes).map((index) => `${index.kind}:${index.name}`);
  const others = all.length > 0 ? `, only ${all.join(', ')}` : '';
  throw new QuadratError('NOT_FOUND', `The store has no index "${excerpt(text)}"${others}.`);
}

async function drop(store: AnyStore, text: string, options: Options, signal: AbortSignal): Promise<string> {
  const [kind, name] = indexNamed(text, await store.indexes({ signal }));
  await store.setIndexes({ [kind]: { [name]: null } }, { ...noteIn(options), signal });
  return `Dropped the ${INDEX_NOUNS[kind]} ${name}.`;
}

function change(location: string, name: string, options: Options, signal: AbortSignal): Promise<string> {
  const isDrop = options.drop !== undefined;
  const use = (store: AnyStore): Promise<string> => (isDrop ? drop : build)(store, name, options, signal);
  if (isServerUrl(location)) return withServedStore(location, use);
  return isDrop ? withWritableStore(location, { create: false }, use) : fillStore(location, use);
}

/** `quadrat index STORE` */
export function addIndexCommand(program: Command, signal: AbortSignal): void {
  const metric = new Option('--metric <metric>', 'how vectors are compared (default: cosine)');
  const command = program
    .command('index')
    .summary('list, build or drop the indexes for search')
    .description('Build or drop an index for quadrat search. Without an option, list them.')
    .argument('<store>', placesFor('index'), parseWritableStore)
    .option('--text <name>', 'build an index of the words of strings')
    .option('--vectors <name>', 'build an index of the vectors of one predicate')
    .option(
      '--predicate <iri>',
      'index its objects; with --text repeatable, and by default all',
      allNamed('--predicate', parseIri),
    )
    .option('--language <tag>', 'the language of strings that have no tag, such as en', parseLanguage)
    .option('--dimensions <n>', 'how many numbers each vector has', wholeNumber(1))
    .addOption(metric.choices(['cosine', 'dot', 'euclidean']))
    .option('--drop <name>', 'drop this index; text:NAME or vectors:NAME says which kind')
    .addOption(atOption('list those of this version: a tag, a number or a time'))
    .option('--json', 'print the list as one JSON object');
  addNoteOptions(command)
    .addHelpText('after', HELP)
    .action(async (location: string, options: Options) => {
      const problem = usageProblem(options);
      if (problem) command.error(`error: ${problem}`);
      const name = options.text ?? options.vectors ?? options.drop;
      if (name === undefined) await list(location, options, signal);
      else tell(await change(location, name, options, signal));
    });
}
