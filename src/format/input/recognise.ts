/** Decides a document's format from its name and its first bytes, each as the character of the same number. */
import { excerpt } from '../../errors.ts';
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import { Fault } from '../fault.ts';
import { FORMATS, type FormatName } from '../formats.ts';
import { refuseForeignText, refuseForeignXml, refusePlaceholder } from './foreign.ts';

/** Room for the licence or the entities with which an ontology starts. */
export const HEAD_BYTES = 32 * 1024;

/** What is known of a document besides its content. */
export interface Clues {
  /** The format that the caller has chosen, which stands. */
  readonly given: FormatName | undefined;
  /** The format that its name shows. */
  readonly named: FormatName | undefined;
  readonly isFile: boolean;
  /** In Cayley's dialect, bare words are terms. */
  readonly hasDialect: boolean;
  /** Whether the caller has given what a table needs. */
  readonly takesTable: boolean;
  /** Whether the head is all that there is. */
  readonly isWhole: boolean;
  /** Whether a line that is not N-Quads says little, as in a lenient load. */
  readonly mayBeDirty: boolean;
}

const SPACE = /^(?:\xef\xbb\xbf|\s)*/;
const XML_PROLOG = /^(?:\s|<\?[^>]*\?>|<!--.*?-->|<!DOCTYPE\s(?!html)[^[>]*(?:\[.*?\]\s*)?>)*/is;
const HTML =
  /^<(?:!doctype\s+html|(?:html|head|body|meta|script|div|link)\s+[\w:-]+\s*=|(?:html>\s*<)?(?:head|body)>\s*<(?:title|meta|link|script|h1|p>)|html>\s*<(?:head|body|script|title|meta)\b)/i;
const XML = /^<(?:\?xml|!--\s|!DOCTYPE\s|[\w:.-]+\s+[\w:.-]+\s*=\s*["']|([\w.-]+)>[^<]*<.*<\/\1>\s*$)/s;
const JSON_TEXT = /^(?:(?:\[\s*)*\{\s*"|(?:\[\s*)+"[^"]*"\s*[,\]])/;

/** The formats that start in a way of their own. Throws for well-known kinds of XML that are not RDF. */
function markedFormat(body: string): FormatName | undefined {
  if (JSON_TEXT.test(body)) return 'jsonld';
  const root = body.replace(XML_PROLOG, '');
  if (HTML.test(root)) return 'html';
  if (!XML.test(body)) return undefined;
  refuseForeignXml(root);
  return 'rdfxml';
}

const TERMS =
  /<<\(|\)>>|"(?:[^"\\]|\\.)*"(?:[ \t]*(?:@[A-Za-z\d-]+|\^\^[ \t]*<[^>]*>))?|<[^<>]*>|_:[\w.\x80-\xff-]*[\w\x80-\xff-]|#.*|[ \t]+/g;

/** A line with a T for each term of N-Quads, and without its white space and comment. */
function outlineOf(line: string): string {
  const outline = line.replace(TERMS, (term) =>
    /^[ \t#]/.test(term) ? '' : term === '<<(' || term === ')>>' ? term : 'T',
  );
  return outline.replace(/(?:<<\(TT)+T(?:\)>>)+/, 'T');
}

const DIRECTIVE = /^(?:@(?:prefix|base|version)\b|prefix\s+\S*:\s*<|base\s*<)/i;
const TURTLE_OUTLINE =
  /^(?:[[({]|<T|GRAPH[T[]|T(?:[a{]|[\w-]*:)|TT(?:[[(\d'+-]|true|false|[\w-]*:)|TTT(?:[;,~{]|\^\^\w*:|\.T))/i;
const PREFIXED_START = /^(?!_:)[\w.-]*:[\w.-]+\s+(?:a\s|[<{]|[\w.-]*:)/;
const RELATIVE_IRI = /^[^"]*<(?![A-Za-z][\w+.-]*:|<)/;

/** The first line that is no triple of N-Triples, the line after it, and the triples before it. */
interface Opening {
  readonly triples: readonly string[];
  readonly odd: string | undefined;
  readonly next: string | undefined;
}

const SAMPLED_LINES = 100;
const SAMPLED_LINE_LENGTH = 4096;

function openingOf(body: string): Opening {
  const statements = body
    .split(/[\r\n]+/)
    .map((line) => line.replace(SPACE, '').slice(0, SAMPLED_LINE_LENGTH))
    .filter((line) => line !== '' && !/^(?:#|VERSION[\s"])/.test(line))
    .slice(0, SAMPLED_LINES);
  const at = statements.findIndex((line) => outlineOf(line) !== 'TTT.');
  return at < 0
    ? { triples: statements, odd: undefined, next: undefined }
    : { triples: statements.slice(0, at), odd: statements[at], next: statements[at + 1] };
}

/** A line of a term or two may be a damaged one, or the start of a statement that goes on. */
const isCutShort = (line: string): boolean => /^T{1,3}$/.test(outlineOf(line));

function showsTurtle({ odd = '', next = '' }: Opening): boolean {
  if (DIRECTIVE.test(odd) || PREFIXED_START.test(odd)) return true;
  // Part of a line of N-Quads can look like anything.
  if (odd.length >= SAMPLED_LINE_LENGTH) return false;
  if (isCutShort(odd)) return /^(?:T{0,2}[.;,]$|[a[({]|(?!T*_:)[\w-]*:)/.test(outlineOf(next));
  return TURTLE_OUTLINE.test(outlineOf(odd));
}

function wholeLines(head: string): string {
  return head.slice(0, Math.max(head.lastIndexOf('\n'), head.lastIndexOf('\r'), 0));
}

/** Whether `recognise` needs no more. A fault in the first lines is then reported without waiting for the source. */
export function showsFormat(head: string): boolean {
  const { odd } = openingOf(wholeLines(head));
  return (
    odd !== undefined &&
    !isCutShort(odd) &&
    !/^(?:<(?![\w+.-]+:[^\s>]*>)|prefix|base|[[{-])|[,;\t]\w/i.test(odd)
  );
}

/** Which of the formats without a mark the statements are in, if they show it. */
function statementFormat(opening: Opening, { named, isFile, mayBeDirty }: Clues): FormatName | undefined {
  const { triples, odd = '' } = opening;
  const family = named && FORMATS[named].family;
  if (outlineOf(odd) === 'TTTT.' && (family !== 'turtle' || triples.length === 0)) return 'nquads';
  const mayStartLate = !mayBeDirty && family !== 'nquads';
  if ((triples.length === 0 || mayStartLate) && showsTurtle(opening)) return 'turtle';
  if (triples.length === 0 || family === 'nquads' || family === 'turtle') return undefined;
  return isFile && triples.some((line) => RELATIVE_IRI.test(line)) ? 'turtle' : 'nquads';
}

/** Whether the first two lines have the same number of one separator, and nothing of RDF or JSON. */
function looksLikeTable(body: string): boolean {
  const [header, row = ''] = body
    .slice(0, 2 * SAMPLED_LINE_LENGTH)
    .replace(/"[^"]*"/g, 'text')
    .split(/[\r\n]+/, 2);
  if (/^(?:[_#@[({:]|prefix\s|base\s|graph\s|version\s)|<|\w:\w/i.test(header) || /<|\s\.$/.test(row))
    return false;
  const count = (line: string, separator: string): number => line.split(separator).length;
  return [...',;\t'].some((mark) => count(header, mark) > 1 && count(header, mark) === count(row, mark));
}

const COMMENTS = /^(?:\s|#.*)*/;
const PATCH_ROW =
  /^(?:T[XB][ \t]*\.(?!\S)|H[ \t]+[\w"-]+[ \t]+[<"]|P[AD][ \t]+(?:"[^"\s]*"|[\w-]+)[ \t]*[<".]|[AD][ \t]+(?:<[^>\s]*>|_:[^\s<]+)[ \t]*<[^>\s]*>[ \t]*(?:[^\s.]|\.\d))/;

function notRdf(body: string): Fault {
  const [line] = body.split(/[\r\n]/, 1);
  const start = decodeUtf8(Uint8Array.from(line.slice(0, 200), (character) => character.charCodeAt(0)));
  return new Fault(
    `This is not RDF in any format that Quadrat reads. It starts with '${excerpt(start, 60)}'.`,
  );
}

function notAs(expected: FormatName, found: FormatName): Fault {
  const { title } = FORMATS[expected];
  return new Fault(
    found === 'html'
      ? `This is an HTML page, not ${title}. A download may have saved an error page: fetch the file again.`
      : `This is not ${title}. If it is ${FORMATS[found].title}, give the format ${found}.`,
  );
}

/**
 * The given format; or else the named one, unless the content is plainly in another; or else N-Quads.
 *
 * @throws a `Fault` for what is plainly not RDF, or not in the given format. Even a lenient load stops at that.
 */
export function recognise(head: string, clues: Clues): FormatName {
  const { given, named } = clues;
  const expected = given ?? named;
  const body = head.replace(SPACE, '');
  if (body === '' && clues.isWhole && (expected === 'jsonld' || expected === 'rdfxml' || expected === 'html'))
    throw new Fault(`The file is empty, which ${FORMATS[expected].title} cannot be. It may be truncated.`);
  refusePlaceholder(body);
  const marked = markedFormat(body);
  if (marked) {
    // A whole page under another name is seldom the data, but a lone script is how JSON-LD is handed round.
    const isMistaken = given
      ? given !== 'html'
      : marked === 'html' && !/^<script\s/i.test(body.replace(XML_PROLOG, ''));
    if (expected && expected !== marked && isMistaken) throw notAs(expected, marked);
    return given ?? marked;
  }
  if (expected && FORMATS[expected].family === 'table') return expected;
  if (!clues.hasDialect && PATCH_ROW.test(body.replace(COMMENTS, ''))) {
    // Nobody expects a file with the name of another format to delete anything.
    if (expected && expected !== 'patch') throw notAs(expected, 'patch');
    return 'patch';
  }
  refuseForeignText(body);
  if (looksLikeTable(body) && expected !== 'html' && !clues.hasDialect) {
    if (expected || !clues.takesTable)
      throw new Fault('This looks like a table, not RDF. Give the format csv or tsv, with --map or --base.');
    return 'csv';
  }
  if (given) {
    const { family } = FORMATS[given];
    // Their parsers would blame the first character.
    if ((family === 'rdfxml' || family === 'jsonld') && DIRECTIVE.test(openingOf(body).odd ?? ''))
      throw notAs(given, 'turtle');
    return given;
  }
  if (named === 'jsonld' && /^(?:\{|\[\s*[[{\]\d])/.test(body)) return named;
  const opening = openingOf(clues.isWhole ? body : wholeLines(body) || body);
  const found = statementFormat(opening, clues);
  if (found) return found === 'turtle' && named === 'trig' ? named : found;
  const { triples, odd = '' } = opening;
  const isPlainText = triples.length === 0 && /^[^<_]/.test(odd);
  const isUnnamedData = !named && !clues.mayBeDirty && clues.isFile;
  if (isPlainText && (named === 'rdfxml' || isUnnamedData)) throw notRdf(body);
  // Only Turtle and the line formats have comments like this, or a slash within < and >.
  return /^(?:#|<[^\s>!?]+\/[^\s>])/.test(body) && named === 'rdfxml' ? 'turtle' : (named ?? 'nquads');
}
