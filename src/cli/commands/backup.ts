import type { Command } from 'commander';
import type { WriteResult } from '../../index.ts';
import { writeBackup } from '../../transfer/backup-stream.ts';
import { parseWritableStore } from '../arguments.ts';
import { formatJson } from '../figures.ts';
import { type AtOptions, atOption } from '../history-options.ts';
import { tell, writeOutput } from '../output.ts';
import { restoreInto } from '../restoring.ts';
import { type AnyReader, type FileStoreOptions, readingCommand, withAnyReader } from '../stores.ts';
import { countOf } from '../units.ts';

interface Options extends FileStoreOptions, AtOptions {
  readonly history?: boolean;
  readonly json?: boolean;
}

const HELP = `
To restore a backup, use it as the store, or copy it back with this command.

Examples:
  quadrat backup ./data ./data-copy
  quadrat backup http://127.0.0.1:7823 ./data-copy
  quadrat backup ./data ./data-copy --history
  quadrat backup ./data postgres://localhost/plants`;

function copy(
  reader: AnyReader,
  target: string,
  { history }: Options,
  signal: AbortSignal,
): Promise<WriteResult> {
  return 'backup' in reader
    ? reader.backup(target, { history, signal })
    : restoreInto(target, writeBackup(reader, { signal }), { signal });
}

/** `quadrat backup STORE TARGET` */
export function addBackupCommand(program: Command, signal: AbortSignal): void {
  readingCommand(program, 'backup')
    .summary('copy a store to another folder or database')
    .description('Copy one snapshot of a store to a new or empty store.')
    .argument('<target>', 'a folder or a postgres:// URL', parseWritableStore)
    .option('--history', 'also copy the past versions and the tags')
    .addOption(atOption('copy this version: a tag, a number or a time').conflicts('history'))
    .option('--json', 'print the number of quads as one JSON object')
    .addHelpText('after', HELP)
    .action(async (location: string, target: string, options: Options) => {
      const { added } = await withAnyReader(location, options, signal, (reader) =>
        copy(reader, target, options, signal),
      );
      if (options.json) await writeOutput(formatJson({ quads: added }), signal);
      else tell(`Copied ${countOf(added, 'quad')} to ${target}.`);
    });
}
