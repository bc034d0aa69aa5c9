/** The list of origins that a caller lets Quadrat fetch from. */
import { describeInput, excerpt, QuadratError } from '../errors.ts';

/** The URL parsed, if it is one of http or https. */
export function webUrl(text: string, base?: string): URL | undefined {
  const url = URL.canParse(text, base) ? new URL(text, base) : undefined;
  return url?.protocol === 'http:' || url?.protocol === 'https:' ? url : undefined;
}

function originOf(entry: unknown): string {
  const refuse = (problem: string): QuadratError =>
    new QuadratError('INVALID_ARGUMENT', `An origin to fetch from ${problem}.`);
  if (typeof entry !== 'string') throw refuse(`must be a string, not ${describeInput(entry)}`);
  // It is not shown, as it may hold a password.
  if (/^(?:[^/]*\/\/)?[^/?#]*@/.test(entry)) throw refuse('cannot have a user or a password. None is sent');
  const url = webUrl(entry);
  if (`${entry}${url?.host}`.includes('*')) {
    throw refuse(`cannot have a wildcard, as "${excerpt(entry)}" does. Name each origin`);
  }
  if (!url) throw refuse(`is http:// or https://, a host and perhaps a port, not "${excerpt(entry)}"`);
  if (url.href === `${url.origin}/`) return url.origin;
  throw refuse(`has no path, query or fragment. Give ${excerpt(url.origin)}, which allows all that is there`);
}

/**
 * The origins of the option `fetchFrom`, spelled as a URL's `origin` is.
 *
 * @throws `INVALID_ARGUMENT` for anything but an array of origins of http or https.
 */
export function checkFetchFrom(fetchFrom: readonly string[] | undefined = []): ReadonlySet<string> {
  if (Array.isArray(fetchFrom)) return new Set(Array.from(fetchFrom, originOf));
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `fetchFrom must be an array of origins, such as ['https://w3id.org'], not ${describeInput(fetchFrom)}.`,
  );
}
