/** What a URL asks of TLS. The modes are libpq's; `ssl=true` and `no-verify` are those of `pg`. */
import type { SecureContext, SecureVersion } from 'node:tls';
import { excerpt, systemCode } from '../../errors.ts';
import { requireNodeModule } from '../../platform.ts';
import { reasonOf } from './faults.ts';
import { homeFile } from './login.ts';
import { invalidUrl, type Parameters } from './parameters.ts';

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'] as const;
const VERSIONS: readonly SecureVersion[] = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'];

/** Where systems keep the authorities that they trust. */
const SYSTEM_ROOTS = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/cert.pem',
];

type Mode = (typeof MODES)[number];

/** How far a server has shown who it is: not at all, by a trusted certificate, or by one for its name. */
export const PROOF = { none: 0, issuer: 1, name: 2 } as const;

export type Proof = (typeof PROOF)[keyof typeof PROOF];

export interface Tls {
  readonly mode: Mode;
  /** The least that a server must show, if the connection has TLS. */
  readonly proof: Proof;
  /**
   * Whether the mode is one that libpq takes to ask for less than `pg` does. The certificate is then checked
   * all the same, and a host that has passed once must pass each time.
   */
  readonly checksIfItCan: boolean;
  readonly isDirect: boolean;
  readonly sendsName: boolean;
  /** Made on first use, since many authorities take a while to read. */
  readonly context: () => SecureContext;
}

type FileParameter = 'sslrootcert' | 'sslcrl' | 'sslcert' | 'sslkey';

function readIfThere(path: string | undefined): string | undefined {
  try {
    return path ? requireNodeModule('node:fs').readFileSync(path, 'utf8') : undefined;
  } catch {
    return undefined;
  }
}

/** As in libpq, a variable may name a file that is not there, unless the mode depends on it. */
function readNamed(parameters: Parameters, name: FileParameter, mode: Mode): string | undefined {
  const path = parameters.get(name);
  if (path === undefined || mode === 'disable') return undefined;
  if (!parameters.inUrl(name) && !mode.startsWith('verify')) return readIfThere(path);
  if (path.includes('-----BEGIN')) throw parameters.invalid(name, "a file's path, not its content");
  let text: string;
  try {
    text = requireNodeModule('node:fs').readFileSync(path, 'utf8');
  } catch (error) {
    throw parameters.invalid(
      name,
      `a file that can be read, which ${excerpt(path, 200)} is not (${systemCode(error)})`,
    );
  }
  if (text.includes('-----BEGIN')) return text;
  throw parameters.invalid(name, `a PEM file, which ${excerpt(path, 200)} is not`);
}

/** The mode that the URL or the variables ask for, in any of its spellings. */
function askedMode(parameters: Parameters): Mode | undefined {
  const ssl = parameters.choice('ssl', ['true', '1', 'false', '0', ...MODES]);
  if (parameters.inUrl('sslmode')) return parameters.choice('sslmode', MODES);
  if (ssl === 'true' || ssl === '1') return 'verify-full';
  if (ssl === 'false' || ssl === '0') return 'disable';
  if (ssl) return ssl;
  const mode = parameters.choice('sslmode', MODES);
  const isImplied =
    (['sslrootcert', 'sslcrl', 'sslcert', 'sslkey', 'sslnegotiation', 'sslaccept'] as const).some((name) => {
      const value = parameters.inUrl(name);
      return value !== undefined && value !== 'postgres';
    }) || parameters.choice('requiressl', ['0', '1']) === '1';
  return isImplied && !mode?.startsWith('verify') ? 'require' : mode;
}

function modeOf(parameters: Parameters): Mode | undefined {
  const mode = askedMode(parameters);
  const accept = parameters.choice('sslaccept', ['strict', 'accept_invalid_certs']);
  if (mode === 'disable') return mode;
  // A certificate from a public authority shows nothing without the name.
  if (accept === 'strict' || (parameters.get('sslrootcert') === 'system' && mode !== 'no-verify'))
    return 'verify-full';
  return accept && mode === 'require' ? 'no-verify' : mode;
}

/** Node's own authorities, and further ones. Giving any replaces those that Node would take from its variable. */
function publicRootsAnd(further: string | undefined): string[] | undefined {
  if (further === undefined) return undefined;
  const extra = readIfThere(process.env.NODE_EXTRA_CA_CERTS);
  return [...requireNodeModule('node:tls').rootCertificates, further, ...(extra ? [extra] : [])];
}

