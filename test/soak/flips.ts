/** Flips one bit at a time in the real files of a folder. */
import { readFileSync, writeFileSync } from 'node:fs';
import { Dice } from '../sparql/random/dice.ts';
import { DamageBench, kindOf, OUTCOME, STATES } from './damage.ts';
import { describeKeep, type Keep, keepsFor } from './history.ts';
import { Tally } from './tally.ts';

const KINDS = ['table', 'table', 'table', 'table', 'log', 'log', 'manifest', 'manifest', 'marker', 'CURRENT'];

/** A table ends in its index, where one bit can hide many records. */
const TAIL_BYTES = 300;

const SOUND_OUTCOMES: readonly string[] = [OUTCOME.right, OUTCOME.corrupt, OUTCOME.aborted];

export function flipBit(path: string, byte: number, bit: number): void {
  const bytes = readFileSync(path);
  bytes[byte] ^= 1 << bit;
  writeFileSync(path, bytes);
}

async function flipInTurn(keep: Keep, flips: number, dice: Dice, tally: Tally): Promise<void> {
  await using bench = await DamageBench.create(keep);
  const files = STATES.flatMap((state) => bench.files(state).map((file) => ({ state, ...file }))).filter(
    ({ file, size }) => size > 0 && !file.startsWith('guard'),
  );
  for (let round = 0; round < flips; round++) {
    const kind = dice.pick(KINDS);
    const { state, file, size } = dice.pick(files.filter(({ file }) => kindOf(file) === kind));
    const byte = size - 1 - dice.below(dice.chance(40) ? Math.min(size, TAIL_BYTES) : size);
    const bit = dice.below(8);
    const outcome = await bench.outcomeOf(state, file, (path) => flipBit(path, byte, bit));
    const place = `${file} (${state}, ${describeKeep(keep)})`;
    tally.count(`flips, ${describeKeep(keep)}`);
    if (SOUND_OUTCOMES.includes(outcome)) tally.count(`${kind}: ${outcome}`);
    else tally.failures.push(`Bit ${bit} of byte ${byte} of ${size} in ${place} gave ${outcome}`);
  }
}

export async function soakFlips(flips: number, seed: number): Promise<Tally> {
  const tally = new Tally();
  await Promise.all(
    keepsFor(seed).map((keep, at, { length: stores }) =>
      flipInTurn(keep, Math.floor((flips + at) / stores), new Dice(seed * stores + at), tally),
    ),
  );
  return tally;
}
