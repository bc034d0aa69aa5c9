/** The commands of the repl itself. */
import { excerpt, QuadratError } from '../../errors.ts';
import { parseDuration, parseOutputFormat } from '../query/options.ts';
import type { Prefixes } from '../query/prefixes.ts';
import type { OutputFormat } from '../query/print.ts';

/** What the commands can change. */
export interface Settings {
  format: OutputFormat;
  prefix: Prefixes;
  base?: string | undefined;
  timeout?: number | undefined;
  unionGraph?: boolean | undefined;
  isTimed: boolean;
  isOver: boolean;
}

interface DotCommand {
  readonly usage: string;
  readonly summary: string;
  /** Gives the lines to show. */
  run(argument: string, settings: Settings): string[];
}

const GUIDE = `Type a SPARQL query or update, or Gizmo such as g.V().limit(5).all().
A statement runs on the line that completes it, so keep ORDER BY and LIMIT on
the line of the last }. PREFIX and BASE are remembered. Ctrl-C cancels the
statement, and Ctrl-D leaves.
`;

function parseSwitch(text: string): boolean {
  if (text === 'on' || text === 'off') return text === 'on';
  throw new QuadratError('INVALID_ARGUMENT', `Give on or off, not "${excerpt(text)}".`);
}

function needsQuery(): never {
  throw new QuadratError('INVALID_ARGUMENT', 'Start the query on the same line.');
}

function showHelp(): string[] {
  const commands = [...COMMANDS].map(
    ([name, { usage, summary }]) => `.${name} ${usage}`.padEnd(20) + summary,
  );
  return [...GUIDE.split('\n'), ...commands];
}

function showPrefixes(_: string, { base, prefix }: Settings): string[] {
  const lines = [...prefix].map(([name, namespace]) => `PREFIX ${name}: <${namespace}>`).sort();
  return base === undefined ? lines : [`BASE <${base}>`, ...lines];
}

function setFormat(argument: string, settings: Settings): string[] {
  if (argument) settings.format = parseOutputFormat(argument);
  return argument ? [] : [settings.format];
}

function setTimeLimit(argument: string, settings: Settings): string[] {
  if (argument) settings.timeout = argument === 'off' ? undefined : parseDuration(argument);
  return argument ? [] : [settings.timeout === undefined ? 'off' : `${settings.timeout}ms`];
}

function setSwitch(name: 'isTimed' | 'unionGraph'): DotCommand['run'] {
  return (argument, settings) => {
    if (argument) settings[name] = parseSwitch(argument);
    return argument ? [] : [settings[name] ? 'on' : 'off'];
  };
}

function leave(_: string, settings: Settings): string[] {
  settings.isOver = true;
  return [];
}

const COMMANDS: ReadonlyMap<string, DotCommand> = new Map(
  Object.entries({
    explain: { usage: 'QUERY', summary: 'Show the plan and its estimates', run: needsQuery },
    analyze: {
      usage: 'QUERY',
      summary: 'Run it, and show the plan with real rows and times',
      run: needsQuery,
    },
    format: {
      usage: '[NAME]',
      summary: 'table, json, csv, tsv, xml, or for triples turtle or nquads',
      run: setFormat,
    },
    prefixes: { usage: '', summary: 'List the prefixes', run: showPrefixes },
    timeout: {
      usage: '[TIME|off]',
      summary: 'Stop each statement after this long, such as 30s',
      run: setTimeLimit,
    },
    timer: { usage: '[on|off]', summary: 'Show the size and time of each answer', run: setSwitch('isTimed') },
    union: {
      usage: '[on|off]',
      summary: 'Take all graphs together as the default graph',
      run: setSwitch('unionGraph'),
    },
    help: { usage: '', summary: 'Show this help', run: showHelp },
    exit: { usage: '', summary: 'Leave. So does .quit', run: leave },
  }),
);

/** Runs a line such as `.format csv`, and gives the lines to show. A setting with no argument is shown. */
export function runDotCommand(line: string, settings: Settings): string[] {
  const [name, ...words] = line.trim().replace(/;$/, '').slice(1).split(/\s+/);
  const command = COMMANDS.get(name === 'quit' ? 'exit' : name);
  if (command) return command.run(words.join(' '), settings);
  throw new QuadratError('INVALID_ARGUMENT', `There is no command .${excerpt(name)}. Type .help for a list.`);
}
