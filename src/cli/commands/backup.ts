import type { Command } from 'commander';
import { parseWritableStore } from '../arguments.ts';
import { formatJson } from '../figures.ts';
import { tell, writeOutput } from '../output.ts';
import { type FileStoreOptions, readingCommand, withAnyStore } from '../stores.ts';
import { countOf } from '../units.ts';

interface Options extends FileStoreOptions {
  readonly json?: boolean;
}

const HELP = `
To restore a backup, use it as the store, or copy it back with this command.

Examples:
  quadrat backup ./data ./data-copy
  quadrat backup http://127.0.0.1:7823 ./data-copy
  quadrat backup ./data postgres://localhost/plants`;

/** `quadrat backup STORE TARGET` */
export function addBackupCommand(program: Command, signal: AbortSignal): void {
  readingCommand(program, 'backup')
    .summary('copy a store to another folder or database')
    .description('Copy one snapshot of a store to a new or empty store.')
    .argument('<target>', 'a folder or a postgres:// URL', parseWritableStore)
    .option('--json', 'print the number of quads as one JSON object')
    .addHelpText('after', HELP)
    .action(async (location: string, target: string, options: Options) => {
      const { added } = await withAnyStore(location, options, signal, (store) =>
        store.backup(target, { signal }),
      );
      if (options.json) await writeOutput(formatJson({ quads: added }), signal);
      else tell(`Copied ${countOf(added, 'quad')} to ${target}.`);
    });
}
