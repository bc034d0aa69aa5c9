/** Fetches the contexts of one load. */
import { excerpt, QuadratError } from '../../errors.ts';
import { fetchRemote, type RemoteAccess, type RemoteAnswer } from '../../remote/fetch.ts';
import { hasScheme, resolveIri } from '../../value/iri.ts';
import { Fault } from '../fault.ts';
import { MAX_CONTEXT_BYTES, parseContext } from './context-document.ts';

const MAX_FETCHES = 256;
const MAX_FETCHED_BYTES = 64 * 1024 * 1024;
const TIMEOUT_MS = 30_000;

/** A `profile` would be more exact, but its quotes make a browser send a preflight request. */
const ACCEPT = 'application/ld+json, application/json;q=0.9, */*;q=0.1';

const JSON_TYPE = /^application\/(?:.+\+)?json$/;
const LINK = /<([^<>]*)>((?:"[^"]*"|[^"<,])*)/g;
const IS_ALTERNATE = /;\s*rel\s*=\s*(?:"(?:[^"]*\s)?)?alternate(?![^\s";])/i;
const IS_JSON_LD = /;\s*type\s*=\s*"?application\/ld\+json(?![^\s";])/i;

/** Where an answer that is not JSON says that its JSON-LD is. */
function alternateOf({ url, mediaType, headers }: RemoteAnswer): string | undefined {
  if (JSON_TYPE.test(mediaType)) return undefined;
  const links = [...(headers.get('link') ?? '').matchAll(LINK)];
  const link = links.find(([, , parameters]) => IS_ALTERNATE.test(parameters) && IS_JSON_LD.test(parameters));
  return link && resolved(link[1], url);
}

function resolved(reference: string, base: string): string {
  return hasScheme(reference) ? reference : resolveIri(reference, base);
}

/** The context with full URLs for the others that it names. Only here is the URL after the redirects known. */
function withFullUrls(context: unknown, base: string): unknown {
  if (typeof context === 'string') return resolved(context, base);
  if (Array.isArray(context)) return context.map((part) => withFullUrls(part, base));
  if (typeof context !== 'object' || context === null) return context;
  const entries = Object.entries(context).map(([key, value]) => {
    if (key === '@import') return [key, withFullUrls(value, base)];
    const scoped = value?.['@context'];
    return [key, scoped ? { ...value, '@context': withFullUrls(scoped, base) } : value];
  });
  return Object.fromEntries(entries);
}

function tooMuch(limit: string): QuadratError {
  return new QuadratError('LIMIT', `One load fetches at most ${limit}. Load fewer files at a time.`);
}

export class ContextFetcher {
  #count = 0;
  #bytes = 0;

  /** The value of `@context` at a URL. It throws as `fetchRemote` does, or a `Fault` for what is no context. */
  fetch(url: string, access: RemoteAccess): Promise<unknown> {
    if (++this.#count > MAX_FETCHES) throw tooMuch(`${MAX_FETCHES} contexts`);
    return this.#fetch(url, access, true);
  }

  async #fetch(url: string, access: RemoteAccess, mayFollowLink: boolean): Promise<unknown> {
    const request = { url, headers: { accept: ACCEPT }, maxBytes: MAX_CONTEXT_BYTES, timeoutMs: TIMEOUT_MS };
    const answer = await fetchRemote(request, access);
    const alternate = mayFollowLink ? alternateOf(answer) : undefined;
    try {
      if (alternate === undefined) return withFullUrls(await this.#parse(answer, access), answer.url);
    } finally {
      answer.close();
    }
    return this.#fetch(alternate, access, false);
  }

  /** Servers give contexts all manner of media types, so the type serves only to explain a failure. */
  async #parse({ url, mediaType, body }: RemoteAnswer, { pacer }: RemoteAccess): Promise<unknown> {
    try {
      return await parseContext(this.#counted(body), { url, pacer, maxLength: MAX_CONTEXT_BYTES });
    } catch (error) {
      if (!(error instanceof Fault) || mediaType === '' || JSON_TYPE.test(mediaType)) throw error;
      throw new Fault(
        `${error.message} The server sends it as ${excerpt(mediaType)}.`,
        error.code,
        error.cause,
      );
    }
  }

  async *#counted(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const piece of body) {
      this.#bytes += piece.length;
      if (this.#bytes > MAX_FETCHED_BYTES)
        throw tooMuch(`${MAX_FETCHED_BYTES / 1024 / 1024} MiB of contexts`);
      yield piece;
    }
  }
}
