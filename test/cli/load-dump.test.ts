import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Shell } from './support.ts';

const PLAIN = '<urn:s> <urn:p> "007"^^<http://www.w3.org/2001/XMLSchema#short> .';
const NAMED = '<urn:s> <urn:p> <<( <urn:a> <urn:b> "ø"@en--ltr )>> <urn:g> .';

test('files of several formats are loaded, and dumped by another process', async () => {
  const shell = new Shell({ 'a.nq.gz': gzipSync(`${PLAIN}\n${NAMED}\n`), 'b.ttl': '<t> <p> <o> .' });
  const outcome = await shell.ok('load db a.nq.gz b.ttl --base http://t.example/');
  expect(outcome.stdout).toBe('');
  expect(outcome.stderr).toMatch(/^Added 3 quads to db in [\d.]+ s\.\n$/);
  const resolved = '<http://t.example/t> <http://t.example/p> <http://t.example/o> .';
  expect(await shell.lines('dump db')).toEqual([resolved, PLAIN, NAMED]);
  expect((await shell.ok('load db a.nq.gz')).stderr).toContain('Added 0 quads');
});

test('standard input is loaded in the given format, into the given graph', async () => {
  const shell = new Shell();
  await shell.ok('load db - --format turtle --graph urn:g', { input: '@prefix : <urn:> . :s :p :o .' });
  await shell.ok('load db - --graph default', { input: gzipSync(PLAIN) });
  expect(await shell.lines('dump db')).toEqual([PLAIN, '<urn:s> <urn:p> <urn:o> <urn:g> .']);
});

test('an error in one file names its line, and nothing of any file is stored', async () => {
  const bad = `${PLAIN}\n<urn:s> <urn:p> <urn:red barn> .\n`;
  const shell = new Shell({ 'good.nq': NAMED, 'bad.nq': bad });
  await shell.ok('load db -');
  expect(await shell.fails(1, 'load db good.nq bad.nq')).toContain('bad.nq:2');
  expect(await shell.fails(1, 'load db good.nq -', { input: bad })).toContain('standard input:2');
  expect(await shell.lines('dump db')).toEqual([]);
});

test('each file has blank nodes of its own, unless their labels are kept', async () => {
  const shell = new Shell({ 'a.nq': '_:n <urn:p> "a" .\n' });
  await shell.ok('load apart a.nq a.nq');
  await shell.ok('load shared a.nq a.nq --keep-blank-labels');
  expect(await shell.lines('dump apart')).toHaveLength(2);
  expect(await shell.lines('dump shared')).toEqual(['_:n <urn:p> "a" .']);
});

test('dump writes one graph, or a file whose name chooses the format', async () => {
  const shell = new Shell({ 'a.nq': `${PLAIN}\n${NAMED}\n` });
  expect(await shell.lines('dump a.nq --graph default -o -')).toEqual([PLAIN]);
  expect(await shell.lines('dump a.nq -o out.trig.gz')).toEqual([]);
  const input = gunzipSync(readFileSync(shell.path('out.trig.gz')));
  expect(input.toString()).toContain('{');
  expect(await shell.lines('dump - --input-format trig', { input })).toEqual([PLAIN, NAMED]);
});

test('dump fails plainly on a format with no graphs, and on a folder that is missing', async () => {
  const shell = new Shell({ 'a.nq': NAMED });
  await shell.fails(1, 'dump a.nq --format ntriples');
  await shell.fails(1, 'dump a.nq -o missing/out.nq');
});
