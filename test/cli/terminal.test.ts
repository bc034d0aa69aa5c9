import { expect, test } from 'vitest';
import { manyQuads, Shell } from './support.ts';

const terminal = true;

const hexStatement = (bytes: Buffer): string =>
  `<urn:s> <urn:p> "${bytes.toString('hex')}"^^<http://www.w3.org/2001/XMLSchema#hexBinary> .\n`;

test('a load shows a bar on a terminal, and erases it before its message', async () => {
  const shell = new Shell({ 'a.nq': manyQuads(2000) });
  const { stderr } = await shell.ok('load db a.nq', { terminal });
  expect(stderr).toMatch(/\[[#-]{20}\] +\d+% .* a\.nq/);
  expect(stderr).toContain('\r\x1b[KAdded 2,000 quads');
});

test.each(['dump', 'match'])(
  '%s escapes control characters for a terminal, and only there',
  async (command) => {
    const shell = new Shell({ 'a.nq': '<urn:\u009b> <urn:p> "\\u001B\u009b\u202eø" .\n' });
    const escaped = String.raw`<urn:\u009B> <urn:p> "\u001B\u009B\u202Eø" .`;
    expect(await shell.lines(`${command} a.nq`, { terminal })).toEqual([escaped]);
    expect(await shell.lines(`${command} a.nq`)).toEqual(['<urn:\u009b> <urn:p> "\\u001B\u009b\u202eø" .']);
  },
);

test('cat shows plain text on a terminal', async () => {
  const text = 'ø\tone\r\ntwo\n';
  const shell = new Shell({ 'a.nq': hexStatement(Buffer.from(text)) });
  expect((await shell.ok('cat a.nq urn:s urn:p', { terminal })).stdout).toBe(text);
});

test.each(['ff', '1b5b324a', 'c29b', '610d62'])('cat keeps the bytes %s from a terminal', async (hex) => {
  const shell = new Shell({ 'a.nq': hexStatement(Buffer.from(hex, 'hex')) });
  expect(await shell.fails(1, 'cat a.nq urn:s urn:p', { terminal })).toContain('Redirect');
});

test.each([
  'load db missing\x07.nq',
  'load db\x07 good\x07.nq',
  'load db bad.nq',
  'stats db\x07',
  'match db --subject urn:\x07',
  'load --option\x07 db a.nq',
  'command\x07',
])('%j escapes the control character in its message', async (line) => {
  const shell = new Shell({ 'good\x07.nq': manyQuads(1), 'bad.nq': '<urn:\x07> <urn:p> "o" .\n' });
  const { stderr } = await shell.run(line, { terminal });
  expect(stderr).toContain('\\u0007');
  expect(stderr).not.toContain('\x07');
});
