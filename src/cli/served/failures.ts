/** What the user is told when a server cannot be reached, refuses, or is not Quadrat. */
import { type ErrorCode, excerpt, messageOf, QuadratError, systemCode } from '../../errors.ts';
import type { Address } from './address.ts';
import { placeOf } from './replies.ts';

/** An error as a Quadrat server reports it. */
interface ReportedError {
  readonly code: ErrorCode;
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

/** The route is there, but the version, tag, graph or value that the request names is not. */
export class Missing extends QuadratError {}

const MAX_MESSAGE_LENGTH = 2000;

const CHECK_NAME = 'its name cannot be resolved. Check the URL';
const CHECK_NETWORK = 'it cannot be reached. Check the URL and the network';

const CONNECTION_PROBLEMS: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'the connection was refused. Check the port, and that quadrat serve is running',
  ENOTFOUND: CHECK_NAME,
  EAI_AGAIN: CHECK_NAME,
  ETIMEDOUT: CHECK_NETWORK,
  EHOSTUNREACH: CHECK_NETWORK,
  ENETUNREACH: CHECK_NETWORK,
  EPROTO: 'the TLS handshake failed. If no proxy with TLS is in front of it, write http://',
  ERR_TLS_CERT_ALTNAME_INVALID: 'its TLS certificate is for another name. Use that name in the URL',
  CERT_HAS_EXPIRED: 'its TLS certificate has expired. Renew it',
};

/** A failure before any of the request was sent. */
export function unreachable({ name }: Address, cause: unknown): QuadratError {
  const code = systemCode(cause).replace(/^ERR_SSL_.*/, 'EPROTO');
  const reason = excerpt(messageOf(cause).trim() || code, 200);
  const problem =
    CONNECTION_PROBLEMS[code] ??
    (/CERT|SIGNATURE/.test(code)
      ? `its TLS certificate is not trusted (${reason}). Name the file of its authority in NODE_EXTRA_CA_CERTS`
      : `${reason}. Check the URL, and that the server is running`);
  return new QuadratError('IO', `Cannot connect to ${name}: ${problem}.`, { cause });
}

export function notQuadrat({ name }: Address, sign: string): QuadratError {
  return new QuadratError(
    'NOT_A_STORE',
    `${name} does not answer as a Quadrat server: ${sign}. Give the URL that quadrat serve prints, with any base path.`,
  );
}

export function tooOld({ name }: Address, lack: string): QuadratError {
  return new QuadratError('UNSUPPORTED', `The server at ${name} ${lack}. Upgrade its Quadrat.`);
}

/** The connection broke before the answer began. */
export function unanswered({ name }: Address, cause: unknown): QuadratError {
  const message = `The connection to ${name} broke before it answered. No quad was changed. Check that it is running, and whether it needs https://.`;
  return new QuadratError('IO', message, { cause });
}

export function cutOff({ name }: Address, cause: unknown): QuadratError {
  const causes = 'such as a limit on time or memory, or an output that was not read for too long';
  const message = `The answer of ${name} was cut off. The server's log has the cause, ${causes}.`;
  return new QuadratError('IO', message, { cause });
}

export function unframed({ name }: Address): QuadratError {
  const problem = 'does not mark the end of its answer, so one that was cut off would look whole';
  return new QuadratError('IO', `${name} ${problem}. Have the proxy in front of it use HTTP/1.1.`);
}

/** A write was sent in full, and no answer to it came. It has no cause, since an interruption would claim that nothing changed. */
export function unknownOutcome(event: string): QuadratError {
  return new QuadratError(
    'IO',
    `${event}, so the outcome is unknown: the server has made all of the change or none. Look before you repeat it.`,
  );
}

export function readOnly({ name }: Address): QuadratError {
  return new QuadratError(
    'READ_ONLY',
    `The server at ${name} is read-only, and this needs the right to write. Serve the store with a token, and without --read-only.`,
  );
}

export function redirected({ name }: Address, target: URL, route: string): QuadratError {
  const place = excerpt(target.origin + target.pathname.replace(new RegExp(`/${route}$`), ''), 200);
  return new QuadratError('IO', `${name} redirects to ${place}. If that is the server, give its URL.`);
}

function unauthorized({ name, authorization }: Address): QuadratError {
  const offered = authorization?.startsWith('Bearer') ? 'the token in QUADRAT_TOKEN' : "the URL's password";
  const problem = authorization ? `refuses ${offered}` : 'needs a token';
  return new QuadratError(
    'INVALID_ARGUMENT',
    `The server at ${name} ${problem}. Set QUADRAT_TOKEN to the one that it was started with.`,
  );
}

/** The error in the body of a refusal, if that is Quadrat's own. */
export function reportedIn(body: string): ReportedError | undefined {
  try {
    const { error } = JSON.parse(body);
    if (!/^[A-Z_]{1,30}$/.test(error.code) || typeof error.message !== 'string') return undefined;
    const code = ['INTERNAL', 'ABORTED'].includes(error.code) ? 'IO' : error.code;
    return { code, message: excerpt(error.message, MAX_MESSAGE_LENGTH), ...placeOf(error) };
  } catch {
    return undefined;
  }
}

/** The refusal of a proxy, or of some other server. */
function foreignRefusal(address: Address, status: number): QuadratError {
  const advice =
    status >= 500
      ? 'Check that Quadrat is running behind it, and that any proxy waits long enough'
      : {
          403: 'Check the token, and what any proxy in front of it allows',
          413: "Send less at a time, or raise the proxy's limit on a request's size",
          414: "Give fewer options, or raise the proxy's limit on a URL's size",
          429: 'Try again later',
          431: "Give fewer options, or raise the limit on a request's headers",
        }[status];
  if (!advice) return notQuadrat(address, `it gave the status ${status}`);
  return new QuadratError('IO', `${address.name} answered with the status ${status}. ${advice}.`);
}

/** The error for a status other than success. A fault of the request itself keeps the store's own words. */
export function refusal(address: Address, status: number, reported: ReportedError | undefined): QuadratError {
  if (status === 401) return unauthorized(address);
  if (!reported) return foreignRefusal(address, status);
  const { code, message, ...place } = reported;
  if (code === 'READ_ONLY') return readOnly(address);
  if (status === 404 && !message.startsWith('There is nothing at ')) return new Missing(code, message);
  if ([400, 406, 409, 410, 422].includes(status)) return new QuadratError(code, message, place);
  const kind = status === 500 ? `${status} ${code}` : status;
  const advice =
    status === 404 ? " Check the URL's path, and that the server is as new as this command." : '';
  return new QuadratError(code, `The server at ${address.name} answered ${kind}: ${message}${advice}`);
}
