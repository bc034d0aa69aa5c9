import { spawn } from 'node:child_process';
import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { commit, verify } from '../soak/history.ts';
import { compileWriter, eventsOf } from '../soak/kills.ts';

// The limits are in blocks of 512 bytes.
test.skipIf(process.platform === 'win32').each([
  [1, 'default'],
  [30, 'small'],
  [120, 'small'],
])(
  'with files of at most %i blocks and %s pages, a write fails with IO, reads go on, and nothing is lost',
  async (blocks, mode) => {
    using program = await compileWriter();
    const folder = program.path('store');
    const limited = [
      '-c',
      `ulimit -f ${blocks} && exec "$@"`,
      'sh',
      process.execPath,
      program.script,
      folder,
      mode,
    ];
    const events = await eventsOf(spawn('sh', limited));
    expect(events).toMatchObject({ failed: 'IO', refused: 'IO', stderr: '', ended: '0' });

    await using store = await open(folder);
    const version = await verify(store);
    expect(version).toBeGreaterThanOrEqual(Number(events.acknowledged ?? 0));
    await commit(store, version + 1);
    expect(await verify(store)).toBe(version + 1);
    expect((await store.check()).problems).toEqual([]);
  },
);