interface ClientFiles {
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
}

interface Trust {
  readonly roots: string[] | undefined;
  readonly proof: Proof;
}

function trustOf(parameters: Parameters, mode: Mode | undefined, client: ClientFiles): Trust {
  if (mode === undefined || mode === 'disable' || mode === 'no-verify')
    return { roots: undefined, proof: PROOF.none };
  if (parameters.get('sslrootcert') === 'system') {
    const file = [process.env.SSL_CERT_FILE, ...SYSTEM_ROOTS].map(readIfThere).find(Boolean);
    return { roots: publicRootsAnd(file), proof: PROOF.name };
  }
  const named = readNamed(parameters, 'sslrootcert', mode);
  if (named) return { roots: [named], proof: mode === 'verify-full' ? PROOF.name : PROOF.issuer };
  // Prisma's URLs name the authority as sslcert. Without a key it can be nothing else.
  const authority = parameters.inUrl('sslcert') && !client.key ? client.cert : undefined;
  const own = authority ?? readIfThere(homeFile('.postgresql/root.crt', 'root.crt'));
  const isChecked = mode === 'require' && (own !== undefined || parameters.get('sslcrl') !== undefined);
  const proof = mode.startsWith('verify') ? PROOF.name : isChecked ? PROOF.issuer : PROOF.none;
  return { roots: publicRootsAnd(own), proof };
}

function clientFiles(parameters: Parameters, mode: Mode): ClientFiles {
  const use = parameters.choice('sslcertmode', ['disable', 'allow']);
  const atHome = (name: string): string | undefined => readIfThere(homeFile(`.postgresql/${name}`, name));
  if (use === 'disable') return {};
  const cert = readNamed(parameters, 'sslcert', mode) ?? atHome('postgresql.crt');
  const key = readNamed(parameters, 'sslkey', mode) ?? atHome('postgresql.key');
  const pair = { cert, key: key ?? (cert?.includes('PRIVATE KEY') ? cert : undefined) };
  const isLocked = pair.key?.includes('ENCRYPTED') && !parameters.get('sslpassword');
  // libpq would ask at the terminal for the passphrase of a key that it has found by itself.
  return cert && !(isLocked && !parameters.get('sslkey')) ? pair : {};
}

/** Node reads only the first list of a text. */
function revocationsOf(parameters: Parameters, mode: Mode): string[] | undefined {
  const text = readNamed(parameters, 'sslcrl', mode);
  if (text === undefined) return undefined;
  const lists = text.match(/-----BEGIN X509 CRL-----[^-]*-----END X509 CRL-----/g);
  if (lists) return [...lists];
  throw parameters.invalid('sslcrl', 'a file of revocation lists');
}

export function tlsOf(parameters: Parameters): Tls {
  const asked = modeOf(parameters);
  const mode = asked ?? 'prefer';
  const isDirect = parameters.choice('sslnegotiation', ['postgres', 'direct']) === 'direct';
  if (isDirect && ['disable', 'allow', 'prefer'].includes(mode))
    throw parameters.invalid('sslmode', 'require or stronger, since sslnegotiation is direct');
  const client = clientFiles(parameters, mode);
  const { roots, proof } = trustOf(parameters, asked, client);
  const options = {
    ...(client.key ? client : {}),
    ca: roots,
    crl: revocationsOf(parameters, mode),
    passphrase: parameters.get('sslpassword'),
    minVersion: parameters.choice('ssl_min_protocol_version', VERSIONS),
    maxVersion: parameters.choice('ssl_max_protocol_version', VERSIONS),
  };
  if (options.minVersion && options.maxVersion && options.minVersion > options.maxVersion)
    throw parameters.invalid(
      'ssl_max_protocol_version',
      'one that is no lower than ssl_min_protocol_version',
    );
  let context: SecureContext | undefined;
  const isAsLibpq = parameters.get('uselibpqcompat') === 'true';
  return {
    mode,
    proof,
    checksIfItCan: !isAsLibpq && (asked === 'prefer' || asked === 'require' || asked === 'verify-ca'),
    isDirect,
    sendsName: parameters.choice('sslsni', ['0', '1']) !== '0',
    context: () => {
      try {
        context ??= requireNodeModule('node:tls').createSecureContext(options);
        return context;
      } catch (error) {
        throw invalidUrl(
          `has an sslcert, sslkey, sslpassword or sslcrl that cannot be used: ${reasonOf(error)}`,
        );
      }
    },
  };
}
