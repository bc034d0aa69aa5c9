import type { Command } from 'commander';
import { excerpt } from '../../errors.ts';
import { compactStore, type Erased, parseErased } from '../../server/common/compaction.ts';
import { parseTerm, parseWritableStore, TERMS_HELP } from '../arguments.ts';
import { formatJson } from '../figures.ts';
import { addNoteOptions, type Note, noteIn } from '../history-options.ts';
import { tell, writeOutput } from '../output.ts';
import { isServerUrl } from '../served/address.ts';
import { placesFor, withServedStore, withWritableStore } from '../stores.ts';
import { countOf, formatSize } from '../units.ts';

interface Options extends Note {
  readonly erase?: Erased[];
  readonly json?: boolean;
}

const HELP = `
It needs room for a second copy of the data meanwhile, and other writers wait.
The history keeps deleted values. --erase takes one out of every past version,
with the quads that had it. No quad of the present may have it.
${TERMS_HELP}

Examples:
  quadrat compact ./data
  quadrat compact ./data --erase '"ada@example.org"'`;

async function compact(location: string, options: Options, signal: AbortSignal): Promise<void> {
  const { erase = [], json } = options;
  const settings = { erase, ...noteIn(options), signal };
  const compaction = isServerUrl(location)
    ? await withServedStore(location, (store) => store.compact(settings))
    : await withWritableStore(location, { create: false }, (store) => compactStore(store, settings));
  const { before, after, notFound = [] } = compaction;
  for (const term of notFound)
    tell(`Nothing to erase: no kept version had ${excerpt(term)}. Its tag or datatype must be the same too.`);
  if (json) return writeOutput(formatJson(compaction), signal);
  if (erase.length > notFound.length)
    tell(`Erased ${countOf(erase.length - notFound.length, 'value')} from the history.`);
  const sizes = [before, after].map(({ diskBytes = 0 }) => formatSize(diskBytes));
  tell(
    `Dropped ${countOf(Math.max(before.values - after.values, 0), 'unused value')}. The size went from ${sizes.join(' to ')}.`,
  );
  if (/^postgres/i.test(location) && location.includes('://'))
    tell('The old copy goes with the first write after the retention.');
}

/** `quadrat compact STORE` */
export function addCompactCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command('compact')
    .summary('give back space, and erase deleted values')
    .description('Write a store anew, without the values that no quad has, and give back the space.')
    .argument('<store>', placesFor('compact'), parseWritableStore)
    .option(
      '--erase <term>',
      'take this value, or that of this hash, out of the history too (repeatable)',
      (text, earlier: Erased[] = []) => [...earlier, parseErased(text, parseTerm)],
    )
    .option('--json', 'print the stats before and after as one JSON object');
  addNoteOptions(command)
    .addHelpText('after', HELP)
    .action((location: string, options: Options) => compact(location, options, signal));
}
