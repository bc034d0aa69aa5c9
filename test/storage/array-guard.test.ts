import { expect, test, vi } from 'vitest';
import { heapUse } from '../../src/platform.ts';
import { ArrayGuard } from '../../src/storage/array-guard.ts';

// When a real heap collects its garbage cannot be chosen. `test/limits` fills a real one.
vi.mock('../../src/platform.ts');

vi.useFakeTimers({ toFake: ['performance'] });

const MIB = 2 ** 20;

/** The verdicts on one array, given its length and the MiB in use of 256 at each look. */
function verdicts(...looks: [length: number, used: number][]) {
  const guard = new ArrayGuard();
  return looks.map(([length, used]) => {
    vi.mocked(heapUse).mockReturnValue({ used: used * MIB, room: 256 * MIB });
    vi.advanceTimersByTime(10);
    return guard.mayGrow(length);
  });
}

test('a long array is given up while there is still room to copy it', () => {
  expect(verdicts([2_000_000, 200], [3_000_000, 200])).toEqual([true, false]);
});

test('a short array is given up if it fills the heap', () => {
  expect(verdicts([4096, 40], [20_000, 150], [36_000, 235])).toEqual([true, true, false]);
  expect(verdicts([4096, 40], [30_000, 130], [34_000, 225])).toEqual([true, true, false]);
});

test('an array is given up before a batch that would not fit', () => {
  const looks = verdicts([4096, 75], [8192, 122], [12_288, 167], [16_384, 213]);
  expect(looks).toEqual([true, true, true, false]);
});

test('an array of a few large items is watched too', () => {
  expect(verdicts([40, 50], [80, 90], [120, 130], [160, 170], [200, 210])).toEqual([
    true,
    true,
    true,
    true,
    false,
  ]);
});

test('a short array is not given up for a heap that was crowded before', () => {
  expect(verdicts([4096, 215], [60_000, 245], [70_000, 245])).toEqual([true, true, false]);
});

test('a short array is not given up for what other work took between its batches', () => {
  expect(verdicts([1, 20], [2, 20], [3, 190])).toEqual([true, true, true]);
});

test('a quick and short answer costs no look at the heap', () => {
  vi.mocked(heapUse).mockClear();
  const guard = new ArrayGuard();
  expect([4, 8, 12].map((length) => guard.mayGrow(length))).toEqual([true, true, true]);
  expect(heapUse).not.toHaveBeenCalled();
});

test('where the heap cannot be seen, only the length counts', () => {
  vi.mocked(heapUse).mockReturnValue(undefined);
  expect([49_999_999, 50_000_000].map((length) => new ArrayGuard().mayGrow(length))).toEqual([true, false]);
});
