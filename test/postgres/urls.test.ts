import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import fc from 'fast-check';
import pg from 'pg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parseAddress } from '../../src/backend/postgres/address.ts';
import { holds } from '../support.ts';
import { refusalOf } from './support.ts';

test.each([
  ['postgresql://u:p@a.example/db', 'u@a.example:5432/db'],
  ['postgres://u@a:1,b:2,[::1]/db', 'u@a:1,b:2,[::1]:5432/db'],
  ['postgres://u@/db?host=a,b&port=7', 'u@a:7,b:7/db'],
  ['postgres://u@%2Frun%2Fpostgresql/db', 'u@/run/postgresql:5432/db'],
  [
    'postgres://u:p@/db?host=/cloudsql/project:region:instance',
    'u@/cloudsql/project:region:instance:5432/db',
  ],
  ['postgres://u%40server:p@ss@a/my%20db%2F1', 'u@server@a:5432/my db/1'],
  ['postgres://a?user=u@server&dbname=db', 'u@server@a:5432/db'],
  ['postgres://u@?hostaddr=127.0.0.1', 'u@127.0.0.1:5432/u'],
  ['postgres://u@a/db?sslmode=require&channel_binding=require&options=endpoint%3Dep-1', 'u@a:5432/db'],
  ['postgres://u.ref@a:6543/db?sslmode=require&supa=base-pooler.x&pgbouncer=true', 'u.ref@a:6543/db'],
  ['postgres://u@a/db?connection_limit=1&pool_timeout=0&connect_timeout=15&sslaccept=strict', 'u@a:5432/db'],
  ['postgres://u@a/db?sslmode=verify-full&sslrootcert=system&sslnegotiation=direct\n', 'u@a:5432/db'],
  ['postgres://u@a/db?keepalives=1&keepalives_idle=30&keepalives_count=5&gssencmode=disable&', 'u@a:5432/db'],
])('%j is a place', (url, place) => {
  expect(parseAddress(url).location).toBe(`postgres://${place}?schema=quadrat`);
});

test('the parts of a URL are what pg takes them for', async () => {
  const part = fc.string({ unit: 'grapheme', minLength: 1 }).filter((text) => !text.includes('\0'));
  await holds(
    fc.property(
      part,
      part,
      fc.stringMatching(/^[a-z_][\w -]{0,9}$/),
      part,
      (user, password, database, options) => {
        const [u, p, d] = [user, password, database].map(encodeURIComponent);
        const url = `postgres://${u}:${p}@a.example:7/${d}?${new URLSearchParams({ options })}`;
        const theirs = new pg.Client(url);
        const { startup, login, hosts } = parseAddress(url);
        expect([startup.user, login.password(), startup.database, startup.options, hosts[0].port]).toEqual([
          theirs.user,
          theirs.password,
          theirs.database,
          options,
          theirs.port,
        ]);
      },
    ),
  );
  expect(parseAddress('postgres://u:100%sure @a/db').login.password()).toBe('100%sure ');
});

test.each([
  ['?shema=films', 'INVALID_ARGUMENT', 'unknown parameter, shema'],
  ['?password=x&sorrel', 'INVALID_ARGUMENT', 'unknown parameter in place 2'],
  ['?ssl=sorrel', 'INVALID_ARGUMENT', 'as its ssl one of'],
  ['?sslmode=required', 'INVALID_ARGUMENT', 'as its sslmode one of'],
  ['?channel_binding=yes', 'INVALID_ARGUMENT', 'channel_binding'],
  ['?require_auth=md5,!password', 'INVALID_ARGUMENT', 'require_auth'],
  ['?target_session_attrs=master', 'INVALID_ARGUMENT', 'target_session_attrs'],
  ['?connect_timeout=soon', 'INVALID_ARGUMENT', 'connect_timeout'],
  ['?connection_limit=0', 'INVALID_ARGUMENT', 'from 1 up'],
  ['?statement_timeout=long', 'INVALID_ARGUMENT', 'statement_timeout'],
  ['?port=65536', 'INVALID_ARGUMENT', 'from 1 to 65535'],
  ['?port=1,2', 'INVALID_ARGUMENT', 'one for each host'],
  ['?hostaddr=name', 'INVALID_ARGUMENT', 'IP address'],
  ['?schema=', 'INVALID_ARGUMENT', 'schema'],
  ['?user=a%00b', 'INVALID_ARGUMENT', 'NUL'],
  ['?sslrootcert=/no/such.pem', 'INVALID_ARGUMENT', '/no/such.pem'],
  ['?sslrootcert=package.json', 'INVALID_ARGUMENT', 'PEM'],
  ['?sslkey=-----BEGIN%20PRIVATE%20KEY-----sorrel', 'INVALID_ARGUMENT', 'not its content'],
  ['?sslnegotiation=direct&sslmode=prefer', 'INVALID_ARGUMENT', 'require or stronger'],
  ['?ssl_min_protocol_version=TLSv1.3&ssl_max_protocol_version=TLSv1.2', 'INVALID_ARGUMENT', 'no lower'],
  ['&password=sorrel', 'INVALID_ARGUMENT', 'within a name'],
  ['?user=u;password=sorrel', 'INVALID_ARGUMENT', 'within a name'],
  ['?sslcertmode=require', 'INVALID_ARGUMENT', 'sslcertmode'],
  ['?gssencmode=require', 'UNSUPPORTED', 'GSSAPI'],
  ['?service=films', 'UNSUPPORTED', 'service'],
  ['?requirepeer=postgres', 'UNSUPPORTED', 'requirepeer'],
])('the parameters %s are refused by name', async (query, code, words) => {
  expect(await refusalOf(`postgres://u:sorrel@127.0.0.1:1/db${query}`)).toMatchObject({
    code,
    message: expect.stringContaining(words),
  });
});

