/**
 * Knows, by their first bytes, the files that people load by mistake. No valid RDF document matches any of
 * these. A head has one character for each byte.
 */
import { Fault } from '../fault.ts';

const AS_RDF = 'Save it as RDF/XML or Turtle.';
const AS_OWL = 'Save it as RDF/XML or Turtle, as with Protégé or robot convert.';
const AS_TABLE = 'Save the sheet as CSV, and load that with --map or --base.';
const CONVERT = 'Convert it to RDF, JSON or CSV first.';

/** What a file is, after "This is", and the way out. */
type Kind = readonly [signature: RegExp, what: string, advice: string];

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: signatures are binary.
const BINARIES: readonly Kind[] = [
  [/^PK\x03\x04.{26}(?:mimetype.*opendocument\.spreadsheet|xl\/)/s, 'a spreadsheet', AS_TABLE],
  [
    /^PK\x03\x04.{26}(?:\[Content_Types\]\.xml|_rels\/|docProps\/)/s,
    'an Excel or other Office file',
    AS_TABLE,
  ],
  [/^\xd0\xcf\x11\xe0/, 'an Excel or other Office file', AS_TABLE],
  [/^%PDF-/, 'a PDF document', CONVERT],
  [/^(?:\x89PNG|\xff\xd8\xff|GIF8[79]a.{0,7}\x00)/s, 'an image', 'To store its bytes, use quadrat put.'],
  [/^SQLite format 3\x00/, 'an SQLite database', 'Export its tables as CSV.'],
  [/^PAR1\x15/, 'a Parquet file', 'Export it as CSV.'],
  [/^\$HDT\x01/, 'HDT', 'Turn it into N-Triples with hdt2rdf.'],
  [/^\x00\x05\x16\x07/, "macOS's record of another file's attributes", 'Load that file.'],
];

