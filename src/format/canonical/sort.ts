import type { Pacer } from '../../pacer.ts';

type Compare = (a: number, b: number) => number;

/** So many numbers are sorted or merged between two looks at the clock. */
const STEP = 2048;

export function numbersBelow(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let at = 0; at < count; at++) numbers[at] = at;
  return numbers;
}

export const compareText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** A stable merge sort with pauses. The result is `numbers` itself or a new array, and `numbers` is overwritten. */
export async function sortPaced(numbers: Uint32Array, compare: Compare, pacer: Pacer): Promise<Uint32Array> {
  const { length } = numbers;
  if (length <= STEP) return numbers.sort(compare);
  await pacer.inSteps(length, STEP, (from, to) => numbers.subarray(from, to).sort(compare));
  let [source, target]: Uint32Array[] = [numbers, new Uint32Array(length)];
  for (let width = STEP; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const [middle, end] = [Math.min(start + width, length), Math.min(start + 2 * width, length)];
      let [left, right] = [start, middle];
      await pacer.inSteps(end - start, STEP, (from, to) => {
        for (let at = start + from; at < start + to; at++) {
          const isLeft = right === end || (left < middle && compare(source[left], source[right]) <= 0);
          target[at] = source[isLeft ? left++ : right++];
        }
      });
    }
    [source, target] = [target, source];
  }
  return source;
}
