/** The plain twin of `kernels/vectors.ts`. It adds in the same order, so the two give the same bits. */
import { countBits } from '../../ids/ranks.ts';
import { DETAIL_HEAD, HEAD } from './codes.ts';
import { integerPlace, type Kernel, PARAMETER, ROUNDING } from './kernel.ts';

const ARENA_BYTES = 1024 * 1024;

function greatestCosine(estimate: number, error: number): number {
  if (estimate >= 1) return 1;
  const spread = 1 + error * error;
  return (estimate + error * Math.sqrt(Math.max(spread - estimate * estimate, 0))) / spread;
}

export function plainKernel(): Kernel {
  const buffer = new ArrayBuffer(ARENA_BYTES);
  const [shorts, words] = [new Int16Array(buffer), new Int32Array(buffer)];
  const [floats, doubles] = [new Float32Array(buffer), new Float64Array(buffer)];
  const lanes = new Float64Array(8);
  const sumOfLanes = (first: number): number =>
    lanes[first] + lanes[first + 2] + (lanes[first + 1] + lanes[first + 3]);
  const parametersAt = (offset: number): Record<keyof typeof PARAMETER, number> =>
    Object.fromEntries(
      Object.entries(PARAMETER).map(([name, at]) => [name, doubles[offset / 8 + at]]),
    ) as ReturnType<typeof parametersAt>;

  return {
    memory: { buffer },
    ARENA: { value: 0 },
    ARENA_BYTES: { value: ARENA_BYTES },

    guessBySigns(parameters, query, rows, count, planeBytes, merits) {
      const { gain, lift, cost, offset, unit, total, margin, narrowing } = parametersAt(parameters);
      const plane = planeBytes >> 2;
      for (let at = 0, row = rows >> 2; at < count; at++, row += HEAD + plane) {
        let sum = 0;
        for (let word = 0; word < plane; word++) {
          const own = (query >> 2) + word + (word & ~3);
          const differing = words[row + HEAD + word] ^ words[own];
          sum += countBits(differing) + 2 * countBits(differing & words[own + 4]);
        }
        const [across, along, estimate] = [
          floats[row + 1],
          floats[row + 3],
          floats[row + 2] * unit * (total - 2 * sum),
        ];
        const cosine = estimate + margin - narrowing * estimate * estimate;
        const merit = across * (gain * cosine - cost * across) + along * (lift - cost * along) - offset;
        doubles[merits / 8 + at] = across === Infinity ? Infinity : merit;
      }
    },

    boundByCodes(parameters, query, signs, details, count, planeBytes, bounds) {
      const { gain, lift, cost, offset, step, middle, rounding, drift, doubt } = parametersAt(parameters);
      const plane = planeBytes >> 2;
      for (let at = 0; at < count; at++) {
        const row = (signs >> 2) + at * (HEAD + plane);
        const detail = (details >> 2) + at * (DETAIL_HEAD + 3 * plane);
        let sum = 0;
        for (let number = 0; number < 32 * plane; number++) {
          const word = number >> 5;
          let code = (words[row + HEAD + word] >>> number) & 1;
          for (let bit = 0; bit < 3; bit++)
            code = 2 * code + ((words[detail + DETAIL_HEAD + bit * plane + word] >>> number) & 1);
          sum += code * shorts[(query >> 1) + integerPlace(number)];
        }
        const [across, along, error] = [floats[row + 1], floats[row + 3], floats[detail + 2]];
        const estimate = floats[detail + 1] * step * (sum - middle);
        const slack = rounding * (1 + error);
        const least = Math.min(-greatestCosine(slack - estimate, error * Math.min(2 * doubt, 1)), 1) - slack;
        const most = greatestCosine(slack + estimate, error * doubt) + slack;
        const spent = cost * (across * across + along * along) + offset;
        const rest = lift * along - spent;
        const rounded = drift * (across + Math.abs(along)) + ROUNDING * spent;
        const isHeld = across !== Infinity;
        doubles[bounds / 8 + 2 * at] = isHeld ? gain * across * least + rest - rounded : -Infinity;
        doubles[bounds / 8 + 2 * at + 1] = isHeld ? gain * across * most + rest + rounded : Infinity;
      }
    },

    multiply(query, vector, length, sums) {
      lanes.fill(0);
      for (let at = 0; at < length; at++) {
        const number = floats[(vector >> 2) + at];
        lanes[at & 3] += number * doubles[(query >> 3) + at];
        lanes[4 + (at & 3)] += number * number;
      }
      doubles[sums / 8] = sumOfLanes(0);
      doubles[sums / 8 + 1] = sumOfLanes(4);
    },

    squaredDistance(query, vector, length) {
      lanes.fill(0);
      for (let at = 0; at < length; at++) {
        const difference = floats[(vector >> 2) + at] - doubles[(query >> 3) + at];
        lanes[at & 3] += difference * difference;
      }
      return sumOfLanes(0);
    },
  };
}
