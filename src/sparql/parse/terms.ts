/** Variables, IRIs and literals, and the prologue that gives IRIs their meaning. */
import { excerpt, QuadratError } from '../../errors.ts';
import { iri as checkedIri, lang, string, typed } from '../../value/construct.ts';
import { hasScheme, iriProblem, resolveIri } from '../../value/iri.ts';
import { literalOf } from '../../value/literal.ts';
import type { IriValue, Literal } from '../../value/value.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import { noteOnOddCharacter } from './faults.ts';
import type { TokenKind } from './scanner.ts';
import type { Group, Var } from './syntax.ts';
import { type Parsing, Tokens } from './tokens.ts';

export interface ParseOptions {
  /** Prefixes that the text need not declare. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
  readonly base?: string | undefined;
}

export function rdf(name: string): IriValue {
  return { kind: 'iri', value: `http://www.w3.org/1999/02/22-rdf-syntax-ns#${name}` };
}

const TYPE = rdf('type');

/** A long prefix or base that is used often makes IRIs that are out of all proportion to the text. */
const MAX_EXPANSION = 512 * 1024 * 1024;
/** Making a `bigint` takes more than linear time, and cannot pause. */
const MAX_INTEGER_DIGITS = 250_000;

/** A constant, and where it is written. */
export interface Written {
  readonly value: IriValue | Literal;
  /** The kind of its first token. */
  readonly token: TokenKind;
  readonly start: number;
  readonly end: number;
}

/** Past so many constants, no more are noted. */
export const MOST_NOTED = 128;

/** The tokens of one text, and what its productions have to remember. */
export class Parser extends Tokens {
  base: IriValue | undefined;
  /** The namespaces that are known to be IRIs: those declared, and those of the options once they are used. */
  namespaces: Map<string, string> = new Map();
  /** The first constants that stand for themselves, as a predicate or a datatype does not. */
  readonly constants: Written[] = [];
  /** How many blank nodes without a label there have been. */
  unlabelled = 0;
  /** GroupGraphPattern, for `EXISTS`. Patterns and expressions hold each other, and their modules cannot. */
  readonly group: (parser: Parser) => Parsing<Group>;
  readonly #prefixes: ParseOptions['prefixes'];
  #expansion = 0;

  constructor(text: string, { prefixes, base }: ParseOptions, group: Parser['group']) {
    super(text);
    this.base = base === undefined ? undefined : checkedIri(base);
    this.group = group;
    this.#prefixes = prefixes;
  }

  /** Makes a value, and places its constructor's complaint at the token or at `at`. */
  placed<Made>(make: () => Made, at: number = this.start): Made {
    try {
      return make();
    } catch (error) {
      throw error instanceof QuadratError && error.code === 'INVALID_VALUE'
        ? this.fault(at, error.message)
        : error;
    }
  }

  /** The IRI of the current token, which is an IRIREF. */
  resolved(): IriValue {
    const reference = this.content();
    if (hasScheme(reference)) {
      // Only an escape, which is longer than what it stands for, can bring in what an IRI may not hold.
      const isAsWritten = reference.length === this.end - this.start - 2;
      if (isAsWritten && reference.isWellFormed()) return { kind: 'iri', value: reference };
      return this.placed(() => checkedIri(reference));
    }
    const base = this.base?.value;
    if (base === undefined) {
      throw this.fault(
        this.start,
        `<${excerpt(reference)}> is a relative IRI, and there is no base. Write it in full, or add BASE <…>.`,
      );
    }
    this.#expandBy(base.length);
    this.spend(base.length);
    return this.placed(() => checkedIri(resolveIri(reference, base)));
  }

  /** The IRI of the current token, which is a prefixed name. */
  expanded(): IriValue {
    const prefix = this.text.slice(this.start, this.colon);
    const namespace = this.namespaces.get(prefix);
    if (namespace === undefined) return this.#expandedByOptions(prefix);
    this.#expandBy(namespace.length);
    // A local name holds nothing that an IRI may not.
    return { kind: 'iri', value: namespace + this.localName() };
  }

  #expandedByOptions(prefix: string): IriValue {
    const namespace =
      this.#prefixes && Object.hasOwn(this.#prefixes, prefix) ? this.#prefixes[prefix] : undefined;
    if (namespace === undefined) {
      const name = excerpt(prefix);
      const advice = this.text.startsWith('//', this.colon + 1)
        ? ' A full IRI stands between < and >.'
        : noteOnOddCharacter(prefix);
      throw this.fault(this.start, `The prefix ${name}: is not declared. Add PREFIX ${name}: <…>.${advice}`);
    }
    if (typeof namespace !== 'string' || iriProblem(namespace))
      return this.placed(() => checkedIri(namespace + this.localName()));
    this.namespaces.set(prefix, namespace);
    return this.expanded();
  }

  #expandBy(characters: number): void {
    this.#expansion += characters;
    if (this.#expansion > MAX_EXPANSION)
      throw this.limit(this.start, 'The prefixes and the base add more than 512 Mi characters to the IRIs.');
  }
}

