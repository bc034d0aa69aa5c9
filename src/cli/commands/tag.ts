import type { Command } from 'commander';
import { printable } from '../../errors.ts';
import { formatJson } from '../figures.ts';
import { type AtOptions, atOption, VERSIONS_HELP } from '../history-options.ts';
import { tell, writeOutput } from '../output.ts';
import { historyCommand, withHistory } from '../stores.ts';

interface Options extends AtOptions {
  readonly delete?: boolean;
  readonly json?: boolean;
}

const HELP = `
A tag keeps its version, whatever quadrat history says, until it is deleted.
${VERSIONS_HELP}

Examples:
  quadrat tag ./data june
  quadrat tag ./data may --at 2026-06-01
  quadrat tag ./data
  quadrat tag ./data may --delete`;

async function list(location: string, { json }: Options, signal: AbortSignal): Promise<void> {
  const tags = await withHistory(location, 'read', (history) => history.tags({ signal }));
  const rows = Object.entries(tags).sort(([a, first], [b, second]) => second - first || (a < b ? -1 : 1));
  const lines = rows.map(([name, version]) => `${printable(name)}\t${version}\n`);
  await writeOutput(json ? formatJson(tags) : lines.join(''), signal);
}

function change(location: string, name: string, options: Options, signal: AbortSignal): Promise<string> {
  return withHistory(location, 'write', async (history) => {
    if (!options.delete)
      return `Tagged version ${await history.tag(name, options.at, { signal })} as ${name}.`;
    await history.untag(name, { signal });
    return `Deleted the tag ${name}.`;
  });
}

/** `quadrat tag STORE [NAME]` */
export function addTagCommand(program: Command, signal: AbortSignal): void {
  const command = historyCommand(program, 'tag')
    .summary('name a version, or list the names')
    .description('Name a version and keep it. Without a name, list the tags, newest first.')
    .argument('[name]', 'the tag')
    .addOption(atOption('name this version, not the present').conflicts('delete'))
    .option('--delete', 'remove the tag')
    .option('--json', 'print the list as one JSON object')
    .addHelpText('after', HELP);
  command.action(async (location: string, name: string | undefined, options: Options) => {
    if (name === undefined) {
      if (options.delete || options.at !== undefined) command.error('error: --at and --delete need a name.');
      return list(location, options, signal);
    }
    if (options.json) command.error('error: --json is for the list. Leave out the name.');
    tell(await change(location, name, options, signal));
  });
}
