import type { Command } from 'commander';
import type { Keep } from '../../index.ts';
import { parseKeep } from '../../server/common/versions.ts';
import { asUsage } from '../arguments.ts';
import { formatFigures, formatJson } from '../figures.ts';
import { writeOutput } from '../output.ts';
import { historyCommand, withHistory } from '../stores.ts';
import { describeKeep } from '../units.ts';

interface Options {
  readonly keep?: Keep;
  readonly json?: boolean;
}

const HELP = `
A store keeps no history until it is told to. With --keep, a missing store is
created. Versions that fall outside are gone for good, unless they have a tag.

Examples:
  quadrat history ./data --keep all
  quadrat history ./data --keep 1000
  quadrat history ./data --keep 30d
  quadrat history ./data`;

async function history(location: string, { keep, json }: Options, signal: AbortSignal): Promise<void> {
  const retention = await withHistory(location, keep ? 'create' : 'read', (history) =>
    keep ? history.retain(keep, { signal }) : history.retention({ signal }),
  );
  const figures = formatFigures([
    ['History kept', describeKeep(retention.keep)],
    ['Oldest version', String(retention.oldest)],
    ['Version', String(retention.version)],
  ]);
  await writeOutput(json ? formatJson(retention) : figures, signal);
}

/** `quadrat history STORE` */
export function addHistoryCommand(program: Command, signal: AbortSignal): void {
  historyCommand(program, 'history')
    .summary('show or set which past versions are kept')
    .description('Show which past versions a store keeps, or with --keep set that.')
    .option('--keep <what>', 'all, none, a number of versions, or a time such as 30d', (text) =>
      asUsage(() => parseKeep(text)),
    )
    .option('--json', 'print one JSON object')
    .addHelpText('after', HELP)
    .action((location: string, options: Options) => history(location, options, signal));
}
