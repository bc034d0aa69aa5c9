import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { keyName, keyTree } from '../../src/keys/index.ts';
import { holds } from '../support.ts';
import { Shell } from './support.ts';

const CERTIFICATE = Buffer.from([0x30, 0x00, 0xff, 0x0a]);

test('keys are set in layers, read, listed and removed', async () => {
  const shell = new Shell({ 'cert.der': CERTIFICATE });
  const output = async (line: string): Promise<string> => (await shell.ok(`keys ${line}`)).stdout;
  await output('set db system:/app/net/port -080 --type int');
  await output('set db user:/app/net/port 080');
  await output('set db user:/app/net/port --meta comment=a=b');
  await output('set db user:/app/cert --file cert.der');
  await output('set db user:/app/alias --link system:/app/net/port');
  await output('set db user:/app/off --null');
  expect(await output('get db /app/net/port')).toBe('080\n');
  expect(await output('get db /app/net/port --meta comment')).toBe('a=b\n');
  expect(await output('get db /app/alias')).toBe('-80\n');
  expect(await output('get db /app/off')).toBe('');
  expect((await shell.ok('keys get db /app/cert')).bytes).toEqual(CERTIFICATE);
  expect(await output('ls db')).toBe('/app\n');
  expect(await output('ls db /app -rl')).toBe(
    'user:/app/alias\t-> system:/app/net/port\nuser:/app/cert\t4 bytes\nuser:/app/net/port\t"080"\nuser:/app/off\t\n',
  );
  expect(await shell.fails(1, 'keys rm db user:/app')).toContain('--recursive');
  expect((await shell.ok('keys rm db user:/app -r')).stderr).toBe('Removed 4 keys.\n');
  expect(await shell.fails(1, 'keys get db /app/cert')).toContain('/app/cert leads to no key');
});

test('a terminal gets no control characters from the keys of a dump', async () => {
  const shell = new Shell({ 'cert.der': CERTIFICATE });
  await shell.ok(['keys', 'set', 'db', 'user:/a\nb', '\x1b[2J', '--graph', 'urn:g']);
  await shell.ok('keys set db user:/cert --file cert.der');
  await shell.ok('dump db -o db.nq');
  expect((await shell.ok('keys ls db.nq --graph urn:g')).stdout).toBe('/a\\u000Ab\n');
  expect((await shell.ok('keys get db.nq /a\nb --graph urn:g', { terminal: true })).stdout).toBe(
    '\\u001B[2J\n',
  );
  expect(await shell.fails(1, 'keys get db /cert', { terminal: true })).toContain('Redirect it');
});

test('every command takes back the names that ls prints', async () => {
  const pieces = [...'\\/.% -\n\t\r\0\x1b\x85\u2028\u202e\ufeff\ufffdé𝄞', 'u000A', '..', 'user:'];
  const anyPart = fc.string({ unit: fc.constantFrom(...pieces), size: 'medium', maxLength: 12 });
  await holds(
    fc.asyncProperty(fc.array(anyPart, { minLength: 3, maxLength: 3 }), async (parts) => {
      const shell = new Shell();
      const store = await open(shell.path('db'));
      await keyTree(store).set(keyName('user:/', ...parts), 'found');
      await store.close();
      const output = async (...words: string[]): Promise<string> =>
        (await shell.ok(['keys', words[0], 'db', ...words.slice(1)])).stdout.slice(0, -1);
      const name = await output('ls', '-r');
      expect(await output('get', name)).toBe('found');
      await output('set', 'dir:/link', '--link', name);
      expect(await output('ls', await output('ls', 'user:/'), '-rl')).toBe(`${name}\t"found"`);
      await output('set', name, 'changed');
      expect(await output('get', '/link')).toBe('changed');
      await output('rm', name);
    }),
    3,
  );
});

test('a name that ls prints for the keys below it is said to be one', async () => {
  const shell = new Shell();
  await shell.ok('keys set db user:/app/port 80');
  expect(await shell.fails(1, 'keys get db /app')).toContain('It has keys below it');
});

test('a command that fails creates no store', async () => {
  const shell = new Shell();
  const cases = [
    [2, 'set db /a 1', 'needs a namespace'],
    [2, 'set db user:/a', 'exactly one'],
    [2, 'set db user:/a 1 --null', 'exactly one'],
    [2, 'set db user:/a 1.5 --type int', '"1.5" is not a valid int'],
    [2, 'set db user:/a 1 --meta comment', 'ITEM=TEXT'],
    [2, 'set db user:/a 1 --graph urn:a --graph urn:b', 'only once'],
    [2, 'get db a', 'must start with /'],
    [1, 'set db user:/a --file missing', 'no file missing'],
    [1, 'rm db user:/a', 'no store'],
  ] as const;
  for (const [code, line, message] of cases)
    expect(await shell.fails(code, `keys ${line}`)).toContain(message);
  expect(existsSync(shell.path('db'))).toBe(false);
});
