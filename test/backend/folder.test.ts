import { execFile } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { describe, expect, test } from 'vitest';
import { openFolder } from '../../src/backend/folder.ts';
import { open } from '../../src/index.ts';
import { codeOf, failureOf, numbered, tempFolder, tinyStore } from '../support.ts';

const ENTRY = new URL('../../dist/bundle/index.js', import.meta.url).href;

async function addTo(folder: string, count: number, first = 0): Promise<string> {
  const store = await open(folder);
  await store.add(numbered(count, first));
  await store.close();
  return folder;
}

async function countIn(folder: string): Promise<number> {
  const store = await open(folder);
  return store.count().finally(() => store.close());
}

/** The code of the error that another process gets, or `opened`. */
async function openElsewhere(folder: string): Promise<string> {
  const script = `const { open } = await import(process.argv[1]);
    console.log(await open(process.argv[2]).then((store) => store.close().then(() => 'opened'), (error) => error.code));`;
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--input-type=module',
    '-e',
    script,
    ENTRY,
    folder,
  ]);
  return stdout.trim();
}

describe('a folder that is not a store', () => {
  test('is refused untouched, even if its files are named like those of LevelDB', async () => {
    const folder = tempFolder();
    const names = ['000001.log', '20240101.log', '5.ldb', '7.sst'];
    for (const name of names) fs.writeFileSync(join(folder, name), 'mine');
    expect(await codeOf(open(folder))).toBe('NOT_A_STORE');
    expect(await codeOf(open(join(folder, '5.ldb')))).toBe('NOT_A_STORE');
    expect(fs.readdirSync(folder).sort()).toEqual(names);
  });

  test.each([{ create: false }, { readOnly: true }])('is not made one with %o', async (options) => {
    const folder = tempFolder();
    expect(await codeOf(open(folder, options))).toBe('NOT_FOUND');
    expect(await codeOf(open(join(folder, 'new'), options))).toBe('NOT_FOUND');
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  test('becomes one if it is missing, or holds only what a desktop leaves', async () => {
    const folder = tempFolder();
    fs.writeFileSync(join(folder, '.DS_Store'), '');
    expect(await countIn(await addTo(folder, 2))).toBe(2);
    expect(await countIn(await addTo(join(tempFolder(), 'a', 'b'), 2))).toBe(2);
  });
});

describe('the lock', () => {
  test('holds against every spelling of the path, and then still against another process', async () => {
    const folder = tempFolder();
    const link = join(tempFolder(), 'link');
    fs.symlinkSync(folder, link, 'junction');
    const store = await open(folder);
    for (const spelling of [folder, `${folder}/`, `${folder}/level/..`, relative('.', folder), link]) {
      expect(await failureOf(open(spelling))).toMatchObject({
        code: 'LOCKED',
        message: expect.stringContaining('close it first'),
      });
    }
    expect(await openElsewhere(folder)).toBe('LOCKED');
    await store.close();
    expect(await openElsewhere(folder)).toBe('opened');
  });

  test('still holds against another process after a worker thread has been refused', async () => {
    const folder = tempFolder();
    await using _ = await open(folder);
    const script = `const [entry, folder] = require('node:worker_threads').workerData;
      import(entry).then(({ open }) => open(folder)).catch(() => {});`;
    await once(new Worker(script, { eval: true, workerData: [ENTRY, folder] }), 'exit');
    expect(await openElsewhere(folder)).toBe('LOCKED');
  });

  test('goes to one of several calls that create a store together', async () => {
    const folder = join(tempFolder(), 'new');
    const outcomes = await Promise.all(
      [1, 2, 3].map(() => open(folder).catch((error) => error.code as string)),
    );
    expect(outcomes.filter((outcome) => typeof outcome === 'string')).toEqual(['LOCKED', 'LOCKED']);
    for (const outcome of outcomes) if (typeof outcome !== 'string') await outcome.close();
  });
});

describe('damage', () => {
  test('a missing CURRENT file is reported, and no table is deleted', async () => {
    const folder = await addTo(await addTo(tempFolder(), 5), 5, 5);
    fs.rmSync(join(folder, 'level', 'CURRENT'));
    const files = fs.readdirSync(join(folder, 'level'));
    expect(await codeOf(open(folder))).toBe('CORRUPT');
    expect(fs.readdirSync(join(folder, 'level'))).toEqual(files);
  });

  test("a flipped bit in LevelDB's log is reported at every opening", async () => {
    const folder = tempFolder();
    const backend = await openFolder(folder, true);
    const store = await tinyStore(backend);
    for (const quad of numbered(20)) await store.add(quad);
    await backend.close();
    const name = fs.readdirSync(join(folder, 'level')).find((file) => file.endsWith('.log')) as string;
    const log = fs.readFileSync(join(folder, 'level', name));
    log[log.indexOf('t.example/s10')] ^= 1;
    fs.writeFileSync(join(folder, 'level', name), log);
    expect((await failureOf(open(folder))).message).toContain('may have lost commits');
    expect(await codeOf(open(folder))).toBe('CORRUPT');
    fs.writeFileSync(join(folder, 'QUADRAT'), '');
    expect(await countIn(folder)).toBe(10);
  });

  test('a database that has fallen behind the marker is reported', async () => {
    const [folder, copy] = [await addTo(tempFolder(), 1), tempFolder()];
    fs.cpSync(join(folder, 'level'), copy, { recursive: true });
    await addTo(folder, 1, 1);
    fs.rmSync(join(folder, 'level'), { recursive: true });
    fs.cpSync(copy, join(folder, 'level'), { recursive: true });
    expect(await failureOf(open(folder))).toMatchObject({
      code: 'CORRUPT',
      message: expect.stringContaining('it ends at commit 1, but commit 2 was made'),
    });
  });

  test('an unreadable marker is reported, and emptying it is the cure', async () => {
    const folder = await addTo(tempFolder(), 3);
    fs.writeFileSync(join(folder, 'QUADRAT'), '{"format":1,"ver');
    expect(await codeOf(open(folder))).toBe('CORRUPT');
    fs.writeFileSync(join(folder, 'QUADRAT'), '');
    expect(await countIn(folder)).toBe(3);
  });

  test('a marker of a newer format is refused by name', async () => {
    const folder = await addTo(tempFolder(), 1);
    fs.writeFileSync(join(folder, 'QUADRAT'), '{"format":99}');
    expect(await failureOf(open(folder))).toMatchObject({
      code: 'UNSUPPORTED',
      message: expect.stringContaining('format 99'),
    });
  });
});
