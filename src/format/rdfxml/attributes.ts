import { excerpt } from '../../errors.ts';
import { iri, lang } from '../../value/construct.ts';
import { isTypoOf } from '../typo.ts';
import { invalidRdfXml } from './grammar.ts';
import { type Attribute, ITS, RDF, rdfName, type Tag, XML, XMLNS } from './xml.ts';

/** RDF/XML allows these without a namespace, for the sake of old files. */
const LEGACY = new Set(['ID', 'about', 'resource', 'parseType', 'type']);

/** Those in the RDF namespace that are syntax, in the order in which the library must meet them. */
const SYNTAX = [
  ...['version', 'ID', 'annotation', 'annotationNodeID'],
  ...['about', 'nodeID', 'resource', 'datatype', 'parseType'],
];

const WITHDRAWN = ['bagID', 'aboutEach', 'aboutEachPrefix'];

const MISPLACED = {
  node: new Set(['resource', 'datatype', 'parseType', 'annotation', 'annotationNodeID', 'li']),
  property: new Set(['about', 'li']),
};

const PARSE_TYPES = new Set(['Resource', 'Collection', 'Triple']);
const REFERENCES = new Set(['type', 'annotation', 'about', 'resource', 'datatype']);
const NAMES = new Set(['ID', 'nodeID', 'annotationNodeID']);
const REIFIERS = new Set(['ID', 'annotation', 'annotationNodeID']);

/** An XML name without a colon. Like RDFLib, it also takes `%`, `(` and `)`, which editors write there. */
const NAME = /^[\p{L}\p{Nl}_][\p{L}\p{M}\p{N}\u00b7\u203f\u2040_.%()-]*$/u;
/** The other characters that XML allows anywhere in a name. */
const RARE_LETTERS =
  /[\u02b0-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f\u2c00-\u2fef\u3001-\ufffd]/g;

/** However it is misspelt, such an attribute was meant to decide a term, so its element is wrong without it. */
const DECISIVE = 'about abouteach abouteachprefix id nodeid resource datatype parsetype lang dir base'.split(
  ' ',
);

type Role = 'node' | 'property';

/** What the attributes of an element are read against. */
export interface AttributeScope {
  readonly language: string;
  resolve(reference: string): string;
  /** If given, it takes each bad attribute that the element can do without. */
  readonly skip: ((attribute: Attribute, error: unknown) => void) | undefined;
}

/** The attributes of an element that say something in RDF. */
export interface RdfAttributes {
  /** In a form and order that the library reads rightly. */
  readonly attributes: Tag['attributes'];
  readonly parseType: string | undefined;
  /** Whether they give a property its object, which leaves no room for content. */
  readonly giveObject: boolean;
  readonly hasDatatype: boolean;
  /** The fault of a skipped attribute that may have given the object. */
  readonly lostObject: unknown;
}

function rankOf({ uri, local }: Attribute): number {
  if (uri === XML || (uri === ITS && local === 'dir')) return -1;
  const isRdf = uri === RDF || (uri === '' && LEGACY.has(local));
  return isRdf && SYNTAX.includes(local) ? SYNTAX.indexOf(local) : SYNTAX.length;
}

function isRelevant({ uri, local }: Attribute): boolean {
  if (uri === XML) return local === 'lang';
  return uri === '' ? !/^xml/i.test(local) : uri !== XMLNS && !(uri === ITS && local === 'version');
}

/** Whether the attribute holds for all that is within its element. */
export function isInherited(attribute: Attribute): boolean {
  return isRelevant(attribute) && rankOf(attribute) <= 0;
}

function qualified(attribute: Attribute): Attribute {
  if (attribute.uri !== '') return attribute;
  if (LEGACY.has(attribute.local)) return { ...attribute, ...rdfName(attribute.local) };
  const advice = SYNTAX.includes(attribute.local) ? `Write rdf:${attribute.local}` : 'Give it a prefix';
  throw invalidRdfXml(`The attribute ${excerpt(attribute.name)} has no namespace. ${advice}.`);
}

function syntaxValue(local: string, value: string, scope: AttributeScope): string {
  if (REFERENCES.has(local)) return scope.resolve(value);
  if (local === 'parseType') return PARSE_TYPES.has(value) ? value : 'Literal';
  if (!NAMES.has(local) || NAME.test(value.replace(RARE_LETTERS, '_'))) return value;
  throw invalidRdfXml(
    `rdf:${local}="${excerpt(value)}" is not an XML name, which starts with a letter or _, and has no space, : or /.` +
      (local === 'ID' ? ' Use rdf:about for any other IRI.' : ''),
  );
}

function normalised(written: Attribute, tag: Tag, role: Role, scope: AttributeScope): Attribute {
  const attribute = qualified(written);
  const local = attribute.uri === RDF ? attribute.local : '';
  if (WITHDRAWN.includes(local)) throw invalidRdfXml(`rdf:${local} was taken out of RDF in 2004.`);
  if (MISPLACED[role].has(local))
    throw invalidRdfXml(`rdf:${local} may not stand on the ${role} element <${excerpt(tag.name)}>.`);
  const value = syntaxValue(local, attribute.value, scope);
  return { ...attribute, name: attribute.uri + attribute.local, value };
}

/** Throws now what the attribute's own triples would throw later. */
function checkTerms(attribute: Attribute, { language, resolve }: AttributeScope): void {
  const { name, value } = attribute;
  if (name === `${RDF}ID`) resolve(`#${value}`);
  if (rankOf(attribute) < SYNTAX.length || name === `${RDF}type`) return;
  iri(resolve(name));
  if (language !== '') lang(value, language);
}

function isDispensable({ uri, local }: Attribute, role: Role): boolean {
  if (uri === RDF && role === 'property' && REIFIERS.has(local)) return true;
  return (uri !== '' && uri !== RDF) || !DECISIVE.some((word) => isTypoOf(local, word));
}

/** Checks and normalises the attributes of a node or property element. */
export function rdfAttributes(tag: Tag, role: Role, scope: AttributeScope): RdfAttributes {
  const relevant = Object.values(tag.attributes).filter(isRelevant);
  const attributes: Record<string, Attribute> = {};
  let giveObject = false;
  let lostObject: unknown;
  for (const written of relevant.sort((a, b) => rankOf(a) - rankOf(b))) {
    const isProperty = rankOf(written) === SYNTAX.length;
    let attribute: Attribute;
    try {
      attribute = normalised(written, tag, role, scope);
      if (scope.skip) checkTerms(attribute, scope);
    } catch (error) {
      if (!scope.skip || !isDispensable(written, role)) throw error;
      scope.skip(written, error);
      if (isProperty) lostObject = error;
      continue;
    }
    if (attribute.name in attributes)
      throw invalidRdfXml(`<${excerpt(tag.name)}> has the attribute ${excerpt(attribute.local)} twice.`);
    attributes[attribute.name] = attribute;
    giveObject ||= isProperty;
  }
  const has = (local: string): boolean => RDF + local in attributes;
  giveObject ||= has('resource') || has('nodeID');
  if (has('datatype') && giveObject)
    throw invalidRdfXml(`<${excerpt(tag.name)}> has rdf:datatype, but its object is not a literal.`);
  const hasDatatype = has('datatype');
  // Some writers give the datatype that the language implies.
  if (scope.language !== '' && attributes[`${RDF}datatype`]?.value === `${RDF}langString`)
    delete attributes[`${RDF}datatype`];
  return { attributes, parseType: attributes[`${RDF}parseType`]?.value, giveObject, hasDatatype, lostObject };
}
