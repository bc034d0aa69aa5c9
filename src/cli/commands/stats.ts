import type { Command } from 'commander';
import type { Stats } from '../../index.ts';
import { writeOutput } from '../output.ts';
import { type FileStoreOptions, readingCommand, withReadableStore } from '../stores.ts';
import { formatCount, formatSize } from '../units.ts';

interface Options extends FileStoreOptions {
  readonly json?: boolean;
}

const HELP = `
Examples:
  quadrat stats ./data
  quadrat stats plants.nq.gz --json`;

function formatTable(stats: Stats): string {
  const rows = [
    ['Quads', formatCount(stats.quads)],
    ['Named graphs', formatCount(stats.graphs)],
    ['Predicates', formatCount(stats.predicates)],
    ['Values', formatCount(stats.values)],
  ];
  if (stats.diskBytes !== undefined) {
    rows.push(
      ['Version', formatCount(stats.version)],
      ['Format version', String(stats.formatVersion)],
      ['Size on disk', formatSize(stats.diskBytes)],
    );
  }
  const [labelWidth, figureWidth] = [0, 1].map((column) =>
    Math.max(...rows.map((row) => row[column].length)),
  );
  return rows
    .map(([label, figure]) => `${label.padEnd(labelWidth)}  ${figure.padStart(figureWidth)}`)
    .join('\n');
}

async function showStats(location: string, options: Options, signal: AbortSignal): Promise<void> {
  const stats = await withReadableStore(location, options, signal, (store) => store.stats());
  await writeOutput(`${options.json ? JSON.stringify(stats, undefined, 2) : formatTable(stats)}\n`, signal);
}

/** `quadrat stats STORE` */
export function addStatsCommand(program: Command, signal: AbortSignal): void {
  readingCommand(program, 'stats')
    .summary('show what a store holds, in numbers')
    .description('Show how many quads, graphs, predicates and values a store holds, and its size.')
    .option('--json', 'print one JSON object')
    .addHelpText('after', HELP)
    .action((location: string, options: Options) => showStats(location, options, signal));
}
