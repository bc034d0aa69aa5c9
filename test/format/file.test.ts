import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { openFile, writeFileAtomically } from '../../src/format/file.ts';
import { collect, failure } from './documents.ts';

let folder: string;
const at = (name: string) => join(folder, name);

beforeEach(async () => {
  folder = await fs.mkdtemp(join(tmpdir(), 'quadrat-file-'));
});
afterEach(() => fs.rm(folder, { recursive: true }));

async function* piecesOf(...parts: (string | Error)[]): AsyncIterable<Uint8Array> {
  for (const part of parts) {
    if (part instanceof Error) throw part;
    yield Buffer.from(part);
  }
}

async function contentOf(source: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const copies = [];
  for await (const piece of source) copies.push(piece.slice());
  return Buffer.concat(copies);
}

test('a file is read whole, with its size', async () => {
  const content = randomBytes(600_000);
  await fs.writeFile(at('a'), content);
  const { source, size } = await openFile(at('a'));
  expect(size).toBe(content.length);
  expect((await contentOf(source)).equals(content)).toBe(true);
});

test('a file is not opened until it is iterated', async () => {
  await fs.writeFile(at('a'), 'x');
  const { source } = await openFile(at('a'));
  await fs.rm(at('a'));
  expect((await failure(collect(source))).code).toBe('NOT_FOUND');
});

test('a missing file or folder, and a folder in the place of a file, are named', async () => {
  const missing = { code: 'NOT_FOUND', message: expect.stringContaining(at('no')) };
  expect(await failure(openFile(at('no')))).toMatchObject(missing);
  expect(await failure(writeFileAtomically(at('no/a'), piecesOf()))).toMatchObject(missing);
  const isFolder = { code: 'IO', message: expect.stringContaining('it is a folder') };
  expect(await failure(openFile(folder))).toMatchObject(isFolder);
  expect(await failure(writeFileAtomically(folder, piecesOf()))).toMatchObject(isFolder);
});

test('a name that ends in .gz is written with gzip', async () => {
  await writeFileAtomically(at('a.GZ'), piecesOf('one ', 'two'));
  expect(gunzipSync(await fs.readFile(at('a.GZ'))).toString()).toBe('one two');
});

test.each(['a', 'a.gz'])('a failure while writing %s leaves the old file and nothing else', async (name) => {
  await fs.writeFile(at(name), 'old');
  const error = new Error('stop');
  await expect(writeFileAtomically(at(name), piecesOf('new', error))).rejects.toBe(error);
  expect(await fs.readFile(at(name), 'utf8')).toBe('old');
  expect(await fs.readdir(folder)).toEqual([name]);
});

describe.skipIf(process.platform === 'win32')('on a POSIX system', () => {
  test.skipIf(process.getuid?.() === 0)('a lack of permission is named', async () => {
    await fs.writeFile(at('a'), 'old', { mode: 0 });
    expect((await failure(openFile(at('a')))).message).toContain('permission');
    expect((await failure(writeFileAtomically(at('a'), piecesOf()))).message).toContain('permission');
  });

  test.each([0o600, 0o666])('a replaced file keeps the mode %i', async (mode) => {
    await fs.writeFile(at('a'), 'old');
    await fs.chmod(at('a'), mode);
    await writeFileAtomically(at('a'), piecesOf('new'));
    expect((await fs.stat(at('a'))).mode & 0o777).toBe(mode);
  });

  test('a link is followed, whether or not its target exists', async () => {
    await fs.symlink('target', at('link'));
    for (const text of ['first', 'second']) {
      await writeFileAtomically(at('link'), piecesOf(text));
      expect(await fs.readFile(at('target'), 'utf8')).toBe(text);
    }
    expect((await fs.lstat(at('link'))).isSymbolicLink()).toBe(true);
  });

  test('a named pipe is written to and read, not replaced', async () => {
    execFileSync('mkfifo', [at('pipe')]);
    const { source, size } = await openFile(at('pipe'));
    const [content] = await Promise.all([
      contentOf(source),
      writeFileAtomically(at('pipe'), piecesOf('a', 'b')),
    ]);
    expect([content.toString(), size]).toEqual(['ab', undefined]);
    expect((await fs.stat(at('pipe'))).isFIFO()).toBe(true);
  });

  test('standard input and output work by name, and output that is a file is appended to', async () => {
    const script = `import { openFile, writeFileAtomically } from '${new URL('../../src/format/file.ts', import.meta.url)}';
      await writeFileAtomically('/dev/stdout', (await openFile('/dev/stdin')).source);`;
    const args = ['--import', 'tsx', '--input-type=module', '--eval', script];
    expect(spawnSync(process.execPath, args, { input: 'piped', encoding: 'utf8' }).stdout).toBe('piped');

    await fs.writeFile(at('log'), 'old ');
    const log = await fs.open(at('log'), 'a');
    spawnSync(process.execPath, args, { input: 'new', stdio: ['pipe', log.fd, 'inherit'] });
    await log.close();
    expect(await fs.readFile(at('log'), 'utf8')).toBe('old new');
  });
});
