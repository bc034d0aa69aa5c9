import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Hit, IriValue, Quad, Resource } from '../../index.ts';
import {
  DEFAULT_HITS,
  hitsFor,
  numbersIn,
  parseJson,
  type SearchRequest,
} from '../../server/common/search.ts';
import { asUsage, parseGraph, parseIri, parseLanguage, parseResource, wholeNumber } from '../arguments.ts';
import { type AtOptions, atOption } from '../history-options.ts';
import { nameOf, STANDARD_STREAM } from '../input.ts';
import { tell } from '../output.ts';
import type { Batches } from '../query/answer.ts';
import { timeoutOption } from '../query/options.ts';
import { type Prefixes, withStoredPrefixes } from '../query/prefixes.ts';
import { readFile } from '../query/source.ts';
import { allowExclusions } from '../search/exclusions.ts';
import { allNamed, NAMES_HELP, type Named, named } from '../search/names.ts';
import { printHits } from '../search/print.ts';
import { type FileStoreOptions, isDocument, readingCommand, withAnyReader } from '../stores.ts';

interface Options extends FileStoreOptions, AtOptions {
  /** The numbers, or the name of their file. */
  readonly vector?: readonly number[] | string;
  readonly like?: Named<Resource>;
  readonly limit: number;
  readonly index?: string;
  readonly predicate?: Named<IriValue>;
  readonly graph?: Named<Quad['graph']>;
  readonly among?: readonly Named<Resource>[];
  readonly any?: boolean;
  readonly language?: string;
  readonly exact?: boolean;
  readonly timeout?: number;
  readonly json?: boolean;
}

type Sought = Pick<SearchRequest, 'q' | 'vector'>;

const HELP = `
A text must have all the words. '"green tea"' is a phrase, 'harv*' the start of
a word, and -black rules a word out. A store needs an index: see quadrat index.
A terminal gets a table. A pipe gets a line for each hit, with tabs between the
score, subject, predicate, object and graph.
${NAMES_HELP}

Examples:
  quadrat search ./data tea -black
  quadrat search ./data '"green tea" harv*' --predicate schema:name --json
  quadrat search ./data --vector '[0.1, -0.4, 0.9]' --limit 5
  quadrat search ./data --like urn:doc:1
  quadrat search plants.ttl daisy`;

function parseVector(text: string): readonly number[] | string {
  if (/^\s*\[/.test(text)) return asUsage(() => numbersIn(parseJson(text, 'It')));
  if (!/^[-\d.\s]*,|^$/.test(text)) return text;
  throw new InvalidArgumentError("Give a JSON array, such as '[0.1, -2]', or a file that holds one.");
}

async function readVector(file: string, signal: AbortSignal): Promise<readonly number[]> {
  return numbersIn(parseJson((await readFile(file, signal)).text, `The vector in ${nameOf(file)}`));
}

async function usageProblem(
  location: string,
  words: string[],
  options: Options,
): Promise<string | undefined> {
  const { vector, like, any, language, exact, index } = options;
  if ([words[0], vector, like].filter((sought) => sought !== undefined).length !== 1)
    return 'give words, --vector or --like, and only one of them.';
  if (words.length > 0 && exact) return '--exact is for --vector and --like, not for words.';
  if (words.length === 0 && (any || language)) return '--any and --language are for words, not for a vector.';
  if (vector === STANDARD_STREAM && process.stdin.isTTY) return 'pipe the vector in, or give it as JSON.';
  if ((words.length === 0 || index !== undefined) && (await isDocument(location)))
    return `${nameOf(location)} is an RDF file, which has no indexes of its own. Load it into a store, and see quadrat index.`;
  return undefined;
}

function requestOf(sought: Sought, options: Options, prefixes: Prefixes): SearchRequest {
  const { limit, index, language, exact } = options;
  const showsMatches = sought.q !== undefined && (options.json || process.stdout.isTTY);
  return {
    ...sought,
    like: options.like?.(prefixes),
    limit,
    index,
    predicate: options.predicate?.(prefixes),
    graph: options.graph?.(prefixes),
    among: options.among?.map((subject) => subject(prefixes)),
    match: options.any ? 'any' : undefined,
    language,
    highlight: showsMatches || undefined,
    exact,
  };
}

async function* tellingOfNone(batches: Batches<Hit>): Batches<Hit> {
  let count = 0;
  for await (const hits of batches) {
    count += hits.length;
    yield hits;
  }
  if (count === 0 && process.stderr.isTTY) tell('No hits.');
}

async function search(
  location: string,
  sought: Sought,
  options: Options,
  signal: AbortSignal,
): Promise<void> {
  const isFile = await isDocument(location);
  await withAnyReader(location, options, signal, async (reader) => {
    if (isFile && 'setIndexes' in reader)
      await reader.setIndexes({ text: { file: { language: options.language } } }, { signal });
    const prefixes = await withStoredPrefixes(reader, { timeout: options.timeout, signal });
    const [request, call] = [requestOf(sought, options, prefixes), { signal, timeoutMs: options.timeout }];
    const hits = 'hits' in reader ? reader.hits(request, call) : hitsFor(reader, request, call);
    await printHits(tellingOfNone(hits), { json: options.json, prefixes, signal });
  });
}

/** `quadrat search STORE [WORDS...]` */
export function addSearchCommand(program: Command, signal: AbortSignal): void {
  const command = readingCommand(program, 'search')
    .summary('find texts by their words, or the nearest vectors')
    .description('List the quads whose text has some words, or whose vector is nearest, best first.')
    .argument('[words...]', 'what to look for')
    .option('--vector <json>', 'look for these numbers: a JSON array, a file, or -', parseVector)
    .option('--like <subject>', "look for this subject's stored vector", named('--like', parseResource))
    .addOption(new Option('--limit <n>', 'the most hits').argParser(wholeNumber(0)).default(DEFAULT_HITS))
    .option('--index <name>', 'use this index, where several could serve')
    .option('--predicate <iri>', 'only quads with this predicate', named('--predicate', parseIri))
    .option('--graph <graph>', 'only this graph: its name, or the word default', named('--graph', parseGraph))
    .option('--among <subject>', 'only these subjects (repeatable)', allNamed('--among', parseResource))
    .option('--any', 'a text need have only one of the words')
    .option('--language <tag>', 'only texts in this language, such as en', parseLanguage)
    .option('--exact', 'find the nearest vectors for certain, more slowly')
    .addOption(atOption())
    .addOption(timeoutOption())
    .option('--json', 'print each hit as a line of JSON')
    .addHelpText('after', HELP);
  allowExclusions(program, command);
  command.action(async (location: string, words: string[], options: Options) => {
    const problem = await usageProblem(location, words, options);
    if (problem) command.error(`error: ${problem}`);
    const vector =
      typeof options.vector === 'string' ? await readVector(options.vector, signal) : options.vector;
    await search(location, words.length > 0 ? { q: words.join(' ') } : { vector }, options, signal);
  });
}
