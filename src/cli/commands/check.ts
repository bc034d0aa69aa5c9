import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Command } from 'commander';
import { openBackend } from '../../backend/open.ts';
import { writeFileAtomically } from '../../format/file.ts';
import { formatToWrite } from '../../format/formats.ts';
import { writeDocument } from '../../format/write.ts';
import { type CheckReport, QuadratError } from '../../index.ts';
import { Pacer } from '../../pacer.ts';
import { Pager } from '../../storage/pages/pager.ts';
import { DEFAULT_TUNING } from '../../storage/tuning.ts';
import { salvage } from '../../storage/upkeep/salvage.ts';
import { EXIT_CODE } from '../failure.ts';
import { formatJson } from '../figures.ts';
import { printableLines, tell, writeOutput } from '../output.ts';
import { isServerUrl } from '../served/address.ts';
import { type FileStoreOptions, isDocument, readingCommand, withAnyStore } from '../stores.ts';
import { countOf } from '../units.ts';
import type { CheckAnswer } from './check-process.ts';

interface Options extends FileStoreOptions {
  readonly json?: boolean;
  readonly salvage?: string;
}

const HELP = `
The exit code is 1 if the store is damaged, or if --salvage loses anything.

Examples:
  quadrat check ./data
  quadrat check ./data --salvage rest.nq.gz`;

/** How native code ends when it meets what it cannot handle. */
const CRASHES = ['SIGABRT', 'SIGSEGV', 'SIGBUS', 'SIGILL', 'SIGTRAP'];

/** A damaged table can make LevelDB end the process that reads it. */
async function checkApart(location: string, signal: AbortSignal): Promise<CheckReport> {
  const child = fork(new URL('./check-process.js', import.meta.url), {
    signal,
    execArgv: [],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  let answer: CheckAnswer | undefined;
  child.once('message', (message: CheckAnswer) => {
    answer = message;
  });
  child.send(location);
  const [code, cause] = await once(child, 'close');
  if (answer && 'ok' in answer) return answer;
  if (answer) throw new QuadratError(answer.code, answer.message);
  if (!CRASHES.includes(cause))
    throw new QuadratError('IO', `The check ended early (${cause ?? `exit code ${code}`}).`);
  return {
    ok: false,
    problems: [`LevelDB crashed (${cause}) while it read its files`],
    quads: 0,
    values: 0,
    pages: 0,
  };
}

async function check(location: string, options: Options, signal: AbortSignal): Promise<boolean> {
  const report =
    isServerUrl(location) || (await isDocument(location))
      ? await withAnyStore(location, options, signal, (store) => store.check({ signal }))
      : await checkApart(location, signal);
  const { ok, problems, quads, values, pages } = report;
  const sound = `No damage in ${countOf(quads, 'quad')}, ${countOf(values, 'value')} and ${countOf(pages, 'page')}.`;
  await writeOutput(
    options.json ? formatJson(report) : `${printableLines(ok ? sound : problems.join('\n'))}\n`,
    signal,
  );
  if (!ok)
    tell(
      `quadrat: The store at ${location} is damaged. Restore a backup, or see what --salvage FILE can save.`,
    );
  return ok;
}

async function saveRest(
  location: string,
  file: string,
  json: boolean,
  signal: AbortSignal,
): Promise<boolean> {
  const format = formatToWrite(file, undefined);
  const backend = await openBackend(location, false);
  const losses = { savedQuads: 0, incompleteQuads: 0, lostQuads: 0, lostCommits: 0 };
  const chunks = salvage(new Pager(backend, DEFAULT_TUNING), new Pacer({ signal }), losses);
  await writeFileAtomically(file, writeDocument(chunks, { format })).finally(() => backend.close());
  const { savedQuads, incompleteQuads, lostQuads, lostCommits } = losses;
  if (json) await writeOutput(formatJson(losses), signal);
  tell(`Saved ${countOf(savedQuads, 'whole quad')} to ${file}.`);
  if (incompleteQuads > 0)
    tell(`Also ${countOf(incompleteQuads, 'quad')} with <urn:quadrat:lost:…> for each lost value.`);
  if (lostQuads > 0) tell(`Lost ${countOf(lostQuads, 'quad')}.`);
  if (lostCommits > 0) tell(`Lost the last ${countOf(lostCommits, 'commit')}.`);
  if (backend.witness && backend.witness.version === undefined) {
    tell('The marker is empty, so the last commits may be lost without a trace.');
  }
  return incompleteQuads + lostQuads + lostCommits === 0;
}

/** `quadrat check STORE` */
export function addCheckCommand(program: Command, signal: AbortSignal): void {
  readingCommand(program, 'check')
    .summary('look for damage, or save what is left')
    .description('Verify the checksums, the trees, and that the indexes and the dictionary agree.')
    .option('--json', 'print one JSON object')
    .option('--salvage <file>', 'in place of a check, write every quad that can still be read to this file')
    .addHelpText('after', HELP)
    .action(async (location: string, options: Options) => {
      const isWhole =
        options.salvage === undefined
          ? await check(location, options, signal)
          : await saveRest(location, options.salvage, options.json === true, signal);
      if (!isWhole) process.exitCode = EXIT_CODE.failure;
    });
}
