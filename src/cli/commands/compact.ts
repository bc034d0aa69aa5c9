import type { Command } from 'commander';
import { parseWritableStore } from '../arguments.ts';
import { formatJson } from '../figures.ts';
import { tell, writeOutput } from '../output.ts';
import { isServerUrl } from '../served/address.ts';
import { placesFor, withServedStore, withWritableStore } from '../stores.ts';
import { countOf, formatSize } from '../units.ts';

const HELP = `
It needs room for a second copy of the data meanwhile, and other writers wait.

Examples:
  quadrat compact ./data`;

async function compact(location: string, json: boolean, signal: AbortSignal): Promise<void> {
  const { before, after } = isServerUrl(location)
    ? await withServedStore(location, (store) => store.compact({ signal }))
    : await withWritableStore(location, { create: false }, async (store) => {
        const before = await store.stats();
        await store.compact({ signal });
        return { before, after: await store.stats() };
      });
  if (json) return writeOutput(formatJson({ before, after }), signal);
  const sizes = [before, after].map(({ diskBytes = 0 }) => formatSize(diskBytes));
  tell(
    `Dropped ${countOf(Math.max(before.values - after.values, 0), 'unused value')}. The size went from ${sizes.join(' to ')}.`,
  );
  if (/^postgres/i.test(location) && location.includes('://'))
    tell('The old copy goes with the first write after the retention.');
}

/** `quadrat compact STORE` */
export function addCompactCommand(program: Command, signal: AbortSignal): void {
  program
    .command('compact')
    .summary('give back space, and erase deleted values')
    .description('Write a store anew, without the values that no quad has, and give back the space.')
    .argument('<store>', placesFor('compact'), parseWritableStore)
    .option('--json', 'print the stats before and after as one JSON object')
    .addHelpText('after', HELP)
    .action((location: string, { json = false }: { json?: boolean }) => compact(location, json, signal));
}