const ARCHIVES: readonly [signature: RegExp, kind: string, unpack: string][] = [
  [/^BZh[1-9]/, 'bzip2', 'bzip2 -dc'],
  [/^\xfd7zXZ\x00/, 'xz', 'xz -dc'],
  [/^PK(?:\x03\x04|\x05\x06)/, 'zip', 'unzip -p'],
  [/^\x28\xb5\x2f\xfd/, 'Zstandard', 'zstd -dc'],
  [/^7z\xbc\xaf\x27\x1c/, '7-Zip', '7z x -so'],
  [/^.{257}ustar(?:\x00| {2})/s, 'tar', 'tar -xOf'],
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: signatures are binary.

/** What a failed download or checkout leaves in the place of a file. */
const PLACEHOLDERS: readonly Kind[] = [
  [/^version https:\/\/git-lfs\./, 'a Git LFS pointer, not the data', 'Fetch the file with git lfs pull.'],
  [/^[45]\d\d:? [A-Z][\w ]{2,40}\s*$/, "a server's error message, not the data", 'Fetch the file again.'],
  [
    /^(?:\.\.\/|\/annex\/)[\w./-]+\s*$/,
    'only a path, as a link leaves in a checkout',
    'Load the file at that path.',
  ],
];

/** Each is tried on the text after its comments and its declarations of prefixes. */
const TEXTS: readonly Kind[] = [
  [/^(?:Prefix|Ontology)\s*\(/, "OWL's functional syntax", AS_OWL],
  [
    /^(?:Prefix: +[\w-]*: *<|Ontology:(?: *<[^>]*>){0,2} *[\r\n]\s*(?:[A-Z]\w+:\s|$))/,
    "OWL's Manchester syntax",
    AS_OWL,
  ],
  [/^(?:format-version: |\[Term\]\s)/, 'an OBO ontology', AS_OWL],
  [
    /^(?:SELECT\s+(?:[?$*(]|DISTINCT\s|REDUCED\s)|(?:CONSTRUCT|ASK)\s*(?:\{|WHERE\b|FROM\s)|DESCRIBE\s+[<?$])/i,
    'a SPARQL query',
    'Run it with quadrat query, or give it as --map for a table.',
  ],
  [/^(?:INSERT|DELETE)\s*(?:\{|DATA\b(?!:)|WHERE\b(?!:))/i, 'a SPARQL update', 'Run it with quadrat update.'],
  [
    /^(?:start\s*=\s*@|(?:<[^<>\s]*>|[\w-]*:[\w-]*)\s+(?:CLOSED|EXTRA)\s|(?:<[^<>\s]*>|[\w-]*:[\w-]*)\s*\{(?:\s|#.*[\r\n])*(?:\$|(?:a|<[^<>\s]*>|[\w-]*:[\w-]*)\s+(?:IRI\b|LITERAL\b|@|xsd:\w+\s*[;?*+])))/,
    'a ShEx schema',
    'Convert it to ShExR or SHACL.',
  ],
  [
    /^(?:%YAML|---[ \t]*[\r\n]\s*[\w"'@-]+:\s|["']@context["']:\s)/,
    'YAML',
    'Convert it to JSON, and load that with a context.',
  ],
  [/^document\s+(?:prefix|default)\s/, 'PROV-N', 'Save it as Turtle or TriG.'],
  [/^(?:strict\s+)?(?:di)?graph\s+(?:"[^"]*"\s*|\w+\s*)\{/, 'Graphviz DOT', CONVERT],
  [/^BEGIN:V(?:CARD|CALENDAR)\s/, 'a vCard or a calendar', CONVERT],
];

/** Each is tried on the root's name without a prefix, a space, and the root's namespace. */
const XML_ROOTS: readonly Kind[] = [
  [/^TriX /i, 'TriX', 'Convert it to TriG or N-Quads, as with riot.'],
  [/^sparql .*sparql-results/, 'the result of a SPARQL SELECT or ASK', 'For triples, use CONSTRUCT.'],
  [/^Workbook urn:schemas-microsoft/, 'an Excel spreadsheet in XML', AS_TABLE],
  [/^Error $/, "a server's error message", 'Fetch the file again.'],
  [/^svg /, 'an SVG image', 'To store its bytes, use quadrat put.'],
  [/^(?:feed|entry) .*\/Atom$/, 'an Atom feed', CONVERT],
  [/^rss /, 'an RSS 2 feed', CONVERT],
  [/ .*sitemaps\.org/, 'a sitemap', CONVERT],
  [/^schema .*XMLSchema$/, 'an XML Schema', CONVERT],
  [/ .*XSL\/Transform$/, 'an XSLT style sheet', CONVERT],
  [/ .*maven\.apache\.org/, 'a Maven project', CONVERT],
  [/ .*tei-c\.org\/ns/, 'a TEI document', CONVERT],
  [/ .*loc\.gov\/MARC21/, 'MARCXML', 'Convert it to RDF, as with marc2bibframe2.'],
  [/^mods(?:Collection)? .*loc\.gov\/mods\/v/, 'a MODS record', CONVERT],
  [/^OAI-PMH /, 'the answer of an OAI-PMH server', 'Load the RDF records within it.'],
  [/^graphml /, 'GraphML', CONVERT],
  [/^gexf /, 'GEXF', CONVERT],
  [/^(?:kml|gpx|osm) /, 'a map in XML', CONVERT],
  [/^XMI /, 'a model in XMI', CONVERT],
  [/^catalog .*entity:xmlns/, 'an XML catalogue', 'Load the files that it lists.'],
  [/^(?:Envelope|definitions) .*(?:soap|wsdl)/, 'a SOAP or WSDL document', CONVERT],
];

function refuse(kinds: readonly Kind[], text: string, ending = ', which is not RDF'): void {
  const [, what, advice] = kinds.find(([signature]) => signature.test(text)) ?? [];
  if (what) throw new Fault(`This is ${what}${ending}. ${advice}`);
}

function shellWord(text: string): string {
  return /^[\w./][\w./-]*$/.test(text) ? text : 'FILE';
}

/** `head` is the start of the bytes, before any decoding. */
export function refuseBinary(head: string, name = ''): void {
  refuse(BINARIES, head, ', which Quadrat does not read');
  const [, kind, unpack] = ARCHIVES.find(([signature]) => signature.test(head)) ?? [];
  if (!kind) return;
  throw new Fault(
    `This is a ${kind} archive, and Quadrat unpacks only gzip. ` +
      `Pipe it in: ${unpack} ${shellWord(name)} | quadrat load STORE - --format FORMAT`,
  );
}

export function refusePlaceholder(body: string): void {
  refuse(PLACEHOLDERS, body, '');
}

const DECLARATIONS = /^(?:\s|#.*|PREFIX\s+[^\s:]*:\s*<[^>]*>|BASE\s*<[^>]*>)*/i;

export function refuseForeignText(body: string): void {
  refuse(TEXTS, body.replace(DECLARATIONS, ''));
}

const OWL_XML_PART = /\sontologyIRI\s*=|<(?:\w+:)?(?:Prefix|Declaration|Import|Annotation|SubClassOf)[\s/>]/;

/** `body` starts with the root element. */
export function refuseForeignXml(body: string): void {
  const [tag = '', prefix, local] = /^<(?:([\w.-]+):)?([\w.-]+)[^>]*/.exec(body) ?? [];
  if (/\s[\w.-]+:(?:about|ID|nodeID)\s*=/.test(tag)) return;
  if (local === 'Ontology' && OWL_XML_PART.test(body))
    throw new Fault(`This is OWL/XML, which is not RDF. ${AS_RDF}`);
  const declarations = [...tag.matchAll(/\sxmlns(?::([\w.-]+))?\s*=\s*["']([^"']*)/g)];
  const [, , namespace = ''] = declarations.find(([, declared]) => declared === prefix) ?? [];
  refuse(XML_ROOTS, `${local} ${namespace}`, ', not RDF/XML');
}
