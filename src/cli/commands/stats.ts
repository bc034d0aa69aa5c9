import type { Command } from 'commander';
import type { Space, Stats } from '../../index.ts';
import { formatFigures, formatJson } from '../figures.ts';
import { writeOutput } from '../output.ts';
import { type FileStoreOptions, isDocument, readingCommand, withAnyStore } from '../stores.ts';
import { formatCount, formatSize } from '../units.ts';

interface Options extends FileStoreOptions {
  readonly json?: boolean;
}

const HELP = `
Examples:
  quadrat stats ./data
  quadrat stats plants.nq.gz --json`;

const SPACE_LABELS: Readonly<Record<keyof Space, string>> = {
  quadIndexes: 'Quad indexes',
  orderIndex: 'Order index',
  hashIndex: 'Hash index',
  values: 'Values',
  largeValues: 'Large values',
  history: 'History',
  log: 'Log',
  replaced: 'Replaced pages',
};

function formatTable({ diskBytes, space, ...stats }: Stats): string {
  const counts = [
    ['Quads', formatCount(stats.quads)],
    ['Named graphs', formatCount(stats.graphs)],
    ['Predicates', formatCount(stats.predicates)],
    ['Values', formatCount(stats.values)],
  ] as const;
  if (diskBytes === undefined || !space) return formatFigures(counts);
  const parts = Object.entries(SPACE_LABELS).map(
    ([part, label]) => [`  ${label}`, formatSize(space[part as keyof Space])] as const,
  );
  return formatFigures([
    ...counts,
    ['Version', formatCount(stats.version)],
    ['Format version', String(stats.formatVersion)],
    ['Size on disk', formatSize(diskBytes)],
    ['Before compression', formatSize(Object.values(space).reduce((sum, bytes) => sum + bytes))],
    ...parts,
  ]);
}

async function showStats(location: string, options: Options, signal: AbortSignal): Promise<void> {
  const space = !(await isDocument(location));
  const stats = await withAnyStore(location, options, signal, (store) => store.stats({ space, signal }));
  await writeOutput(options.json ? formatJson(stats) : formatTable(stats), signal);
}

/** `quadrat stats STORE` */
export function addStatsCommand(program: Command, signal: AbortSignal): void {
  readingCommand(program, 'stats')
    .summary('show what a store holds, in numbers')
    .description(
      'Show how many quads, graphs, predicates and values a store holds, and where its space goes.',
    )
    .option('--json', 'print one JSON object')
    .addHelpText('after', HELP)
    .action((location: string, options: Options) => showStats(location, options, signal));
}
