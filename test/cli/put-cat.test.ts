import { createCipheriv } from 'node:crypto';
import { existsSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { xsd } from '../../vocab/index.ts';
import { Shell } from './support.ts';

/** Random bytes that are the same in every run. */
function randomBytes(length: number): Buffer {
  return createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(length));
}

const statement = (lexical: string, datatype: keyof typeof xsd): string =>
  `<urn:s> <urn:p> "${lexical}"^^<${xsd[datatype].value}> .`;

test.each([0, 1, 3_000_001])('%i random bytes survive put, dump, load and cat', async (length) => {
  const bytes = randomBytes(length);
  const shell = new Shell({ file: bytes });
  await shell.ok('put first urn:s urn:p file');
  await shell.ok('load second -', { input: (await shell.ok('dump first')).bytes });
  expect((await shell.ok('cat second <urn:s> <urn:p>')).bytes.equals(bytes)).toBe(true);
});

test('put replaces earlier bytes of any spelling, in its own graph only', async () => {
  const inGraph = '<urn:s> <urn:p> "kept" <urn:g> .';
  const shell = new Shell({
    'a.nq': [statement('00', 'hexBinary'), statement('AQ==', 'base64Binary'), inGraph].join('\n'),
  });
  await shell.ok('load db a.nq');
  const options = { input: Uint8Array.of(7, 7, 0) };
  const first = await shell.ok('put db urn:s urn:p -', options);
  expect(first.stderr).toBe('Stored 3 bytes, in place of 2 earlier values.\n');
  expect((await shell.ok('put db urn:s urn:p -', options)).stderr).toBe('Stored 3 bytes.\n');
  expect(await shell.lines('dump db')).toEqual([statement('BwcA', 'base64Binary'), inGraph]);
});

test('put replaces a value that is not bytes only when forced', async () => {
  const earlier = [statement('00', 'hexBinary'), '<urn:s> <urn:p> "text" .'];
  const shell = new Shell({ 'a.nq': earlier.join('\n'), file: 'hi' });
  await shell.ok('load db a.nq');
  expect(await shell.fails(1, 'put db urn:s urn:p file')).toMatch(/"text".*--force/);
  expect(await shell.lines('dump db')).toEqual(earlier);
  await shell.ok('put db urn:s urn:p file --force');
  expect(await shell.lines('dump db')).toEqual([statement('aGk=', 'base64Binary')]);
});

test('put refuses a file over the limit, and creates nothing', async () => {
  const shell = new Shell({ file: '' });
  truncateSync(shell.path('file'), 128 * 2 ** 20 + 1);
  expect(await shell.fails(1, 'put db urn:s urn:p file')).toContain('128 MiB');
  expect(existsSync(shell.path('db'))).toBe(false);
});

test('cat looks in every graph, and asks for one if they differ', async () => {
  const shell = new Shell();
  await shell.ok('put db urn:s urn:p - --graph urn:g', { input: 'named' });
  expect((await shell.ok('cat db urn:s urn:p')).stdout).toBe('named');
  await shell.ok('put db urn:s urn:p -', { input: 'plain' });
  expect(await shell.fails(1, 'cat db urn:s urn:p')).toMatch(/several.*--graph/);
  expect((await shell.ok('cat db urn:s urn:p --graph default')).stdout).toBe('plain');
});

test('cat reads wrapped base64 and hexadecimal, and takes equal bytes as one value', async () => {
  const input = [statement('/wD+\\n gA==', 'base64Binary'), statement('ff00FE80', 'hexBinary')].join('\n');
  const { bytes } = await new Shell().ok('cat - urn:s urn:p', { input });
  expect([...bytes]).toEqual([0xff, 0, 0xfe, 0x80]);
});

test.each([
  ['', 'no value'],
  ['<urn:s> <urn:p> "aGk=" .', 'not bytes'],
  [statement('aGk=aGk=', 'base64Binary'), 'not bytes'],
])('cat of %j writes nothing, and says "%s"', async (input, reason) => {
  expect(await new Shell().fails(1, 'cat - urn:s urn:p', { input })).toContain(reason);
});
