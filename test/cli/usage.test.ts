import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Shell } from './support.ts';

const COMMANDS = [
  'load',
  'dump',
  'query',
  'update',
  'repl',
  'serve',
  'match',
  'search',
  'index',
  'put',
  'cat',
  'stats',
  'convert',
  'keys',
  'check',
  'compact',
  'backup',
  'history',
  'log',
  'diff',
  'tag',
  'restore',
];

test('--version gives the version of the package', async () => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  expect(await new Shell().lines('--version')).toEqual([version]);
});

test('--help lists every command, and no command at all is wrong usage', async () => {
  const shell = new Shell();
  const { stdout } = await shell.ok('--help');
  for (const command of COMMANDS) expect(stdout).toContain(`\n  ${command} `);
  expect(await shell.fails(2, [])).toContain('Usage: quadrat');
});

test.each(COMMANDS)('the help of %s has examples, and fits 80 columns', async (command) => {
  const { stdout } = await new Shell().ok(`${command} --help`);
  expect(stdout).toContain(`Examples:\n  quadrat ${command} `);
  expect(stdout).not.toMatch(/.{81}/);
});

test.each([
  ['laod db a.nq', 'Did you mean load?'],
  ['load db', "missing required argument 'file'"],
  ['load - a.nq', 'folder or URL of a store'],
  ['load db - -', 'only once'],
  ['load db a.nq --format xls', 'nquads'],
  ['load db a.nq --base /relative', 'scheme'],
  ['load db a.nq --graph june', 'the word default'],
  ['dump a.nq extra', 'too many arguments'],
  ['match a.nq --subject "text"', 'an IRI or a blank node'],
  ['match a.nq --object daisy', 'with its quotes'],
  ['match a.nq --object "daisy', 'closing quote'],
  ['put db urn:s _:p a.nq', 'must be an IRI'],
  ['query a.nq ASK{} -f a.nq', 'not both'],
  ['history db --keep 0', 'a number of versions from 1'],
  ['history db --keep 3months', 'such as 12h or 30d'],
  ['log db --limit -1', 'whole number'],
  ['tag db --delete', 'need a name'],
  ['tag db a --delete --at 1', 'cannot be used with'],
  ['diff db 1 --json', 'needs --stat'],
  ['backup db copy --history --at 1', 'cannot be used with'],
  ['cat db urn:s urn:p --start 2 --end 1', 'not be after'],
  ['search db', 'give words, --vector or --like'],
  ['search db tea --vector [1]', 'only one of them'],
  ['search db tea --exact', 'not for words'],
  ['search db --like urn:a --any', 'are for words'],
  ['search db --vector [1,', 'is not JSON'],
  ['search db --vector [1,"2"]', 'Place 1'],
  ['search db --vector 1,2', 'a JSON array'],
  ['search db tea --language english', 'a language tag'],
  ['search db tea -black --limt 5', 'Did you mean --limit?'],
  ['search db tea -limit 5', 'write --limit'],
  ['search db tea -V', 'tea -- -V'],
  ['search a.nq --vector [1]', 'Load it into a store'],
  ['index db --text a --drop b', 'only one of'],
  ['index db --text a --dimensions 3', '--dimensions does not go with --text'],
  ['index db --text a --at 1', '--at does not go with --text'],
  ['index db --predicate urn:p', 'is for a change'],
  ['index db --vectors v --predicate urn:p', 'needs one --predicate, and --dimensions'],
  ['index db --vectors v --metric manhattan', 'cosine, dot, euclidean'],
  ['query -', 'standard input holds the data'],
  ['update db fix.ru', '-f fix.ru'],
  ['serve db --port 70000', 'from 0 to 65535'],
  ['serve db --cors app.example.org', 'a scheme and a host'],
  ['serve db --allow-host db.example.org:80', 'without a port'],
])('quadrat %s is wrong usage, and creates nothing', async (line, reason) => {
  const shell = new Shell({ 'a.nq': '' });
  expect(await shell.fails(2, line)).toContain(reason);
  expect(readdirSync(shell.folder)).toEqual(['a.nq']);
});

test.each([
  'dump db',
  'match db',
  'search db tea',
  'search db --vector b.json',
  'index db',
  'index db --drop a',
  'index db --text a/b',
  'index a.nq --text a',
  'cat db urn:s urn:p',
  'stats db',
  'history db',
  'log db',
  'diff db 1',
  'tag db june',
  'restore db 1',
  'log a.nq',
  'dump a.nq --at 1',
  'repl db --at 1',
  'query db ASK{}',
  'update db -f b.ru',
  'repl b.nq',
  'serve b.nq',
  'serve db --read-only',
  'load db a.nq b.nq',
  'put db urn:s urn:p b',
])('quadrat %s fails on what is missing, and creates nothing', async (line) => {
  const shell = new Shell({ 'a.nq': '' });
  expect(await shell.fails(1, line)).toMatch(/^quadrat: .+\n$/);
  expect(readdirSync(shell.folder)).toEqual(['a.nq']);
});

test('a folder that holds other files is refused as a store, untouched', async () => {
  const shell = new Shell({ 'a.nq': '' });
  await shell.fails(1, 'load . a.nq');
  expect(readdirSync(shell.folder)).toEqual(['a.nq']);
});

test('a file is refused as a store to write to, and a folder as a file to read', async () => {
  const shell = new Shell({ 'a.nq': '# kept\n' });
  await shell.fails(1, 'load a.nq a.nq');
  expect(readFileSync(shell.path('a.nq'), 'utf8')).toBe('# kept\n');
  expect(await shell.fails(1, 'put db urn:s urn:p .')).toContain('is a folder');
});
