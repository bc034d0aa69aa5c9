import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { Shell } from '../cli/support.ts';
import { DamageBench, type FolderState, kindOf, OUTCOME } from '../soak/damage.ts';
import { flipBit } from '../soak/flips.ts';

let bench: DamageBench;

beforeAll(async () => {
  bench = await DamageBench.create();
});

afterAll(() => bench[Symbol.asyncDispose]());

/** The newest file of a kind. */
function fileOf(state: FolderState, kind: string): { file: string; size: number } {
  return bench
    .files(state)
    .filter(({ file }) => file.startsWith('level') && kindOf(file) === kind)
    .reverse()[0];
}

describe.each(['closed', 'crashed'] as const)('in a store that has %s', (state) => {
  test.each<[string, (path: string) => void]>([
    ['missing', (path) => fs.rmSync(path)],
    ['cut in half', (path) => fs.truncateSync(path, fs.statSync(path).size >> 1)],
    ['empty', (path) => fs.truncateSync(path)],
  ])(
    'each file that is %s gives the right content or CORRUPT, but for a log cut as by a crash',
    async (how, damage) => {
      for (const { file } of bench.files(state)) {
        // One damaged guard is like another: it is made anew.
        if (file.startsWith('guard') && kindOf(file) !== 'CURRENT') continue;
        const isSpare = /^guard|LOCK|LOG/.test(file) || (kindOf(file) === 'marker' && how === 'empty');
        const isLikeCrash = state === 'crashed' && kindOf(file) === 'log' && how !== 'missing';
        const otherwise = isLikeCrash ? OUTCOME.earlier : OUTCOME.corrupt;
        const allowed = isSpare ? [OUTCOME.right] : [OUTCOME.right, otherwise];
        expect(await bench.outcomeOf(state, file, damage), file).toBeOneOf(allowed);
      }
    },
  );
});

test("a record of LevelDB's log whose length points past the end is not taken for a crash", async () => {
  const { file, size } = fileOf('crashed', 'log');
  const [lastBlock, highByteOfLength] = [size - (size % 32_768), 5];
  const damage = (path: string) => flipBit(path, lastBlock + highByteOfLength, 7);
  expect(await bench.outcomeOf('crashed', file, damage)).toBe(OUTCOME.corrupt);
  const accepted = (path: string) => {
    damage(path);
    fs.truncateSync(join(dirname(path), '..', 'QUADRAT'));
  };
  expect(await bench.outcomeOf('crashed', file, accepted)).toBe(OUTCOME.earlier);
});

test('a table that has silently lost the commits of a recovered log is reported', async () => {
  const { file, size } = fileOf('reopened', 'table');
  // The index block lies before the footer of 48 bytes.
  for (let byte = size - 70; byte < size - 58; byte++)
    expect(await bench.outcomeOf('reopened', file, (path) => flipBit(path, byte, 0))).not.toBe(
      OUTCOME.earlier,
    );
});

test('a flipped bit in the marker does not pass for a newer format', async () => {
  const damage = (path: string) => flipBit(path, '{"format":'.length, 1);
  expect(await bench.outcomeOf('closed', 'QUADRAT', damage)).toBe(OUTCOME.corrupt);
});

test.skipIf(process.platform === 'win32')(
  'quadrat check reports a crash of its child as damage',
  async () => {
    const shell = new Shell({
      'a.nq': '<urn:s> <urn:p> <urn:o> .',
      'crash.cjs': "if (process.send) process.kill(process.pid, 'SIGABRT');",
    });
    await shell.ok('load db a.nq');
    vi.stubEnv('NODE_OPTIONS', '--require ./crash.cjs');
    const outcome = await shell.run('check db').finally(vi.unstubAllEnvs);
    expect(outcome).toMatchObject({ code: 1, stdout: expect.stringContaining('LevelDB crashed (SIGABRT)') });
    expect(outcome.stderr).toContain('is damaged');
  },
);
