/** Who may call: the checks of the Host header, the origin and the token. */
import { Buffer } from 'node:buffer';
import { createHash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { excerpt } from '../errors.ts';
import type { Exchange } from './exchange.ts';
import { Refusal } from './refusal.ts';

function isAllowed(allowed: readonly string[], name: string): boolean {
  return allowed.includes(name) || allowed.includes('*');
}

/** Nobody else's DNS can point these at this server, so no foreign page can have them as its own host. */
function isUnforgeable(hostname: string): boolean {
  return isIP(hostname.replace(/^\[|\]$/g, '')) !== 0 || /(?:^|\.)localhost$/.test(hostname);
}

/** Refuses a name that the server was not told of, as it would be in DNS rebinding. */
export function checkHost(exchange: Exchange): void {
  const { url, settings } = exchange;
  const host = exchange.header('host') ?? url.host;
  const hostname = host === url.host ? url.hostname : (URL.parse(`http://${host}`)?.hostname ?? host);
  if (isUnforgeable(hostname) || isAllowed(settings.allowedHosts, hostname)) return;
  throw new Refusal(
    403,
    'INVALID_ARGUMENT',
    `This server does not answer to the name "${excerpt(hostname)}". Allow it with --allow-host or allowedHosts.`,
  );
}

/** Refuses what a page of another origin has sent, unless that origin is allowed. */
export function checkOrigin(exchange: Exchange): void {
  const { url, settings, headers } = exchange;
  const origin = exchange.header('origin');
  const site = exchange.header('sec-fetch-site');
  const isForeignSite = site === 'cross-site' || site === 'same-site';
  if (origin !== undefined && isAllowed(settings.cors, origin)) {
    headers['access-control-allow-origin'] = settings.cors.includes('*') ? '*' : origin;
    headers['access-control-expose-headers'] =
      'Accept-Ranges, Content-Disposition, Content-Range, ETag, Retry-After';
    return;
  }
  // The schemes are not compared, since a proxy in front may have ended TLS.
  const isOwn = origin === undefined || URL.parse(origin)?.host === (exchange.header('host') ?? url.host);
  if ((isOwn && !isForeignSite) || settings.cors.includes('*')) return;
  const page = origin === undefined ? 'another origin' : `"${excerpt(origin)}"`;
  throw new Refusal(
    403,
    'INVALID_ARGUMENT',
    `A page from ${page} may not call this server. Allow its origin with --cors or the cors option.`,
  );
}

function offeredToken(authorization = ''): string | undefined {
  const [, scheme, credentials] = /^(bearer|basic) +(\S+)$/i.exec(authorization) ?? [];
  if (scheme?.toLowerCase() !== 'basic') return credentials;
  return /^[^:]*:(.*)$/s.exec(Buffer.from(credentials, 'base64').toString())?.[1];
}

/** Digests have one length, so their comparison does not show the token's. */
function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

export function checkAuthorization(exchange: Exchange): void {
  const { token } = exchange.settings;
  if (token === undefined) return;
  const offered = offeredToken(exchange.header('authorization'));
  if (offered !== undefined && timingSafeEqual(digest(offered), digest(token))) return;
  // Some clients send a password only when Basic is offered. A browser would open a dialog for it.
  const isBrowser =
    exchange.header('sec-fetch-site') || exchange.header('user-agent')?.startsWith('Mozilla/');
  exchange.headers['www-authenticate'] =
    `${isBrowser ? '' : 'Basic realm="Quadrat", '}Bearer realm="Quadrat"`;
  const problem = offered === undefined ? 'This server needs a token.' : 'The token is wrong.';
  throw new Refusal(401, 'INVALID_ARGUMENT', `${problem} Send it as Authorization: Bearer TOKEN.`);
}
