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

const TERMS = /<<\(|\)>>|"(?:[^"\\]|\\.)*"(?:@[\w-]+|\^\^<[^>]*>)?|<[^<>]*>|_:[^\s<"]*[^\s<".;,]|#.*|\s+/g;

/** A line with a T for each term of N-Quads, and without its white space and comment. */
function outlineOf(line: string): string {
  return line
    .replace(TERMS, (term) => (/^(?:[\s#]|<<\()/.test(term) ? '' : term === ')>>' ? '\0' : 'T'))
    .replace(/TTT\0/g, 'T');
}

const DIRECTIVE = /^(?:@(?:prefix|base|version)\b|prefix\s+\S*:\s*<|base\s*<)/i;
const TURTLE_OUTLINE =
  /^(?:[[({]|<<|<T|GRAPH[T[]|T(?:$|[a{]|[\w-]*:)|TT(?:$|[[(\d'+-]|true|false|[\w-]*:)|TTT(?:[;,~{T^]\B|[;,]|T"))/i;
const PREFIXED_START = /^[\w.-]*:[\w.-]*\s+(?:a\s|[<{]|[\w.-]*:)/;
const RELATIVE_IRI = /^[^"]*<(?![A-Za-z][\w+.-]*:|<)/;

/** Which of the formats without a mark the statements are in, if they show it. */
function statementFormat(body: string, { named, isFile, mayBeDirty }: Clues): FormatName | undefined {
  const lines = body.split(/[\r\n]+/, 200).map((line) => line.replace(SPACE, '').slice(0, 4096));
  const statements = lines.filter((line) => line !== '' && !/^(?:#|VERSION\s)/.test(line));
  const isLineNamed = named === 'nquads' || named === 'ntriples';
  const isTurtleNamed = named === 'turtle' || named === 'trig';
  const first = statements[0] ?? '';
  if (DIRECTIVE.test(first) || PREFIXED_START.test(first)) return 'turtle';
  const outlines = statements.map(outlineOf);
  if (outlines[0] === 'TTTT.' || (!isTurtleNamed && outlines.includes('TTTT.'))) return 'nquads';
  const odd = mayBeDirty || isLineNamed ? 0 : outlines.findIndex((outline) => outline !== 'TTT.');
  // A line that is cut short may be a damaged one, or the start of a statement that goes on.
  const isCutShort = /^TT?$/.test(outlines[odd] ?? '') && /^(?:TTT\.)?$/.test(outlines[odd + 1] ?? '');
  if (
    odd >= 0 &&
    !isCutShort &&
    (DIRECTIVE.test(statements[odd] ?? '') || TURTLE_OUTLINE.test(outlines[odd] ?? ''))
  )
    return 'turtle';
  if (!/^T/.test(outlines[0] ?? '') || isLineNamed || isTurtleNamed) return undefined;
  return isFile && !mayBeDirty && statements.some((line) => RELATIVE_IRI.test(line)) ? 'turtle' : 'nquads';
}

/** Whether the first two lines have the same number of one separator. */
function looksLikeTable(body: string): boolean {
  const [header, row = ''] = body.replace(/"[^"]*"/g, '').split(/[\r\n]+/, 2);
  const count = (line: string, separator: string): number => line.split(separator).length;
  return (
    /^[^<_#@[{]/.test(header) &&
    [...',;\t'].some((mark) => count(header, mark) > 1 && count(header, mark) === count(row, mark))
  );
}

function notRdf(body: string): Fault {
  if (looksLikeTable(body))
    return new Fault('This looks like a table, not RDF. Give the format csv or tsv, with --map or --base.');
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
  refusePlaceholder(body);
  const marked = markedFormat(body);
  if (marked) {
    if (expected && expected !== marked && (given || marked === 'html') && given !== 'html')
      throw notAs(expected, marked);
    return given ?? marked;
  }
  if (expected && FORMATS[expected].family === 'table') return expected;
  refuseForeignText(body);
  if (given) return given;
  const found = statementFormat(body, clues);
  if (found === 'turtle') return named === 'trig' ? named : found;
  if (found) return named === 'html' && !body.includes('> .') ? named : found;
  const isPlainText = /^[^<#_]/.test(body) && !/^VERSION\s/.test(body);
  if (
    isPlainText &&
    (named === 'rdfxml' || (!named && !clues.mayBeDirty && (clues.isFile || looksLikeTable(body))))
  )
    throw notRdf(body);
  // Only Turtle and the line formats have comments like this.
  return body.startsWith('#') && named === 'rdfxml' ? 'turtle' : (named ?? 'nquads');
}
