import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { open as openFile } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { Level } from 'level';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Image } from '../../src/backend/leveldb/image.ts';
import { openUnwritable } from '../../src/backend/unwritable-folder.ts';
import { open, QuadratError, quad } from '../../src/index.ts';
import { Database } from '../../src/storage/database.ts';
import { DEFAULT_TUNING } from '../../src/storage/tuning.ts';
import { Store } from '../../src/store/store.ts';
import { flipBit } from '../soak/flips.ts';
import { commit, verify } from '../soak/history.ts';
import { codeOf, ex, holds, linesOf, numbered, SEED, tempFolder } from '../support.ts';

const QUADRAT = new URL('../../dist/bundle/quadrat.js', import.meta.url).pathname;

async function unwritable(folder: string): Promise<Store> {
  const options = { readOnly: true, create: false, tuning: DEFAULT_TUNING };
  return new Store(await Database.open(await openUnwritable(folder), options));
}

/** Tables of several ages, and commits that are only in the log, as a crash leaves them. */
async function crashedFolder(): Promise<string> {
  const [folder, copy] = [tempFolder(), tempFolder()];
  for (const first of [1, 11, 21]) {
    await using store = await open(folder);
    for (let version = first; version < first + 10; version++) await commit(store, version);
    if (first === 21) fs.cpSync(folder, copy, { recursive: true });
  }
  return copy;
}

test("an image of LevelDB's files has what was written, whatever LevelDB is doing with them", async () => {
  const key = fc
    .uint8Array({ minLength: 1, maxLength: 2, max: 15 })
    .map((bytes) => bytes.map((byte) => byte * 17));
  const size = fc.option(fc.constantFrom(0, 1, 300, 5000, 32_750, 70_000), { nil: undefined, freq: 3 });
  const batches = fc.array(fc.array(fc.tuple(key, size), { maxLength: 12 }), {
    minLength: 40,
    maxLength: 80,
  });
  const text = (bytes: Uint8Array) => Buffer.from(bytes).toString('latin1');
  await holds(
    fc.asyncProperty(batches, key, key, async (batches, from, to) => {
      const folder = tempFolder();
      const options = { keyEncoding: 'view', valueEncoding: 'view', writeBufferSize: 65_536, maxFileSize: 1 };
      const level = new Level<Uint8Array, Uint8Array>(folder, options);
      const model = new Map<string, string | undefined>();
      for (const [number, batch] of batches.entries()) {
        const filled = (size: number) =>
          Uint8Array.from({ length: size }, (_, at) => (at * at * (number % 2)) / 7 + number);
        await level.batch(
          batch.map(([key, size]) => {
            const value = size === undefined ? undefined : filled(size);
            model.set(text(key), value && text(value));
            return value ? { type: 'put', key, value } : { type: 'del', key };
          }),
        );
        if (number % 20 !== 19) continue;
        const image = new Image(folder);
        const wrong = [...model].filter(([key, value]) => {
          const found = image.get(key);
          return (found && text(found)) !== value;
        });
        expect(wrong.map(([key]) => key)).toEqual([]);
        const inRange = [...model].filter(
          ([key, value]) => value !== undefined && key >= text(from) && key < text(to),
        );
        const listed = [...image.entries(text(from), text(to))].filter(({ value }) => value);
        expect(listed.map(({ key }) => key)).toEqual(inRange.map(([key]) => key).sort());
        image.close();
      }
      await level.close();
    }),
    8,
  );
});

test('a folder that a crash has left is read whole, and no file of it changes', async () => {
  const folder = await crashedFolder();
  const listing = () =>
    fs
      .readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .map((name) => [name, fs.statSync(join(folder, name)).mtimeMs]);
  const before = listing();
  const store = await unwritable(folder);
  expect(await verify(store)).toBe(30);
  expect((await store.check()).problems).toEqual([]);
  expect((await store.stats({ space: true })).diskBytes).toBeGreaterThan(0);
  expect(await codeOf(store.add(numbered(1)))).toBe('READ_ONLY');
  await store.close();
  expect(listing()).toEqual(before);
});

test('a reader beside a writer gets one whole version, which outlasts its files', async () => {
  const folder = tempFolder();
  await using writer = await open(folder);
  const readers: Store[] = [];
  const writing = (async () => {
    for (let version = 1; version <= 60; version++) await commit(writer, version);
  })();
  while ((await writer.stats()).version < 60) readers.push(await unwritable(folder));
  await writing;
  await writer.clear();
  await writer.compact();
  const versions = [];
  for (const [at, reader] of readers.entries()) {
    if (at % Math.ceil(readers.length / 10) === 0) versions.push(await verify(reader));
    await reader.close();
  }
  expect(new Set(versions).size).toBeGreaterThan(1);
});

