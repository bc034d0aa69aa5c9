import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { findPeer, runPeer } from '../peers/peer.ts';
import { failureOf } from '../support.ts';
import { Relay } from './proxy.ts';
import { PASSWORD, PostgresServer } from './server.ts';
import { refusalOf, withStore } from './support.ts';

const OPENSSL = { name: 'OpenSSL', commands: ['openssl'], probe: ['version'] };

const folder = mkdtempSync(join(tmpdir(), 'quadrat-tls-'));
const file = (name: string) => join(folder, name);

/** Each role is named after the way in which it must connect. */
const ACCESS = `
  local all all trust
  hostssl all tls_only 127.0.0.1/32 scram-sha-256
  hostnossl all plain_only 127.0.0.1/32 scram-sha-256
  hostssl all by_certificate 127.0.0.1/32 cert
  host all in_clear 127.0.0.1/32 password
  host all trusted 127.0.0.1/32 trust
  host all postgres 127.0.0.1/32 scram-sha-256
`;

/** `named` has a certificate for localhost from the authority `ca`, `selfSigned` one of its own, and `plain` none. */
const servers = {} as Record<'named' | 'selfSigned' | 'plain', PostgresServer>;
let setUp: Promise<void> | undefined;

function makeCertificates(openssl: string): void {
  const issue = (name: string, subject: string, ...rest: string[]) =>
    runPeer(openssl, [
      ...'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2'.split(' '),
      ...['-subj', `/CN=${subject}`, '-keyout', file(`${name}.key`), '-out', file(`${name}.crt`), ...rest],
    ]);
  const byCa = ['-CA', file('ca.crt'), '-CAkey', file('ca.key'), '-addext', 'basicConstraints=CA:FALSE'];
  issue('ca', 'Authority');
  issue('other', 'Another authority');
  issue('selfSigned', '127.0.0.1');
  issue('named', 'localhost', ...byCa, '-addext', 'subjectAltName=DNS:localhost');
  issue('client', 'by_certificate', ...byCa);
  runPeer(openssl, [
    'pkey',
    '-in',
    file('client.key'),
    '-aes128',
    '-passout',
    'pass:sorrel',
    '-out',
    file('locked.key'),
  ]);
  writeFileSync(file('index'), '');
  writeFileSync(
    file('ca.cnf'),
    `[ca]\ndefault_ca=own\n[own]\ndatabase=${file('index')}\ndefault_md=sha256\ndefault_crl_days=2\n`,
  );
  const authority = ['ca', '-config', file('ca.cnf'), '-cert', file('ca.crt'), '-keyfile', file('ca.key')];
  runPeer(openssl, [...authority, '-gencrl', '-out', file('empty.crl')]);
  runPeer(openssl, [...authority, '-revoke', file('named.crt')]);
  runPeer(openssl, [...authority, '-gencrl', '-out', file('revoked.crl')]);
}

async function startServer(name: keyof typeof servers): Promise<void> {
  const server = await PostgresServer.create();
  servers[name] = server;
  for (const role of ['tls_only', 'plain_only', 'by_certificate', 'in_clear', 'trusted'])
    await server.sql(`CREATE ROLE ${role} LOGIN SUPERUSER PASSWORD '${PASSWORD}'`);
  server.put('pg_hba.conf', ACCESS);
  if (name !== 'plain') {
    for (const kind of ['crt', 'key'])
      server.put(`server.${kind}`, readFileSync(file(`${name}.${kind}`), 'utf8'));
    server.put('ca.crt', readFileSync(file('ca.crt'), 'utf8'));
    server.put('postgresql.auto.conf', `ssl = on\nssl_ca_file = 'ca.crt'\n`);
  }
  await server.stop('fast');
  await server.start();
}

beforeEach((context) => {
  const openssl = findPeer(context, OPENSSL);
  vi.stubEnv('HOME', folder);
  vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  setUp ??= (async () => {
    makeCertificates(openssl);
    await Promise.all((['named', 'selfSigned', 'plain'] as const).map(startServer));
  })();
  return setUp;
});

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

afterAll(async () => {
  await Promise.all(Object.values(servers).map((server) => server.remove()));
  rmSync(folder, { recursive: true });
});

let connections = 0;

/** `who` is `user@host`. A name that ends in `.crt`, `.key` or `.crl` is one of the files above. */
function urlOf(port: number, who: string, query: string): string {
  const parameters = query.replace(/\w+\.(?:crt|key|crl)\b/g, file);
  return `postgres://${who.replace('@', `:${PASSWORD}@`)}:${port}/postgres?${parameters}`;
}

/** How the server sees the connection. */
async function wayOf(name: keyof typeof servers, who: string, query: string): Promise<string> {
  const application = `test${connections++}`;
  return withStore(`${urlOf(servers[name].port, who, query)}&application_name=${application}`, async () => {
    const [{ ssl }] = await servers[name].sql(
      `SELECT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name = '${application}'`,
    );
    return ssl ? 'tls' : 'plain';
  });
}

