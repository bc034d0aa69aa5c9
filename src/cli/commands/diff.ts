import type { Command } from 'commander';
import type { Quad } from '../../index.ts';
import type { DiffRequest } from '../../server/common/history.ts';
import { TERMS_HELP } from '../arguments.ts';
import { formatFigures, formatJson } from '../figures.ts';
import { VERSIONS_HELP } from '../history-options.ts';
import { writeOutput, writeRdf } from '../output.ts';
import { addPatternOptions, patternIn } from '../pattern.ts';
import { historyCommand, withHistory } from '../stores.ts';
import { formatCount } from '../units.ts';

interface Options extends Partial<Quad> {
  readonly stat?: boolean;
  readonly json?: boolean;
}

const HELP = `${VERSIONS_HELP}
${TERMS_HELP}

Examples:
  quadrat diff ./data june --stat
  quadrat diff ./data 12 15 --subject urn:plot:1
  quadrat diff ./data june | quadrat load ./copy-of-june -`;

function diff(
  location: string,
  request: DiffRequest,
  { stat, json }: Options,
  signal: AbortSignal,
): Promise<void> {
  return withHistory(location, 'read', async (history) => {
    if (!stat) return writeRdf(history.patch(request, { signal }), signal, 'patch');
    const { added, deleted } = await history.measure(request, { signal });
    const figures = formatFigures([
      ['Added', formatCount(added)],
      ['Deleted', formatCount(deleted)],
    ]);
    return writeOutput(json ? formatJson({ added, deleted }) : figures, signal);
  });
}

/** `quadrat diff STORE FROM [TO]` */
export function addDiffCommand(program: Command, signal: AbortSignal): void {
  const command = historyCommand(program, 'diff')
    .summary('write the change between two versions')
    .description('Write the net change from one version to another as RDF Patch, which load takes.')
    .argument('<from>', 'a version')
    .argument('[to]', 'an earlier or a later one; the default is the present');
  addPatternOptions(command)
    .option('--stat', 'print only the numbers of quads added and deleted')
    .option('--json', 'with --stat, print one JSON object')
    .addHelpText('after', HELP)
    .action((location: string, from: string, to: string | undefined, options: Options) => {
      if (options.json && !options.stat) command.error('error: --json needs --stat.');
      return diff(location, { from, to, pattern: patternIn(options) }, options, signal);
    });
}
