import type { Dice } from '../sparql/random/dice.ts';

export const MAX_INPUT_BYTES = 64 * 1024;

/** The edges of ASCII, of UTF-8 and of varints. */
const EDGE_BYTES = [0, 1, 2, 4, 0x7f, 0x80, 0xbf, 0xc0, 0xed, 0xf4, 0xff];

function stretchOf(dice: Dice, bytes: Buffer): Buffer {
  const start = dice.below(bytes.length + 1);
  return bytes.subarray(start, start + 1 + dice.below(dice.pick([4, 16, 200])));
}

function repeated(piece: Buffer, times: number): Buffer {
  return Buffer.concat(Array<Buffer>(times).fill(piece));
}

/** Puts something else in place of a few bytes, or of none. */
function edit(dice: Dice, input: Buffer, others: readonly Buffer[], words: readonly string[]): Buffer {
  const at = dice.below(input.length + 1);
  const few = dice.pick([0, 0, 1, 1, 2, 1 + dice.below(12)]);
  const word = (): Buffer => Buffer.from(dice.pick(words));
  const [removed, inserted] = dice.weighted<[number, Uint8Array]>(
    [8, () => [few, word()]],
    [4, () => [1, Buffer.of(input[at] ^ (1 << dice.below(8)))]],
    [4, () => [1, Buffer.of(input[at] + dice.pick([-1, 1]))]],
    [2, () => [few, Buffer.of(dice.pick(EDGE_BYTES))]],
    [4, () => [1 + dice.below(dice.pick([2, 30])), Buffer.of()]],
    [2, () => [few, stretchOf(dice, input)]],
    [3, () => [few, stretchOf(dice, dice.pick(others))]],
    [1, () => [input.length, dice.pick(others).subarray(dice.below(at + 1))]],
    [1, () => [input.length, Buffer.of()]],
    [1, () => [0, repeated(dice.chance(50) ? word() : input.subarray(at, at + few), 2 ** dice.below(14))]],
  );
  return Buffer.concat([input.subarray(0, at), inserted, input.subarray(at + removed)]);
}

/** One of the inputs, after a few edits. */
export function mutate(dice: Dice, inputs: readonly Buffer[], words: readonly string[]): Buffer {
  let input = dice.pick(inputs);
  for (let left = dice.pick([1, 1, 1, 2, 2, 3, 6]); left > 0; left--)
    input = edit(dice, input, inputs, words);
  return input.subarray(0, MAX_INPUT_BYTES);
}