const [BY_NAME, BY_ADDRESS] = ['postgres@localhost', 'postgres@127.0.0.1'];

test.each([
  ['plain', BY_ADDRESS, '', 'plain'],
  ['plain', BY_ADDRESS, 'sslmode=prefer', 'plain'],
  ['plain', BY_ADDRESS, 'sslmode=allow', 'plain'],
  ['selfSigned', BY_ADDRESS, '', 'tls'],
  ['selfSigned', BY_ADDRESS, 'sslmode=disable&sslrootcert=missing.crt', 'plain'],
  ['selfSigned', BY_ADDRESS, 'sslmode=allow', 'plain'],
  ['selfSigned', 'tls_only@127.0.0.1', 'sslmode=allow', 'tls'],
  ['selfSigned', BY_ADDRESS, 'sslmode=prefer', 'tls'],
  ['selfSigned', 'plain_only@127.0.0.1', 'sslmode=prefer', 'plain'],
  ['selfSigned', BY_ADDRESS, 'sslmode=require', 'tls'],
  ['selfSigned', BY_ADDRESS, 'sslmode=no-verify', 'tls'],
  ['selfSigned', BY_ADDRESS, 'ssl=false', 'plain'],
  ['selfSigned', BY_ADDRESS, 'ssl=require', 'tls'],
  ['selfSigned', BY_ADDRESS, 'sslmode=verify-full&sslrootcert=selfSigned.crt', 'tls'],
  ['selfSigned', BY_ADDRESS, 'sslmode=require&channel_binding=require', 'tls'],
  ['selfSigned', BY_ADDRESS, 'sslmode=require&sslnegotiation=direct', 'tls'],
  ['selfSigned', BY_ADDRESS, 'require_auth=scram-sha-256', 'tls'],
  ['named', BY_NAME, 'sslmode=verify-full&sslrootcert=ca.crt', 'tls'],
  ['named', BY_NAME, 'sslmode=verify-full&sslrootcert=ca.crt&sslcrl=empty.crl&hostaddr=127.0.0.1', 'tls'],
  ['named', BY_NAME, 'sslcert=ca.crt&sslaccept=strict', 'tls'],
  ['named', BY_ADDRESS, 'sslmode=verify-ca&sslrootcert=ca.crt', 'tls'],
  ['named', BY_ADDRESS, 'sslmode=require&sslrootcert=ca.crt', 'tls'],
  ['named', 'by_certificate@localhost', 'sslmode=require&sslcert=client.crt&sslkey=client.key', 'tls'],
  ['named', 'by_certificate@localhost', 'sslcert=client.crt&sslkey=locked.key&sslpassword=sorrel', 'tls'],
] as const)('the %s server takes %s with "%s" over %s', async (name, who, query, way) => {
  expect(await wayOf(name, who, query)).toBe(way);
});

test.each([
  ['plain', BY_ADDRESS, 'sslmode=require', 'does not offer'],
  ['plain', BY_ADDRESS, 'ssl=require', 'does not offer'],
  ['plain', BY_ADDRESS, 'sslrootcert=ca.crt', 'does not offer'],
  ['plain', BY_ADDRESS, 'channel_binding=require', 'no TLS'],
  ['selfSigned', 'tls_only@127.0.0.1', 'sslmode=disable', 'no encryption'],
  ['selfSigned', BY_ADDRESS, 'ssl=true', 'not trusted'],
  ['selfSigned', BY_ADDRESS, 'sslmode=verify-full', 'sslrootcert=FILE'],
  ['selfSigned', BY_ADDRESS, 'sslmode=verify-ca', 'not trusted'],
  ['selfSigned', BY_ADDRESS, 'sslmode=require&sslaccept=strict', 'not trusted'],
  ['selfSigned', BY_ADDRESS, 'sslrootcert=system', 'not trusted'],
  ['selfSigned', BY_ADDRESS, 'sslmode=require&sslrootcert=ca.crt', 'not trusted'],
  ['selfSigned', BY_ADDRESS, 'sslmode=prefer&sslrootcert=ca.crt', 'not trusted'],
  ['selfSigned', 'in_clear@127.0.0.1', 'channel_binding=require', 'without binding'],
  ['selfSigned', 'trusted@127.0.0.1', 'channel_binding=require', 'no password'],
  ['selfSigned', 'in_clear@127.0.0.1', 'require_auth=!password', 'require_auth'],
  ['selfSigned', 'trusted@127.0.0.1', 'require_auth=scram-sha-256', 'require_auth'],
  ['named', BY_ADDRESS, 'sslmode=verify-full&sslrootcert=ca.crt', 'another name'],
  ['named', BY_NAME, 'sslmode=require&sslcert=other.crt', 'not trusted'],
  ['named', BY_NAME, 'sslmode=verify-ca&sslrootcert=other.crt', 'not trusted'],
  ['named', BY_NAME, 'sslmode=verify-full&sslrootcert=ca.crt&sslcrl=revoked.crl', 'REVOKED'],
  ['named', 'by_certificate@localhost', 'sslmode=require', 'client certificate'],
  [
    'named',
    'by_certificate@localhost',
    'sslcert=client.crt&sslkey=locked.key&sslpassword=sorrel2',
    'sslpassword',
  ],
] as const)('the %s server and %s with "%s" are refused', async (name, who, query, words) => {
  expect((await refusalOf(urlOf(servers[name].port, who, query))).message).toContain(words);
});

