import type { Command } from 'commander';
import { printable } from '../../errors.ts';
import type { Quad } from '../../index.ts';
import { type Commit, logAsJson } from '../../server/common/history.ts';
import { TERMS_HELP, wholeNumber } from '../arguments.ts';
import { tell, writeOutput } from '../output.ts';
import { addPatternOptions, patternIn } from '../pattern.ts';
import type { Batches } from '../query/answer.ts';
import { historyCommand, withHistory } from '../stores.ts';

interface Options extends Partial<Quad> {
  readonly limit?: number;
  readonly json?: boolean;
}

const HELP = `
Each line has the version, the time, the numbers of quads added and deleted,
and any (tags), [author] and message. With a pattern, the numbers are of the
quads that fit it.
${TERMS_HELP}

Examples:
  quadrat log ./data --limit 10
  quadrat log ./data --subject urn:plot:1 --json`;

/** A message may have line breaks, and must not pass for a commit of its own. */
function lineOf({ version, time, added, deleted, tags, author, message }: Commit): string {
  const notes = [tags && `(${tags.join(', ')})`, author && `[${author}]`, message].filter(Boolean);
  return `${printable([version, time.toISOString(), `+${added} -${deleted}`, ...notes].join('  '))}\n`;
}

async function* asLines(log: Batches<Commit>): AsyncGenerator<string> {
  for await (const commits of log) yield commits.map(lineOf).join('');
}

function log(location: string, options: Options, signal: AbortSignal): Promise<void> {
  return withHistory(location, 'read', async (history) => {
    if ((await history.retention({ signal })).keep === 'none')
      tell('This store keeps no history. To keep it from now on, run quadrat history with --keep all.');
    const commits = history.log({ pattern: patternIn(options), limit: options.limit }, { signal });
    for await (const text of (options.json ? logAsJson : asLines)(commits)) await writeOutput(text, signal);
  });
}

/** `quadrat log STORE` */
export function addLogCommand(program: Command, signal: AbortSignal): void {
  const command = historyCommand(program, 'log')
    .summary('list the commits, newest first')
    .description('List the commits that are kept, or those that changed certain quads.');
  addPatternOptions(command)
    .option('--limit <n>', 'only the newest so many', wholeNumber(0))
    .option('--json', 'print one JSON array')
    .addHelpText('after', HELP)
    .action((location: string, options: Options) => log(location, options, signal));
}