/** Prologue ::= ( 'BASE' IRIREF | 'PREFIX' PNAME_NS IRIREF | 'VERSION' VersionSpecifier )* */
export function* prologue(parser: Parser): Parsing<void> {
  for (;;) {
    if (parser.accept('PREFIX')) prefixDeclaration(parser);
    else if (parser.accept('BASE')) parser.base = iriRef(parser);
    else if (parser.accept('VERSION')) versionSpecifier(parser);
    else return;
    if (parser.isDue) yield;
  }
}

/** PNAME_NS IRIREF */
function prefixDeclaration(parser: Parser): void {
  if (!parser.is('prefixedName') || parser.end !== parser.colon + 1)
    throw parser.unexpected('a prefix that ends in a colon, such as ex:');
  const prefix = parser.text.slice(parser.start, parser.colon);
  parser.advance();
  parser.namespaces.set(prefix, iriRef(parser).value);
}

/** VersionSpecifier ::= STRING_LITERAL1 | STRING_LITERAL2 */
function versionSpecifier(parser: Parser): void {
  if (parser.isLongString || !parser.is('string'))
    throw parser.unexpected('a version in quotes, such as "1.2"');
  quoted(parser);
}

function iriRef(parser: Parser): IriValue {
  if (!parser.is('iriRef')) throw parser.unexpected('an IRI between < and >');
  return iri(parser);
}

/** Var ::= VAR1 | VAR2 */
export function variable(parser: Parser): Var {
  if (!parser.is('variable')) throw parser.unexpected('a variable');
  const name = parser.text.slice(parser.start + 1, parser.end);
  return { kind: 'variable', name, at: parser.advance() };
}

export function isAtIri({ kind }: Parser): boolean {
  return kind === 'prefixedName' || kind === 'iriRef';
}

/** iri ::= IRIREF | PrefixedName */
export function iri(parser: Parser, expected = 'an IRI'): IriValue {
  if (!isAtIri(parser)) throw parser.unexpected(expected);
  const value = parser.is('iriRef') ? parser.resolved() : parser.expanded();
  parser.advance();
  return value;
}

/** iri | 'a' */
export function property(parser: Parser, expected = 'a predicate'): IriValue {
  return parser.accept('a') ? TYPE : iri(parser, expected);
}

/** VarOrIri ::= Var | iri */
export function variableOrIri(parser: Parser): Var | IriValue {
  return parser.is('variable') ? variable(parser) : iri(parser, 'a variable or an IRI');
}

/** String ::= STRING_LITERAL1 | STRING_LITERAL2 | STRING_LITERAL_LONG1 | STRING_LITERAL_LONG2 */
export function quoted(parser: Parser): string {
  if (!parser.is('string')) throw parser.unexpected('a string');
  const content = parser.content();
  if (!content.isWellFormed()) parser.placed(() => string(content));
  parser.advance();
  return content;
}

function literal(parser: Parser, lexical: string, datatype: string, at: number): Literal {
  if (lexical.length > MAX_INTEGER_DIGITS && datatype === DATATYPE.integer)
    throw parser.limit(at, 'An integer in SPARQL may have at most 250,000 digits.');
  return literalOf(lexical, datatype);
}

/** RDFLiteral ::= String ( LANG_DIR | '^^' iri )? */
function rdfLiteral(parser: Parser): Literal {
  const at = parser.start;
  const value = quoted(parser);
  if (parser.is('languageTag')) {
    const [language, direction] = parser.text.slice(parser.start + 1, parser.end).split('--');
    const tagged = parser.placed(() => lang(value, language, direction as 'ltr' | 'rtl' | undefined), at);
    parser.advance();
    return tagged;
  }
  if (!parser.accept('^^')) return { kind: 'string', value };
  const datatype = iri(parser, 'the IRI of a datatype').value;
  if (datatype === DATATYPE.langString || datatype === DATATYPE.dirLangString)
    return parser.placed(() => typed(value, datatype), at);
  return literal(parser, value, datatype, at);
}

/** iri | RDFLiteral | NumericLiteral | BooleanLiteral, if one is next. */
export function constant(parser: Parser): IriValue | Literal | undefined {
  const { kind: token, start } = parser;
  const value = constantValue(parser);
  if (value && parser.constants.length <= MOST_NOTED)
    parser.constants.push({ value, token, start, end: parser.previousEnd });
  return value;
}

function constantValue(parser: Parser): IriValue | Literal | undefined {
  const { kind } = parser;
  switch (kind) {
    case 'prefixedName':
    case 'iriRef':
      return iri(parser);
    case 'string':
      return rdfLiteral(parser);
    case 'integer':
    case 'decimal':
    case 'double':
      return literal(parser, parser.spelling(), DATATYPE[kind], parser.advance());
    case 'TRUE':
    case 'FALSE':
      parser.advance();
      return { kind: 'bool', value: kind === 'TRUE' };
    default:
      return undefined;
  }
}