test('a flipped bit in any file gives the right content or CORRUPT', async () => {
  const folder = await crashedFolder();
  const files = fs.readdirSync(join(folder, 'level')).filter((name) => !/^LO[GC]/.test(name));
  const outcomes = new Set<string>();
  for (const [file, place, bit] of fc.sample(fc.tuple(fc.constantFrom(...files), fc.nat(), fc.nat(7)), {
    seed: SEED,
    numRuns: 60,
  })) {
    const path = join(folder, 'level', file);
    const flip = () => flipBit(path, place % fs.statSync(path).size, bit);
    flip();
    const reading = unwritable(folder).then((store) => verify(store).finally(() => store.close()));
    outcomes.add(
      await reading.then(String, (error) => (error instanceof QuadratError ? error.code : error.stack)),
    );
    flip();
  }
  expect([...outcomes].sort()).toEqual(['30', 'CORRUPT']);
});

describe.skipIf(process.platform === 'win32')('the command', () => {
  const quads = [...numbered(3000), quad(ex('s'), ex('large'), new Uint8Array(300_000).fill(7))];

  async function stored(): Promise<string> {
    const folder = tempFolder();
    await using store = await open(folder);
    await store.add(quads);
    return folder;
  }

  function expectOnlyReads(folder: string, wrapper: string[]): void {
    const run = (...args: string[]) =>
      spawnSync(wrapper[0], [...wrapper.slice(1), process.execPath, QUADRAT, ...args], {
        encoding: 'utf8',
        maxBuffer: 2 ** 26,
      });
    expect(
      run('dump', folder)
        .stdout.split(/(?<=\n)/)
        .sort(),
    ).toEqual(linesOf(quads));
    expect(run('check', folder).status).toBe(0);
    expect(run('update', folder, 'CLEAR ALL')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('readOnly'),
    });
  }

  test('reads a folder on a disk that takes no more bytes, and it opens for writing afterwards', async () => {
    const folder = await stored();
    expectOnlyReads(folder, ['sh', '-c', 'ulimit -f 0 && exec "$@"', 'sh']);
    await using store = await open(folder);
    expect(await store.add(numbered(3001))).toMatchObject({ added: 1 });
  });

  test.each([0, 1, 20])(
    'leaves nothing of a backup to a disk that takes files of %i blocks',
    async (blocks) => {
      const parent = tempFolder();
      const backup = [process.execPath, QUADRAT, 'backup', await stored(), join(parent, 'new', 'copy')];
      const { status, stderr } = spawnSync('sh', ['-c', `ulimit -f ${blocks} && exec "$@"`, 'sh', ...backup]);
      expect([status, `${stderr}`, fs.readdirSync(parent)]).toEqual([
        1,
        expect.stringContaining('too large'),
        [],
      ]);
    },
  );

  test.skipIf(spawnSync('unshare', ['-rm', 'true']).status !== 0)(
    'reads a folder on a read-only mount',
    async () => {
      const folder = await stored();
      expectOnlyReads(folder, [
        'unshare',
        '-rm',
        'sh',
        '-c',
        'mount -o bind,ro "$0" "$0" && exec "$@"',
        folder,
      ]);
    },
  );
});

test("on macOS, a commit also asks for the sync that empties the drive's cache", async () => {
  const folder = tempFolder();
  await using store = await open(folder);
  const handle = await openFile(folder);
  const sync = vi.spyOn(Object.getPrototypeOf(handle), 'sync');
  await handle.close();
  onTestFinished(() => void vi.restoreAllMocks());
  await store.add(numbered(1));
  expect(sync).toHaveBeenCalledTimes(process.platform === 'darwin' ? 1 : 0);
  sync.mockClear();
  vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
  await store.add(numbered(2));
  expect(sync).toHaveBeenCalledTimes(1);
});

test('a folder opens where LevelDB leaves no LOG, as on Windows under a path that is not ASCII', async () => {
  const folder = tempFolder();
  await (await open(folder)).close();
  const opening = Level.prototype._open;
  vi.spyOn(Level.prototype, '_open').mockImplementation(async function (options) {
    await opening.call(this, options);
    fs.rmSync(join(this.location, 'LOG'));
  });
  onTestFinished(() => void vi.restoreAllMocks());
  await using store = await open(folder);
  expect(fs.existsSync(join(folder, 'level', 'LOG'))).toBe(false);
  expect(await store.add(numbered(1))).toMatchObject({ added: 1 });
});