test.each([
  'sorrel/x',
  '12/sorrel',
  '1?sorrel',
  '1?sorrel=x',
  '1#sorrel',
  'x?sorrel=1',
  'a@sorrel/x',
  'a@sorrel#x',
])('the password %s, which needed encoding, is not shown', async (password) => {
  expect((await refusalOf(`postgres://u:${password}@127.0.0.1:1/db`)).code).toBe('INVALID_ARGUMENT');
});

test.each([
  '"postgres://u:sorrel@127.0.0.1:1/db"',
  "psql 'postgresql://u:sorrel@127.0.0.1:1/db'",
  'DATABASE_URL=postgres://u:sorrel@127.0.0.1:1/db',
  'host=127.0.0.1 port=1 password=sorrel',
  'Server=127.0.0.1;Port=1;Password=sorrel;',
  'postgres://u%3Asorrel@127.0.0.1:1/db',
  'localhost:1',
])('%s is refused, and makes no folder', async (location) => {
  const before = readdirSync('.');
  expect((await refusalOf(location)).code).toBe('INVALID_ARGUMENT');
  expect(readdirSync('.')).toEqual(before);
});

test('a URL has a limit on its length and its hosts', async () => {
  expect((await refusalOf(`postgres://u@127.0.0.1:1/${'x'.repeat(70_000)}`)).message).toContain(
    'longer than',
  );
  expect((await refusalOf(`postgres://u@${'127.0.0.1:1,'.repeat(64)}/db`)).message).toContain('64 hosts');
});

test('a variable that cannot be used is named', async () => {
  vi.stubEnv('PGSSLMODE', 'always');
  onTestFinished(() => void vi.unstubAllEnvs());
  expect((await refusalOf('postgres://u:sorrel@127.0.0.1:1/db')).message).toContain('The variable PGSSLMODE');
});

const message = (type: string, ...body: number[]) =>
  Buffer.from([type.charCodeAt(0), 0, 0, 0, body.length + 4, ...body]);

test.each([
  ['a web server', 'prefer', Buffer.from('HTTP/1.1 400 Bad Request\r\n\r\n'), 'not PostgreSQL'],
  ['one that sends more than its yes to TLS', 'require', Buffer.from('Sx'), 'not PostgreSQL'],
  ['one that asks for Kerberos', 'disable', message('R', 0, 0, 0, 7), 'not understood'],
  ['one that sends rows unasked', 'disable', message('D', 0, 0), 'unexpected'],
  ['one that hangs up', 'prefer', undefined, 'closed the connection'],
  ['one that says nothing', 'prefer', Buffer.of(), 'did not answer in time'],
])('%s gives an error, and does not end the process', async (_, mode, answer, words) => {
  const server = createServer((socket) =>
    socket.on('error', () => {}).once('data', () => (answer ? socket.write(answer) : socket.end())),
  ).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  expect(
    await refusalOf(`postgres://u:sorrel@127.0.0.1:${port}/db?sslmode=${mode}&connect_timeout=1`),
  ).toMatchObject({
    code: 'IO',
    message: expect.stringContaining(words),
  });
});
