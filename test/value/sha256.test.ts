import { createHash } from 'node:crypto';
import { afterEach, expect, test, vi } from 'vitest';
import { sha256 } from '../../src/value/sha256.ts';

const bytes = Uint8Array.from({ length: 600 }, (_, at) => at * at * 31 + at * 7 + 0x80);

afterEach(() => void vi.restoreAllMocks());

test.each(['with', 'without'])('every length up to 500 hashes as in node:crypto, %s its help', (help) => {
  if (help === 'without') vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  for (let length = 0; length <= 500; length++) {
    const start = length % 5;
    const digest = createHash('sha256')
      .update(bytes.subarray(start, start + length))
      .digest();
    const words = new Uint32Array(10);
    sha256(bytes, start, start + length, words, 1);
    const expected = Array.from({ length: 8 }, (_, word) => digest.readUInt32BE(word * 4));
    expect([...words], `length ${length}`).toEqual([0, ...expected, 0]);
  }
});
