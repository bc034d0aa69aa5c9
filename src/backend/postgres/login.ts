/** The password, and the ways in which a server may ask for it. */
import type pg from 'pg';
import { requireNodeModule } from '../../platform.ts';
import { Unfit } from './faults.ts';
import type { Parameters } from './parameters.ts';

/** The methods that `pg` has, by the event with which a server starts each. */
const METHODS = {
  authenticationCleartextPassword: 'password',
  authenticationMD5Password: 'md5',
  authenticationSASL: 'scram-sha-256',
} as const;

const METHOD_NAMES = [...Object.values(METHODS), 'none', 'gss', 'sspi', 'oauth'];

export interface Login {
  /** A function, so that no log or inspection shows it. */
  readonly password: () => string | undefined;
  readonly passwordFile: string | undefined;
  /** Those that `require_auth` allows. */
  readonly methods: readonly string[];
  readonly channelBinding: 'disable' | 'prefer' | 'require' | undefined;
}

/** A file where libpq looks for it by default. */
export function homeFile(unixPath: string, windowsName: string): string {
  const { join } = requireNodeModule('node:path');
  const { APPDATA = '', HOME = '/' } = process.env;
  return process.platform === 'win32' ? join(APPDATA, 'postgresql', windowsName) : join(HOME, unixPath);
}

function methodsOf(parameters: Parameters): readonly string[] {
  const items = parameters.get('require_auth')?.split(',');
  if (!items) return METHOD_NAMES;
  const isNegated = items[0].startsWith('!');
  const names = items.map((item) => (isNegated ? /^!(.*)/.exec(item)?.[1] : item));
  if (names.some((name) => !METHOD_NAMES.includes(name ?? '')))
    throw parameters.invalid('require_auth', `a list of ${METHOD_NAMES.join(', ')}, all or none after a !`);
  return METHOD_NAMES.filter((name) => names.includes(name) !== isNegated);
}

export function loginOf(parameters: Parameters): Login {
  const password = parameters.get('password');
  return {
    password: () => password,
    passwordFile: parameters.get('passfile'),
    methods: methodsOf(parameters),
    channelBinding: parameters.choice('channel_binding', ['disable', 'prefer', 'require']),
  };
}

const FIELD = String.raw`((?:\\.|[^\\:])*)`;
const PASSWORD_LINE = new RegExp(`^${FIELD}:${FIELD}:${FIELD}:${FIELD}:(.*)$`);

/** `wanted` is the host, port, database and user. As in libpq, a file that others may read is not used. */
async function storedPassword(path: string, wanted: readonly string[]): Promise<string | undefined> {
  const fs = requireNodeModule('node:fs/promises');
  const stats = await fs.stat(path).catch(() => undefined);
  if (!stats?.isFile()) return undefined;
  if (process.platform !== 'win32' && (stats.mode & 0o077) !== 0)
    throw new Unfit(
      `the server asks for a password, and others may read the password file. Run chmod 600 ${path}`,
    );
  const plain = (field: string): string => field.replace(/\\(.)/g, '$1');
  for (const line of (await fs.readFile(path, 'utf8')).split(/\r?\n/)) {
    const [, ...fields] = PASSWORD_LINE.exec(line) ?? [];
    if (fields.length > 0 && wanted.every((value, at) => fields[at] === '*' || plain(fields[at]) === value))
      return plain(fields[4]);
  }
  return undefined;
}

export async function passwordFor(login: Login, wanted: readonly string[]): Promise<string> {
  const file = login.passwordFile ?? homeFile('.pgpass', 'pgpass.conf');
  const password = login.password() ?? (await storedPassword(file, wanted));
  if (password) return password;
  throw new Unfit('the server asks for a password. Put it in the URL, in PGPASSWORD or in ~/.pgpass');
}

/**
 * Holds a server to `require_auth` and `channel_binding`, by cutting it off before the password is used. The
 * result is called once the client has connected, and tells whether the login was bound to the TLS channel.
 */
export function watchLogin({ connection }: pg.Client, login: Login, canBind: boolean): () => boolean {
  let [method, isBound, isProven]: [string, boolean, boolean] = ['none', false, false];
  const faultOf = (): Unfit | undefined => {
    const asked = method === 'none' ? 'asks for no password' : `asks for the method ${method}`;
    if (!login.methods.includes(method))
      return new Unfit(`the server ${asked}, which require_auth does not allow`);
    if (login.channelBinding !== 'require' || isBound) return undefined;
    const reason = canBind ? `the server ${asked}, without binding` : 'the connection has no TLS';
    return new Unfit(`channel_binding=require cannot be met, as ${reason}`);
  };
  for (const [event, name] of Object.entries(METHODS)) {
    connection.prependListener(event, ({ mechanisms }: { mechanisms?: string[] }) => {
      [method, isProven] = [name, false];
      isBound = canBind && mechanisms?.includes('SCRAM-SHA-256-PLUS') === true;
      const fault = faultOf();
      if (!fault) return;
      connection.emit('error', fault);
      connection.stream.destroy();
    });
  }
  connection.on('authenticationSASLFinal', () => {
    isProven = true;
  });
  return () => {
    if (method === 'scram-sha-256' && !isProven)
      throw new Unfit('the server did not prove that it knows the password');
    const fault = faultOf();
    if (fault) throw fault;
    return isBound;
  };
}
