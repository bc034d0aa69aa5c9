/** Requests to the server. Every URL is relative, since it may be mounted under a prefix. */
import { askForToken, authorization } from './token.ts';

/** An error or a warning, with its place in the request's text if it has one. */
export interface Fault {
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

/** A refusal by the server, with the place in the request's text if it names one. */
export class ServerError extends Error {
  readonly line: number | undefined;
  readonly column: number | undefined;

  constructor({ message, line, column }: Fault) {
    super(message);
    this.line = line;
    this.column = column;
  }
}

async function faultOf(response: Response): Promise<Fault> {
  // A proxy in between may answer with anything.
  const body: { error?: Fault } | undefined = await response.json().catch(() => undefined);
  return body?.error?.message ? body.error : { message: `The server answered with ${response.status}.` };
}

/** Sends a request, again with a new token for as long as it is refused for that. A failure throws. */
export async function authorized(
  send: (headers: Record<string, string>) => Promise<Response>,
): Promise<Response> {
  for (;;) {
    const response = await send(authorization());
    if (response.ok) return response;
    if (response.status !== 401 || !(await askForToken())) throw new ServerError(await faultOf(response));
  }
}

interface RequestOptions {
  readonly accept?: string;
  readonly body?: { readonly type: string; readonly text: string };
  readonly signal?: AbortSignal;
}

export function request(url: string, { accept, body, signal }: RequestOptions = {}): Promise<Response> {
  // Plain JSON is accepted last, for updates and errors.
  const headers = {
    Accept: accept ? `${accept}, application/json;q=0.1` : 'application/json',
    ...(body && { 'Content-Type': body.type }),
  };
  const init = { method: body ? 'POST' : 'GET', body: body?.text, signal };
  return authorized((credentials) =>
    fetch(url, { ...init, headers: { ...headers, ...credentials } }).catch((error) => {
      throw signal?.aborted ? error : new Error('The server does not answer. Is it still running?');
    }),
  );
}