async function relayed(name: keyof typeof servers): Promise<{ relay: Relay; port: number }> {
  const relay = new Relay(servers[name].port);
  onTestFinished(() => relay.close());
  return { relay, port: await relay.listen() };
}

test('a password is not sent by a method that the URL rules out', async () => {
  const { relay, port } = await relayed('plain');
  const sent: Buffer[] = [];
  relay.judge = (message) => {
    sent.push(message);
    return 'pass';
  };
  for (const query of ['require_auth=scram-sha-256', 'channel_binding=require'])
    await refusalOf(urlOf(port, 'in_clear@127.0.0.1', query));
  expect(Buffer.concat(sent).includes(PASSWORD)).toBe(false);
  await withStore(urlOf(port, 'in_clear@127.0.0.1', ''), async () => {});
  expect(Buffer.concat(sent).includes(PASSWORD)).toBe(true);
});

test("sslrootcert=system trusts the system's authorities, and the variables supply what the URL leaves out", async () => {
  vi.stubEnv('SSL_CERT_FILE', file('ca.crt'));
  expect(await wayOf('named', BY_NAME, 'sslrootcert=system')).toBe('tls');
  vi.stubEnv('PGSSLMODE', 'verify-ca');
  vi.stubEnv('PGSSLROOTCERT', file('ca.crt'));
  expect(await wayOf('named', BY_ADDRESS, '')).toBe('tls');
  expect((await refusalOf(urlOf(servers.selfSigned.port, BY_ADDRESS, ''))).message).toContain('not trusted');
});

test('a host that was verified is not later taken for less', async () => {
  const { relay, port } = await relayed('named');
  await withStore(urlOf(port, BY_NAME, 'sslmode=prefer&sslrootcert=ca.crt'), async (store) => {
    relay.target = servers.plain.port;
    relay.cut();
    expect((await failureOf(store.count())).message).toContain('was verified before');
  });
});

test('require warns, once, of a server that neither its certificate nor channel binding has verified', async () => {
  const { port } = await relayed('selfSigned');
  const connect = (who: string, query: string) => withStore(urlOf(port, who, query), async () => {});
  await connect(BY_ADDRESS, 'sslmode=require');
  await connect('in_clear@127.0.0.1', 'sslmode=no-verify');
  expect(process.emitWarning).not.toHaveBeenCalled();
  await connect('in_clear@127.0.0.1', 'sslmode=require');
  await connect('in_clear@127.0.0.1', 'sslmode=require');
  expect(process.emitWarning).toHaveBeenCalledExactlyOnceWith(
    expect.stringContaining('not verified'),
    'QuadratWarning',
  );
});

test('a refusal over TLS, on a second try too, does not end the process', async () => {
  const url = urlOf(servers.selfSigned.port, 'tls_only@127.0.0.1', 'sslmode=allow').replace(
    PASSWORD,
    'sorrel',
  );
  for (let round = 0; round < 10; round++)
    expect((await refusalOf(url)).message).toContain('authentication failed');
  expect((await refusalOf(`${url}&require_auth=md5`)).message).toContain('require_auth');
  expect(await wayOf('selfSigned', 'tls_only@127.0.0.1', 'sslmode=allow')).toBe('tls');
});

test('a Unix socket needs no TLS, whatever the mode', async () => {
  const { folder, port } = servers.plain;
  const url = `postgres://postgres@/postgres?host=${folder}&port=${port}&sslmode=require`;
  expect(await withStore(url, (store) => store.count())).toBe(0);
});

test('the password comes from a password file that only its owner may read', async () => {
  const url = `postgres://postgres@127.0.0.1:${servers.plain.port}/postgres`;
  const lines = `# Others first\r\nelsewhere:*:*:*:wrong\r\n127.0.0.1:*:postgres:postgres:${PASSWORD}\r\n`;
  writeFileSync(file('.pgpass'), lines, { mode: 0o600 });
  writeFileSync(file('open.pgpass'), lines, { mode: 0o644 });
  onTestFinished(() => rmSync(file('.pgpass')));
  expect(await withStore(url, (store) => store.count())).toBe(0);
  expect((await refusalOf(`${url}?passfile=${file('open.pgpass')}`)).message).toContain('chmod 600');
});
