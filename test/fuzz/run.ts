import { messageOf } from '../../src/errors.ts';
import { Dice } from '../sparql/random/dice.ts';
import { mutate } from './mutate.ts';
import type { Target } from './target.ts';

/** Of processor time, so that a busy machine makes no find. */
const MAX_INPUT_MS = 5000;
const KEPT_INPUTS = 200;
const KEPT_BYTES = 2000;
const SHRINKING_TRIES = 600;

export interface Find {
  readonly input: Buffer;
  readonly problem: string;
}

export interface Round {
  tried: number;
  accepted: number;
  /** The round ends at its first find. */
  find?: Find;
}

class TooSlow extends Error {}

/** Whether the input was accepted, or what went wrong. */
export async function judge(target: Target, input: Buffer): Promise<boolean | Error> {
  const before = process.cpuUsage();
  try {
    const isAccepted = await target.check(input);
    const spentMs = process.cpuUsage(before).user / 1000;
    return spentMs > MAX_INPUT_MS ? new TooSlow(`It took ${Math.round(spentMs)} ms.`) : isAccepted;
  } catch (error) {
    return error instanceof Error ? error : new Error(messageOf(error));
  }
}

/** Cuts out whatever the failure does not need. */
async function shrink(target: Target, found: Buffer, failure: Error): Promise<Find> {
  let [input, error] = [found, failure];
  let tries = failure instanceof TooSlow ? 0 : SHRINKING_TRIES;
  for (let size = input.length >> 1; size > 0; size >>= 1) {
    for (let at = 0; at < input.length && tries-- > 0; ) {
      const shorter = Buffer.concat([input.subarray(0, at), input.subarray(at + size)]);
      const verdict = await judge(target, shorter);
      if (verdict instanceof Error && verdict.name === failure.name) [input, error] = [shorter, verdict];
      else at += size;
    }
  }
  return { input, problem: error.stack ?? error.message };
}

/** Tries the samples, then mutations, for as long as `goesOn` says. Accepted inputs are mutated further. */
export async function fuzz(
  target: Target,
  seed: number,
  goesOn: (tried: number, next: Buffer) => boolean,
): Promise<Round> {
  const dice = new Dice(seed);
  const samples = target.samples.map((sample) => Buffer.from(sample));
  const kept = [...samples];
  const round: Round = { tried: 0, accepted: 0 };
  for (;;) {
    const input = samples[round.tried] ?? mutate(dice, dice.chance(40) ? samples : kept, target.words);
    if (!goesOn(round.tried, input)) return round;
    round.tried++;
    const verdict = await judge(target, input);
    if (verdict instanceof Error) return { ...round, find: await shrink(target, input, verdict) };
    if (!verdict) continue;
    round.accepted++;
    if (input.length <= KEPT_BYTES) kept[Math.min(kept.length, dice.below(KEPT_INPUTS))] = input;
  }
}

/** A find, with the command that tries it again. */
export function describeFind(name: string, { input, problem }: Find): string {
  return [
    `${name}: ${problem.slice(0, 3000)}`,
    `Input: ${JSON.stringify(input.toString().slice(0, 1000))}`,
    `Replay: npm run fuzz -- --target ${name} --replay=${input.toString('base64url')}`,
  ].join('\n');
}
