import { excerpt } from '../../errors.ts';
import { invalidRdfXml } from './grammar.ts';
import { type Attribute, ITS, RDF, rdfName, type Tag, XML, XMLNS } from './xml.ts';

/** RDF/XML allows these without a namespace, for the sake of old files. */
const LEGACY = new Set(['ID', 'about', 'resource', 'parseType', 'type']);

/** Those in the RDF namespace that are syntax, in the order in which the library must meet them. */
const SYNTAX = [
  ...['version', 'ID', 'annotation', 'annotationNodeID'],
  ...['about', 'nodeID', 'resource', 'datatype', 'parseType'],
];

const MISPLACED = {
  node: new Set(['resource', 'datatype', 'parseType', 'annotation', 'annotationNodeID']),
  property: new Set(['about', 'li', 'aboutEach', 'aboutEachPrefix']),
};

const PARSE_TYPES = new Set(['Resource', 'Collection', 'Triple']);

/** The attributes of an element that say something in RDF. */
export interface RdfAttributes {
  /** In a form and order that the library reads rightly. */
  readonly attributes: Tag['attributes'];
  readonly parseType: string | undefined;
  /** Whether they give a property its object, which leaves no room for content. */
  readonly giveObject: boolean;
  readonly hasDatatype: boolean;
}

function rankOf({ uri, local }: Attribute): number {
  if (uri === XML || (uri === ITS && local === 'dir')) return -1;
  return uri === RDF && SYNTAX.includes(local) ? SYNTAX.indexOf(local) : SYNTAX.length;
}

function isRelevant({ uri, local }: Attribute): boolean {
  if (uri === XML) return local === 'lang';
  return uri === '' ? !/^xml/i.test(local) : uri !== XMLNS && !(uri === ITS && local === 'version');
}

function qualified(attribute: Attribute): Attribute {
  if (attribute.uri !== '') return attribute;
  if (LEGACY.has(attribute.local)) return { ...attribute, ...rdfName(attribute.local) };
  throw invalidRdfXml(`The attribute ${excerpt(attribute.name)} has no namespace. Give it a prefix.`);
}

/** Checks and normalises the attributes of a node or property element. */
export function rdfAttributes(
  tag: Tag,
  role: 'node' | 'property',
  resolve: (reference: string) => string,
): RdfAttributes {
  const relevant = Object.values(tag.attributes).filter(isRelevant).map(qualified);
  const attributes: Record<string, Attribute> = {};
  const syntax = new Map<string, string>();
  let giveObject = false;
  for (const attribute of relevant.sort((a, b) => rankOf(a) - rankOf(b))) {
    const local = attribute.uri === RDF ? attribute.local : '';
    if (MISPLACED[role].has(local) || syntax.has(local)) {
      throw invalidRdfXml(`rdf:${local} may not stand on the ${role} element <${excerpt(tag.name)}>.`);
    }
    let { value } = attribute;
    if (local === 'type' || local === 'annotation' || local === 'about') value = resolve(value);
    if (local === 'parseType' && !PARSE_TYPES.has(value)) value = 'Literal';
    if (local !== '') syntax.set(local, value);
    giveObject ||= local === 'resource' || local === 'nodeID' || rankOf(attribute) === SYNTAX.length;
    const name = attribute.uri + attribute.local;
    attributes[name] = { ...attribute, name, value };
  }
  const hasDatatype = syntax.has('datatype');
  if (hasDatatype && giveObject) {
    throw invalidRdfXml(`<${excerpt(tag.name)}> has rdf:datatype, but its object is not a literal.`);
  }
  return { attributes, parseType: syntax.get('parseType'), giveObject, hasDatatype };
}
