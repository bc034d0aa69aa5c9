/** Kills a writer at random moments. Each next writer first verifies what the last one left. */
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { Dice } from '../sparql/random/dice.ts';
import { describeKeep, type Keep, keepsFor } from './history.ts';
import { Program } from './program.ts';
import { Tally } from './tally.ts';

const PATIENCE_MS = 100_000;

/** A kill comes up to so many milliseconds after one of these events. By time alone, most would hit loads. */
const AIMS = [
  ['verified', 200],
  ['doing open', 60],
  ['doing commit', 20],
  ['doing load', 60],
  ['doing compact', 100],
  ['doing close', 10],
  ['writing the log', 1],
  ['writing a checkpoint', 1],
  ['writing a reclaiming', 1],
] as const;

const AIMS_WITH_HISTORY = [...AIMS, ['doing tag', 10], ['doing clear', 10], ['doing restore', 20]] as const;

export const compileWriter = (): Promise<Program> => Program.compile(new URL('writer.ts', import.meta.url));

/** The last detail of each event that a writer told of, with its `stderr` and how it `ended`. */
export async function eventsOf(
  child: ChildProcessWithoutNullStreams,
  onLine?: (line: string) => void,
): Promise<Record<string, string | undefined>> {
  const [closed, stderr] = [once(child, 'close'), text(child.stderr)];
  const timer = setTimeout(() => child.kill('SIGTERM'), PATIENCE_MS);
  const events: Record<string, string> = {};
  for await (const line of createInterface(child.stdout)) {
    const [event, ...detail] = line.split(' ');
    events[event] = detail.join(' ');
    onLine?.(line);
  }
  const [code, signal] = await closed;
  clearTimeout(timer);
  return { ...events, stderr: await stderr, ended: signal ?? String(code) };
}

function killSoon(child: ChildProcessWithoutNullStreams, keep: Keep, dice: Dice): (line: string) => void {
  const [aim, mostMs] = dice.pick(keep === 'none' ? AIMS : AIMS_WITH_HISTORY);
  const delayMs = dice.below(mostMs + 1);
  const kill = () => child.kill('SIGKILL');
  return (line) => {
    if (!line.startsWith(aim)) return;
    if (delayMs === 0) kill();
    else setTimeout(kill, delayMs);
  };
}

/** Kills the writers of one store, one after another. Gives its last commit. */
async function killInTurn(
  script: string,
  folder: string,
  keep: Keep,
  kills: number,
  dice: Dice,
  tally: Tally,
): Promise<number> {
  let [least, most] = [0, 0];
  for (let round = 0; round <= kills && tally.failures.length === 0; round++) {
    const isLast = round === kills;
    const mode = isLast ? 'verify' : dice.pick(['small', 'small', 'default']);
    const child = spawn(process.execPath, [script, folder, mode, JSON.stringify(keep)]);
    const events = await eventsOf(child, isLast ? undefined : killSoon(child, keep, dice));
    const { verified, acknowledged, asked, doing, writing, failed, ended, stderr } = events;
    const name = `Round ${round}, ${describeKeep(keep)},`;
    if (failed || ended !== (isLast ? '0' : 'SIGKILL'))
      tally.failures.push(`${name} ended with ${failed ?? ended}: ${stderr}`);
    if (Number(verified) < least || Number(verified) > most)
      tally.failures.push(`${name} found commit ${verified}, and not one from ${least} to ${most}.`);
    least = Number(acknowledged ?? verified ?? least);
    most = Number(asked ?? verified ?? most);
    if (isLast) break;
    tally.count(`kills, ${describeKeep(keep)}`);
    tally.count(`killed during ${doing}`);
    if (writing) tally.count(`of those, while writing ${writing}`);
  }
  return least;
}

export async function soakKills(kills: number, seed: number): Promise<Tally> {
  using program = await compileWriter();
  const tally = new Tally();
  // Side by side, since much of a round is the start of a process.
  const runs = keepsFor(seed).map((keep, at, { length: stores }) => {
    const share = Math.floor((kills + at) / stores);
    return killInTurn(
      program.script,
      program.path(`store-${at}`),
      keep,
      share,
      new Dice(seed * stores + at),
      tally,
    );
  });
  tally.figures.set(
    'commits',
    (await Promise.all(runs)).reduce((sum, commits) => sum + commits),
  );
  return tally;
}
