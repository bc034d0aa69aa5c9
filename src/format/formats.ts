import { describeInput, QuadratError } from '../errors.ts';

export type FormatName =
  'nquads' | 'ntriples' | 'turtle' | 'trig' | 'jsonld' | 'rdfxml' | 'patch' | 'html' | 'csv' | 'tsv' | 'dot';

/** The formats of one family share a reader and a writer. */
export type Family = 'nquads' | 'turtle' | 'jsonld' | 'rdfxml' | 'patch' | 'html' | 'table' | 'dot';

export interface Format {
  /** The name in a message. */
  readonly title: string;
  readonly family: Family;
  readonly mediaType: string;
  readonly extensions: readonly string[];
  /** Other names and media types in common use. */
  readonly aliases: readonly string[];
  readonly holdsGraphs: boolean;
  /** Set for a format that Quadrat cannot both read and write. */
  readonly only?: 'read' | 'write';
}

export const FORMATS: Readonly<Record<FormatName, Format>> = {
  nquads: {
    title: 'N-Quads',
    family: 'nquads',
    mediaType: 'application/n-quads',
    extensions: ['nq', 'nquads'],
    aliases: ['n-quads', 'text/x-nquads'],
    holdsGraphs: true,
  },
  ntriples: {
    title: 'N-Triples',
    family: 'nquads',
    mediaType: 'application/n-triples',
    extensions: ['nt', 'ntriples'],
    aliases: ['n-triples'],
    holdsGraphs: false,
  },
  turtle: {
    title: 'Turtle',
    family: 'turtle',
    mediaType: 'text/turtle',
    extensions: ['ttl', 'turtle', 'n3'],
    aliases: ['application/x-turtle'],
    holdsGraphs: false,
  },
  trig: {
    title: 'TriG',
    family: 'turtle',
    mediaType: 'application/trig',
    extensions: ['trig'],
    aliases: ['application/x-trig'],
    holdsGraphs: true,
  },
  jsonld: {
    title: 'JSON-LD',
    family: 'jsonld',
    mediaType: 'application/ld+json',
    extensions: ['jsonld', 'json', 'json-ld', 'jsonl', 'ndjson'],
    aliases: ['json-ld'],
    holdsGraphs: true,
  },
  rdfxml: {
    title: 'RDF/XML',
    family: 'rdfxml',
    mediaType: 'application/rdf+xml',
    extensions: ['rdf', 'owl', 'xml', 'rdfs'],
    aliases: ['rdf/xml', 'rdf-xml'],
    holdsGraphs: false,
  },
  patch: {
    title: 'RDF Patch',
    family: 'patch',
    mediaType: 'application/rdf-patch',
    extensions: ['rdfp'],
    aliases: ['rdf-patch', 'text/rdf-patch'],
    holdsGraphs: true,
  },
  html: {
    title: 'HTML',
    family: 'html',
    mediaType: 'text/html',
    extensions: ['html', 'htm', 'xhtml'],
    aliases: ['application/xhtml+xml'],
    holdsGraphs: true,
    only: 'read',
  },
  csv: {
    title: 'CSV',
    family: 'table',
    mediaType: 'text/csv',
    extensions: ['csv'],
    aliases: ['application/csv'],
    holdsGraphs: false,
    only: 'read',
  },
  tsv: {
    title: 'TSV',
    family: 'table',
    mediaType: 'text/tab-separated-values',
    extensions: ['tsv', 'tab'],
    aliases: [],
    holdsGraphs: false,
    only: 'read',
  },
  dot: {
    title: 'Graphviz DOT',
    family: 'dot',
    mediaType: 'text/vnd.graphviz',
    extensions: ['dot', 'gv'],
    aliases: ['graphviz'],
    holdsGraphs: true,
    only: 'write',
  },
};

const NAMES = Object.keys(FORMATS) as FormatName[];

function spellingsOf(name: FormatName): string[] {
  const { mediaType, extensions, aliases } = FORMATS[name];
  return [name, mediaType, ...extensions, ...aliases];
}

/** The format with this name or media type. Case and the parameters of a media type are ignored. */
export function resolveFormat(nameOrMediaType: string): FormatName {
  const spelling = String(nameOrMediaType).split(';')[0].trim().toLowerCase();
  const found = NAMES.find((name) => spellingsOf(name).includes(spelling));
  if (found) return found;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `The format must be one of ${NAMES.join(', ')}, or its media type, not ${describeInput(nameOrMediaType)}.`,
  );
}

/** The formats that Quadrat can read, or write. */
export function formatsTo(use: 'read' | 'write'): FormatName[] {
  return NAMES.filter((name) => (FORMATS[name].only ?? use) === use);
}

/** The error for a format that cannot be used in this way. */
export function cannot(use: 'read' | 'write', { title }: Format): QuadratError {
  return new QuadratError(
    'UNSUPPORTED',
    `Quadrat does not ${use} ${title}. Use one of ${formatsTo(use).join(', ')}.`,
  );
}

/** The format that a file's ending stands for, in either case and with or without `.gz` after it. */
export function formatOfPath(path: string): FormatName | undefined {
  const plain = path.toLowerCase().replace(/\.gz$/, '');
  return NAMES.find((name) => FORMATS[name].extensions.some((extension) => plain.endsWith(`.${extension}`)));
}

/** Whether the format can hold named graphs. */
export function holdsGraphs(format: FormatName): boolean {
  return FORMATS[format].holdsGraphs;
}

/** Whether each statement is a line. Such a format has no relative IRIs. */
export function isLineFormat({ family }: Format): boolean {
  return family === 'nquads' || family === 'patch';
}

const OTHER_ARCHIVE = /\.(?:bz2|xz|zip|zst|7z|lz4|tar|tgz)$/i;

/** Whether the name is that of an RDF file, even one that is packed in a way that Quadrat cannot read. */
export function isDocumentName(path: string): boolean {
  return (
    !/\.(?:json|jsonl|ndjson|xml|dot|gv|x?html?|[ct]sv|tab)(?:\.gz)?$/i.test(path) &&
    formatOfPath(path.replace(OTHER_ARCHIVE, '')) !== undefined
  );
}

/** The format of a file to be written. A name that promises a packing other than gzip is refused. */
export function formatToWrite(path: string, chosen: string | undefined): FormatName {
  const [archive] = OTHER_ARCHIVE.exec(String(path)) ?? [];
  if (!archive) return resolveFormat(chosen ?? formatOfPath(String(path)) ?? 'nquads');
  throw new QuadratError(
    'UNSUPPORTED',
    `Quadrat writes no ${archive} files. End the name in .gz, or pipe the output through a compressor.`,
  );
}
