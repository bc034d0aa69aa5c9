import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { manyQuads, outcomeOf, Shell } from './support.ts';

/** Far more than a pipe holds. */
const LARGE = manyQuads(60_000);

const INTERRUPTED = { code: 1, stderr: 'quadrat: Interrupted. Nothing was changed.\n' };

async function largeStore(): Promise<Shell> {
  const shell = new Shell();
  await shell.ok('load db -', { input: LARGE });
  return shell;
}

/** Resolves once the command is reading its input, which stays open. */
function feed(child: ChildProcessWithoutNullStreams): Promise<unknown> {
  return new Promise((resolve) => child.stdin.write(LARGE, resolve));
}

test('a closed pipe ends a command quietly, and leaves the store sound', async () => {
  const shell = await largeStore();
  await shell.ok('put db urn:s urn:file -', { input: LARGE });
  for (const line of ['dump db', 'match db', 'cat db urn:s urn:file']) {
    const child = shell.start(line);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await outcomeOf(child)).toMatchObject({ code: 0, stderr: '' });
  }
  expect(await shell.lines('match db --count')).toEqual(['60001']);
});

test('a dump waits for a stalled reader with its store locked, and can be interrupted there', async () => {
  const shell = await largeStore();
  const child = shell.start('dump db');
  await once(child.stdout, 'readable');
  expect(await shell.fails(1, 'load db -')).toMatch(/lock|in use/i);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([1, null]);
  await shell.ok('load db -');
});

test.each(['SIGINT', 'SIGTERM'] as const)('%s stops a load, which leaves nothing', async (signal) => {
  const shell = new Shell({ 'a.nq': manyQuads(1) });
  const child = shell.start('load db a.nq -');
  await feed(child);
  child.kill(signal);
  expect(await outcomeOf(child)).toMatchObject(INTERRUPTED);
  expect(readdirSync(shell.folder)).toEqual(['a.nq']);
});

test('an interrupted put does not store the part that it has read', async () => {
  const shell = new Shell();
  await shell.ok('put db urn:s urn:p -', { input: 'earlier' });
  const child = shell.start('put db urn:s urn:p -');
  await feed(child);
  child.kill('SIGINT');
  expect(await outcomeOf(child)).toMatchObject(INTERRUPTED);
  expect((await shell.ok('cat db urn:s urn:p')).stdout).toBe('earlier');
});

test.each([
  ['load', 'new/db', 'good.nq', 'bad.nq'],
  ['update', 'new/db', 'INSERT DATA { GRAPH <urn:g> { <urn:s> <urn:p> 1 } } ; CREATE GRAPH <urn:g>'],
  ['update', 'new/db', 'INSERT DATA {'],
  ['keys', 'set', 'new/db', 'user:/loop', '--link', 'user:/loop'],
  ['backup', 'bad.nq', 'new/db'],
])('a failed %s to a new place leaves nothing there', async (...line) => {
  const shell = new Shell({ 'good.nq': manyQuads(3), 'bad.nq': '<urn:s> <urn:p> .' });
  await shell.fails(1, line);
  expect(readdirSync(shell.folder).sort()).toEqual(['bad.nq', 'good.nq']);
});

test('a first load that is killed leaves no store, and can be repeated', async () => {
  const shell = new Shell();
  const child = shell.start('load db -');
  await feed(child);
  child.kill('SIGKILL');
  await once(child, 'close');
  await shell.fails(1, 'stats db');
  await shell.ok('load db -', { input: manyQuads(2) });
  expect(await shell.lines('match db --count')).toEqual(['2']);
});
