/** Answers that are RDF documents: their style, and the choice of a format that can hold them. */
import { createHash } from 'node:crypto';
import { QuadratError } from '../errors.ts';
import type { FormatName } from '../format/formats.ts';
import { hasPrettyStyle } from '../format/write.ts';
import type { DumpOptions } from '../index.ts';
import type { Exchange } from './exchange.ts';
import { type Offer, rankOffers } from './media.ts';
import { contextSourcesOf } from './options.ts';
import type { Parameters } from './parameters.ts';
import { badRequest, Refusal } from './refusal.ts';

export const STYLE_PARAMETERS = ['pretty', 'canonical', 'context'] as const;

/** What a quad is taken to cost in a document that is made in memory. */
const BYTES_PER_QUAD = 256;

/** So much RDF/XML is written before its status is sent. */
const TRIAL_BYTES = 8 * 1024 ** 2;

type RdfOffer = Offer<FormatName>;

const canBePretty = ({ format }: RdfOffer): boolean => hasPrettyStyle(format);

/** How a request wants its document laid out. */
export class Style {
  readonly #exchange: Exchange;
  readonly #pretty: boolean;
  readonly #canonical: boolean;
  readonly #context: string | undefined;

  constructor(exchange: Exchange, parameters: Parameters) {
    this.#exchange = exchange;
    this.#pretty = parameters.flag('pretty') ?? false;
    this.#canonical = parameters.flag('canonical') ?? false;
    this.#context = parameters.one('context') || undefined;
    if (this.#canonical && (this.#pretty || this.#context !== undefined))
      throw badRequest('With canonical=true the answer is N-Quads, so leave out pretty and context.');
  }

  /** Whether it leaves no room for comments. */
  get isExact(): boolean {
    return this.#canonical || this.#context !== undefined;
  }

  /** Those of the offers that the client accepts and that can have the style, the best first. */
  rank(offers: readonly RdfOffer[], subject = 'This answer'): RdfOffer[] {
    const accept = this.#exchange.header('accept');
    const named = (...names: FormatName[]): RdfOffer[] =>
      names.flatMap((name) => offers.filter(({ format }) => format === name));
    if (this.#canonical)
      return rankOffers(accept, named('nquads', 'ntriples'), 'With canonical=true, this answer');
    if (this.#context !== undefined)
      return rankOffers(accept, named('jsonld'), 'With a context, this answer');
    const preferred = this.#pretty ? offers.filter(canBePretty) : [];
    return rankOffers(accept, [...new Set([...preferred, ...offers])], subject);
  }

  /** The options of the writer. */
  optionsFor(offer: RdfOffer): DumpOptions & { readonly format: FormatName } {
    return {
      format: offer.format,
      pretty: this.#pretty && canBePretty(offer),
      canonical: this.#canonical,
      context: this.#context,
      ...contextSourcesOf(this.#exchange.settings),
    };
  }

  /** What tells its entity tag from those of other styles. It is empty for the plain one. */
  nameFor(offer: RdfOffer): string {
    const { pretty, canonical } = this.optionsFor(offer);
    const context = this.#context && createHash('sha256').update(this.#context).digest('hex').slice(0, 16);
    return [pretty && 'pretty', canonical && 'canonical', context].filter(Boolean).join('-');
  }

  /** Refuses so many quads if the style needs them all in memory, and they would not fit. */
  checkSize(offer: RdfOffer, quads: number, memoryBytes: number): void {
    const most = Math.floor(memoryBytes / BYTES_PER_QUAD);
    if (quads <= most || !(this.#canonical || (this.#pretty && canBePretty(offer)))) return;
    const name = this.#canonical ? 'canonical' : 'pretty';
    const isNarrowed = memoryBytes < this.#exchange.settings.memoryBytes;
    throw new QuadratError(
      'LIMIT',
      `A ${name} answer is made in memory, which allows ${most} quads. Ask for fewer, leave out ${name}, ` +
        `or raise ${isNarrowed ? 'the parameter memory-bytes' : "the server's --memory"}.`,
    );
  }
}

type Pieces = AsyncIterable<Uint8Array>;

async function* refusingFormat(document: Pieces): AsyncGenerator<Uint8Array> {
  try {
    yield* document;
  } catch (error) {
    const isUnfit =
      error instanceof QuadratError && !(error instanceof Refusal) && error.code === 'UNSUPPORTED';
    throw isUnfit ? new Refusal(406, error.code, error.message) : error;
  }
}

/** Whether `chooseDocument` may write the answer more than once, so that it must come from a snapshot. */
export function mayRewrite(offers: readonly RdfOffer[]): boolean {
  return offers.length > 1 && offers[0].format === 'rdfxml';
}

/**
 * The document in the first of the formats. RDF/XML cannot hold much that is ordinary RDF, so it is tried
 * before the status is sent: its start, or all of it if the client would take another format instead.
 *
 * @param write Starts a document. An `UNSUPPORTED` from it that is no `Refusal` is the format's, and so a 406.
 */
export async function chooseDocument(
  exchange: Exchange,
  offers: readonly RdfOffer[],
  write: (offer: RdfOffer) => Pieces,
): Promise<{ readonly offer: RdfOffer; readonly body: Pieces }> {
  const [offer, fallback] = offers;
  const document = refusingFormat(write(offer));
  if (offer.format !== 'rdfxml') return { offer, body: document };
  exchange.defer(async () => void (await document.return(undefined)));
  const held: Uint8Array[] = [];
  let size = 0;
  try {
    while (fallback || size <= TRIAL_BYTES) {
      const { done, value } = await document.next();
      if (done) break;
      if (size <= TRIAL_BYTES) held.push(value);
      size += value.length;
    }
  } catch (error) {
    if (!(fallback && error instanceof Refusal && error.status === 406)) throw error;
    return { offer: fallback, body: refusingFormat(write(fallback)) };
  }
  if (fallback && size > TRIAL_BYTES) return { offer, body: refusingFormat(write(offer)) };
  async function* body(): Pieces {
    yield* held.splice(0);
    yield* document;
  }
  return { offer, body: body() };
}
