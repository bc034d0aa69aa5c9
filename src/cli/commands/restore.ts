import type { Command } from 'commander';
import { addNoteOptions, type Note, noteIn, VERSIONS_HELP } from '../history-options.ts';
import { tell } from '../output.ts';
import { historyCommand, withHistory } from '../stores.ts';
import { countOf, formatCount } from '../units.ts';

const HELP = `
The versions in between stay in the history, if one is kept.
${VERSIONS_HELP}

Examples:
  quadrat restore ./data june --message 'Undo the July import'`;

/** `quadrat restore STORE VERSION` */
export function addRestoreCommand(program: Command, signal: AbortSignal): void {
  const command = historyCommand(program, 'restore')
    .summary('bring back the quads of a past version')
    .description('Make the quads those of a past version, in one new commit.')
    .argument('<version>', 'a version that is kept');
  addNoteOptions(command)
    .addHelpText('after', HELP)
    .action(async (location: string, version: string, options: Note) => {
      const { added, deleted } = await withHistory(location, 'write', (history) =>
        history.restore(version, { ...noteIn(options), signal }),
      );
      tell(`Restored ${version}: added ${countOf(added, 'quad')} and deleted ${formatCount(deleted)}.`);
    });
}
