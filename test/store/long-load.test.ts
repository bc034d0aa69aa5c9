import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';

const COUNT = 300_000;

/** Most texts come twice, in different chunks. One is too long for either kernel. */
const textAt = (at: number) => `${at % 160_001} ${at === 200_000 ? 'x'.repeat(7_000_000) : 'text'}`;
const LINES = Array.from({ length: COUNT }, (_, at) => `_:n${at % 50} <p> "${textAt(at)}" .`);
const options = { base: 'https://example.org/', keepBlankLabels: true };

describe.each([
  ['with WebAssembly', WebAssembly],
  ['without it', undefined],
])('a long document, read %s,', (_, webAssembly) => {
  let { open, hashValue } = {} as typeof import('../../src/index.ts');
  beforeAll(async () => {
    vi.resetModules();
    vi.stubGlobal('WebAssembly', webAssembly);
    ({ open, hashValue } = await import('../../src/index.ts'));
  });
  afterAll(() => void vi.unstubAllGlobals());

  test.each(['\n', '\r\n'])(
    'gives its good lines, and the numbers of its bad ones (%j)',
    async (lineBreak) => {
      const isBad = (at: number) => at % 997 === 5;
      const [store, skipped] = [await open(), [] as number[]];
      const text = LINES.map((line, at) => (isBad(at) ? line.slice(1) : line)).join(lineBreak);
      await store.load(text, { ...options, lenient: true, onSkip: ({ line }) => skipped.push(line) });
      const numbers = LINES.map((_, at) => at);
      expect(skipped).toEqual(numbers.filter(isBad).map((at) => at + 1));
      const found = (await store.match().toArray()).map(
        ({ subject, object }) => `_:${subject.value} <p> "${object.value}" .`,
      );
      expect(
        found.sort().join() ===
          LINES.filter((_, at) => !isBad(at))
            .sort()
            .join(),
      ).toBe(true);
      for (let at = 0; at < COUNT; at += 10_000)
        expect((await store.valueByHash(hashValue(textAt(at))))?.value === textAt(at)).toBe(true);
      expect((await store.check()).problems).toEqual([]);
    },
  );

  test('stops at its first fault, wherever that is', async () => {
    const store = await open();
    for (const at of [COUNT >> 3, COUNT - 2]) {
      const text = LINES.with(at, '?')
        .with(COUNT - 1, '!')
        .join('\n');
      await expect(store.load(text, options)).rejects.toMatchObject({ code: 'SYNTAX', line: at + 1 });
    }
    const whole = LINES.join('\n');
    await expect(store.load(whole.slice(0, -9), options)).rejects.toThrow(
      new RegExp(`^Line ${COUNT}: .*truncated`),
    );
    await expect(store.load(gzipSync(whole).subarray(0, -4), options)).rejects.toThrow(
      new RegExp(`^Line ${COUNT}: The gzip`),
    );
    expect(await store.count()).toBe(0);
  });
});
