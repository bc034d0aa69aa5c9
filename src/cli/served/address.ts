/** The URL of a running server, in place of a store. */
import { messageOf, QuadratError } from '../../errors.ts';
import { checkToken } from '../../server/options.ts';

export interface Address {
  /** The URL for messages, which has no password. */
  readonly name: string;
  /** What the routes may lie below, the likelier first. Each ends in `/`. */
  readonly roots: readonly URL[];
  /** The value of the header. */
  readonly authorization: string | undefined;
}

/** Also true of a URL with a slip in it, which must not become a folder named after its password. */
export function isServerUrl(location: string): boolean {
  return /^\s*https?:/i.test(location);
}

function badUrl(problem: string): QuadratError {
  return new QuadratError('INVALID_ARGUMENT', `The server's URL ${problem}.`);
}

/** The token in `QUADRAT_TOKEN`, if that is set. */
export function tokenOfEnvironment(): string | undefined {
  try {
    return checkToken(process.env.QUADRAT_TOKEN);
  } catch (error) {
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `QUADRAT_TOKEN is set, but cannot be used. ${messageOf(error)}`,
    );
  }
}

function authorizationOf({ username, password }: URL): string | undefined {
  const token = tokenOfEnvironment();
  if (token !== undefined) return `Bearer ${token}`;
  if (!username && !password) return undefined;
  try {
    return `Basic ${Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64')}`;
  } catch {
    throw badUrl('has a % in its password that starts no escape. Write it as %25, or use QUADRAT_TOKEN');
  }
}

/** No refusal quotes the text, any part of which may be a password. */
export function parseAddress(location: string): Address {
  const url = /^https?:\/\/[^/\\]/i.test(location) ? URL.parse(location) : null;
  // A slash in a password ends the host early, and the rest of the password would be sent there as a path.
  if (url ? `${url.pathname}${url.search}${url.hash}`.includes('@') : location.includes('@'))
    throw badUrl('is not valid, or has a password that is not percent-encoded. Give that in QUADRAT_TOKEN');
  if (!url || url.port === '0') throw badUrl('is not valid. Write it like http://127.0.0.1:7823');
  if (url.search || url.hash) throw badUrl('must end before its ? or #. A token goes in QUADRAT_TOKEN');
  const name = url.origin + url.pathname.replace(/\/+$/, '');
  const roots = new Set([url.origin + name.slice(url.origin.length).replace(/\/sparql$/, ''), name]);
  return { name, roots: [...roots].map((root) => new URL(`${root}/`)), authorization: authorizationOf(url) };
}
