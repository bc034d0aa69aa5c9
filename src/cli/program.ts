import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { addBackupCommand } from './commands/backup.ts';
import { addCatCommand } from './commands/cat.ts';
import { addCheckCommand } from './commands/check.ts';
import { addCompactCommand } from './commands/compact.ts';
import { addConvertCommand } from './commands/convert.ts';
import { addDiffCommand } from './commands/diff.ts';
import { addDumpCommand } from './commands/dump.ts';
import { addHistoryCommand } from './commands/history.ts';
import { addIndexCommand } from './commands/index.ts';
import { addKeysCommand } from './commands/keys.ts';
import { addLoadCommand } from './commands/load.ts';
import { addLogCommand } from './commands/log.ts';
import { addMatchCommand } from './commands/match.ts';
import { addPutCommand } from './commands/put.ts';
import { addQueryCommand } from './commands/query.ts';
import { addReplCommand } from './commands/repl.ts';
import { addRestoreCommand } from './commands/restore.ts';
import { addSearchCommand } from './commands/search.ts';
import { addServeCommand } from './commands/serve.ts';
import { addStatsCommand } from './commands/stats.ts';
import { addTagCommand } from './commands/tag.ts';
import { addUpdateCommand } from './commands/update.ts';
import { printableLines, withoutPasswords } from './output.ts';
import { refuseUnfitUrls } from './served/usage.ts';

/** In the order of the help. Each adds one command, which stops when `signal` fires. */
const COMMANDS: readonly ((program: Command, signal: AbortSignal) => void)[] = [
  addLoadCommand,
  addDumpCommand,
  addConvertCommand,
  addQueryCommand,
  addUpdateCommand,
  addReplCommand,
  addServeCommand,
  addMatchCommand,
  addSearchCommand,
  addIndexCommand,
  addPutCommand,
  addCatCommand,
  addKeysCommand,
  addHistoryCommand,
  addLogCommand,
  addDiffCommand,
  addTagCommand,
  addRestoreCommand,
  addStatsCommand,
  addCheckCommand,
  addCompactCommand,
  addBackupCommand,
];

const HELP = `
A store is a folder, a postgres:// URL, or the http(s):// URL of a running
server, whose token goes in QUADRAT_TOKEN. Commands that only read also take an
RDF file in its place. Data goes to standard output, and messages to standard
error. The exit code is 0 for success, 1 for a failure and 2 for wrong usage.

Examples:
  quadrat load ./data plants.nq.gz
  quadrat query ./data 'SELECT * { ?s ?p ?o } LIMIT 10'
  quadrat match ./data --predicate https://schema.org/name
  quadrat dump ./data -o plants.trig
  quadrat backup http://127.0.0.1:7823 ./data-copy
  quadrat help put`;

/** Commander would keep the last of two values, and drop the other in silence. */
function refuseRepeats(command: Command): void {
  for (const option of command.options.filter(
    ({ required, description }) => required && !/repeatable/.test(description),
  )) {
    let isGiven = false;
    command.on(`option:${option.name()}`, () => {
      if (isGiven) command.error(`error: give ${option.long} only once.`);
      isGiven = true;
    });
  }
  for (const subcommand of command.commands) refuseRepeats(subcommand);
}

/** Node has turned any such bytes into U+FFFD. Only Linux still shows what they were. */
function refuseBrokenArguments(program: Command): void {
  const raw = '/proc/self/cmdline';
  if (!process.argv.some((argument) => argument.includes('\ufffd')) || !existsSync(raw)) return;
  if (!isUtf8(readFileSync(raw)))
    program.error("error: an argument is not valid UTF-8. Check the terminal's encoding.");
}

/** The whole command line. It throws where commander would exit. */
export function createProgram(signal: AbortSignal): Command {
  const { version }: { version: string } = createRequire(import.meta.url)('quadrat/package.json');
  const program = new Command('quadrat')
    .description('A durable RDF quad store, with typed values and raw bytes.')
    .version(version, '-V, --version', 'show the version')
    .helpOption('-h, --help', 'show this help')
    .helpCommand('help [command]', 'show the help of a command')
    .addHelpText('after', HELP)
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({
      outputError: (text, write) =>
        write(printableLines(withoutPasswords(text.replace(/^error:/, 'quadrat:')))),
    })
    .hook('preAction', refuseBrokenArguments)
    .hook('preAction', (_, command) => refuseUnfitUrls(command))
    .exitOverride();
  for (const addCommand of COMMANDS) addCommand(program, signal);
  program.showHelpAfterError("See 'quadrat --help'.");
  for (const command of program.commands) {
    refuseRepeats(command);
    command.showHelpAfterError(`See 'quadrat ${command.name()} --help'.`);
  }
  return program;
}
