import type { Command } from 'commander';
import { type Indexes, QuadratError, type Space, type Stats } from '../../index.ts';
import { statsOfVersion, type VersionStats } from '../../server/common/history.ts';
import { hasIndexes, indexesAsJson } from '../../transfer/index-json.ts';
import { formatFigures, formatJson } from '../figures.ts';
import { type AtOptions, atOption } from '../history-options.ts';
import { writeOutput } from '../output.ts';
import { INDEX_NOUNS, listIndexes } from '../search/listing.ts';
import { type FileStoreOptions, isDocument, readingCommand, withAnyReader } from '../stores.ts';
import { describeKeep, formatCount, formatSize } from '../units.ts';

interface Options extends FileStoreOptions, AtOptions {
  readonly json?: boolean;
}

const HELP = `
Examples:
  quadrat stats ./data
  quadrat stats plants.nq.gz --json`;

const SPACE_LABELS: Readonly<Record<keyof Space, string>> = {
  quadIndexes: 'Quad indexes',
  orderIndex: 'Order index',
  searchIndexes: 'Search indexes',
  hashIndex: 'Hash index',
  values: 'Values',
  largeValues: 'Large values',
  history: 'History',
  log: 'Log',
  replaced: 'Replaced pages',
};

function formatTable(stats: Stats | VersionStats): string {
  const shape = [
    ['Quads', formatCount(stats.quads)],
    ['Named graphs', formatCount(stats.graphs)],
    ['Predicates', formatCount(stats.predicates)],
  ] as const;
  const version = ['Version', formatCount(stats.version)] as const;
  if (!('values' in stats)) return formatFigures([...shape, version]);
  const { diskBytes, space, history } = stats;
  const counts = [...shape, ['Values', formatCount(stats.values)]] as const;
  const kept = [
    ['History kept', describeKeep(history?.keep ?? 'none')],
    ...(history ? [['Oldest version', formatCount(history.oldest)] as const] : []),
  ] as const;
  if (diskBytes === undefined || !space)
    return formatFigures(history ? [...counts, version, ...kept] : counts);
  // An older server does not have every part.
  const parts = Object.entries(SPACE_LABELS)
    .filter(([part]) => part in space)
    .map(([part, label]) => [`  ${label}`, formatSize(space[part as keyof Space])] as const);
  return formatFigures([
    ...counts,
    version,
    ...kept,
    ['Format version', String(stats.formatVersion)],
    ['Size on disk', formatSize(diskBytes)],
    ['Before compression', formatSize(Object.values(space).reduce((sum, bytes) => sum + bytes))],
    ...parts,
  ]);
}

function formatIndexes(indexes: Indexes): string {
  const lines = listIndexes(indexes).map(
    ({ kind, name, definition }) => `  ${INDEX_NOUNS[kind]} ${name}: ${definition}\n`,
  );
  return lines.length > 0 ? `Indexes\n${lines.join('')}` : '';
}

/** A server that is too old to have the route has no indexes. */
function noneIfUnknown(error: unknown): Indexes {
  if (error instanceof QuadratError && error.code === 'NOT_FOUND') return { text: {}, vectors: {} };
  throw error;
}

async function showStats(location: string, options: Options, signal: AbortSignal): Promise<void> {
  const space = !(await isDocument(location));
  const { stats, indexes } = await withAnyReader(location, options, signal, async (reader) => ({
    stats: await ('stats' in reader ? reader.stats({ space, signal }) : statsOfVersion(reader, { signal })),
    indexes: await reader.indexes({ signal }).catch(noneIfUnknown),
  }));
  const json = hasIndexes(indexes) ? { ...stats, indexes: indexesAsJson(indexes) } : stats;
  await writeOutput(options.json ? formatJson(json) : formatTable(stats) + formatIndexes(indexes), signal);
}

/** `quadrat stats STORE` */
export function addStatsCommand(program: Command, signal: AbortSignal): void {
  readingCommand(program, 'stats')
    .summary('show what a store holds, in numbers')
    .description(
      'Show how many quads, graphs, predicates and values a store holds, and where its space goes.',
    )
    .addOption(atOption())
    .option('--json', 'print one JSON object')
    .addHelpText('after', HELP)
    .action((location: string, options: Options) => showStats(location, options, signal));
}
