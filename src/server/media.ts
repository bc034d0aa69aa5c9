/** Media types: what a client accepts, and what it has sent. */
import { parseAccept } from 'hono/utils/accept';
import { FORMATS, type FormatName, formatsTo } from '../format/formats.ts';
import { RESULT_MEDIA_TYPES, type ResultFormat } from '../format/results/write.ts';
import { Refusal } from './refusal.ts';

export const JSON_TYPE = 'application/json';
export const BYTES_TYPE = 'application/octet-stream';
export const FORM_TYPE = 'application/x-www-form-urlencoded';
export const TEXT_TYPE = 'text/plain; charset=utf-8';

/** A format that the server can answer in. */
export interface Offer<Format> {
  readonly format: Format;
  /** The media types that ask for it. The first is its own. */
  readonly names: readonly string[];
  /** Older or wider types that ask for it too, but yield to any other range that is wanted as much. */
  readonly looseNames?: readonly string[] | undefined;
  readonly contentType: string;
}

export function offer<Format>(format: Format, ...names: string[]): Offer<Format> {
  return {
    format,
    names,
    contentType: names[0].startsWith('text/') ? `${names[0]}; charset=utf-8` : names[0],
  };
}

export const RESULT_OFFERS: readonly Offer<ResultFormat>[] = [
  offer('json', RESULT_MEDIA_TYPES.json, JSON_TYPE),
  offer('xml', RESULT_MEDIA_TYPES.xml, 'application/xml', 'text/xml'),
  offer('csv', RESULT_MEDIA_TYPES.csv),
  offer('tsv', RESULT_MEDIA_TYPES.tsv),
];

const WRITABLE = formatsTo('write');

/** Clients send these for a format, though none is its own. */
const LOOSE_TYPES: Readonly<Partial<Record<FormatName, readonly string[]>>> = {
  ntriples: ['text/plain', 'text/ntriples', 'text/n-triples', 'application/x-ntriples'],
  nquads: ['text/nquads', 'text/n-quads', 'application/x-nquads'],
  turtle: ['text/n3', 'text/rdf+n3', 'application/n3', 'application/turtle'],
  trig: ['text/trig'],
  jsonld: [JSON_TYPE],
  rdfxml: ['application/xml', 'text/xml'],
  // Where Excel is installed, Windows gives its type to every .csv.
  csv: ['application/vnd.ms-excel', 'text/comma-separated-values', 'text/x-csv'],
  tsv: ['text/tsv'],
};

function ownTypesOf(format: FormatName): string[] {
  return [FORMATS[format].mediaType, ...FORMATS[format].aliases];
}

/** All that a `Content-Type` may call a format. */
export function typesOf(format: FormatName): string[] {
  return [...ownTypesOf(format), ...(LOOSE_TYPES[format] ?? [])];
}

function rdfOffers(preferred: readonly FormatName[]): Offer<FormatName>[] {
  return [...new Set([...preferred, ...WRITABLE])].map((name) => ({
    ...offer(name, ...ownTypesOf(name).filter((type) => type.includes('/'))),
    looseNames: LOOSE_TYPES[name],
  }));
}

/** The formats for the triples of one graph, the default first. */
export const GRAPH_OFFERS = rdfOffers(['turtle', 'ntriples']);

/** The same formats for a dataset, those that hold graphs first. */
export const DATASET_OFFERS = rdfOffers(WRITABLE.filter((name) => FORMATS[name].holdsGraphs));

interface Range {
  readonly type: string;
  readonly q: number;
}

function rangesOf(accept: string): Range[] {
  return parseAccept(accept).map(({ type, q }) => ({ type: type.toLowerCase(), q }));
}

/** The narrowest range that covers an offer decides how much it is wanted. */
function rangeFor({ names }: Offer<unknown>, ranges: readonly Range[]): Range | undefined {
  for (const name of [...names, `${names[0].split('/')[0]}/*`, '*/*', '*']) {
    const range = ranges.find(({ type }) => type === name);
    if (range) return range;
  }
  return undefined;
}

interface Candidate<Format> {
  readonly offer: Offer<Format>;
  readonly q: number;
  /** The lower wins a tie. */
  readonly place: number;
}

function candidatesFor<Format>(offer: Offer<Format>, ranges: readonly Range[]): Candidate<Format>[] {
  const own = rangeFor(offer, ranges);
  const isNamed = own !== undefined && !own.type.endsWith('*');
  if (isNamed) return [{ offer, q: own.q, place: ranges.indexOf(own) }];
  // A browser asks for XML before `*/*`, and does not mean RDF/XML.
  const isForBrowser = offer.format === 'rdfxml' && ranges.some(({ type }) => type.endsWith('*'));
  const loose = (isForBrowser ? [] : ranges).flatMap(({ type, q }, at) =>
    offer.looseNames?.includes(type) ? [{ offer, q, place: ranges.length + 1 + at }] : [],
  );
  return own ? [{ offer, q: own.q, place: ranges.length }, ...loose] : loose;
}

/**
 * The offers that are wanted, at least one, the most wanted first. A tie goes to one named outright, in the client's order; then to one under a
 * wildcard, in ours; then to a loose name, since libraries list `application/json` and `text/plain` unasked.
 * A refusal calls the answer by `subject`.
 */
export function rankOffers<Format>(
  accept: string | undefined,
  offers: readonly Offer<Format>[],
  subject = 'This answer',
): Offer<Format>[] {
  if (!accept || accept === offers[0].names[0]) return [offers[0]];
  const ranges = rangesOf(accept);
  const wanted = offers
    .flatMap((offer) => candidatesFor(offer, ranges))
    .filter(({ q }) => q > 0)
    .sort((a, b) => b.q - a.q || a.place - b.place);
  if (wanted.length > 0) return [...new Set(wanted.map(({ offer }) => offer))];
  const types = offers.map(({ names }) => names[0]).join(', ');
  throw new Refusal(406, 'UNSUPPORTED', `${subject} comes in none of the types in Accept. Ask for ${types}.`);
}

/** The offer that is wanted most. */
export function negotiate<Format>(
  accept: string | undefined,
  offers: readonly Offer<Format>[],
  subject?: string,
): Offer<Format> {
  return rankOffers(accept, offers, subject)[0];
}

/** Whether the client names `application/json`. A wildcard does not count. */
export function acceptsJson(accept: string | undefined): boolean {
  return accept !== undefined && rangesOf(accept).some(({ type, q }) => type === JSON_TYPE && q > 0);
}

/** The media type of a `Content-Type` in lower case, or `''`, and its charset. */
export function parseContentType(header = ''): { type: string; charset: string | undefined } {
  const parameters = Object.entries(parseAccept(header)[0]?.params ?? {});
  const [, charset] = parameters.find(([name]) => name.toLowerCase() === 'charset') ?? [];
  return { type: header.split(';')[0].trim().toLowerCase(), charset: charset?.toLowerCase() };
}
