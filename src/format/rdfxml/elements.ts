import { excerpt } from '../../errors.ts';
import { hasScheme, resolveIri } from '../../value/iri.ts';
import { Fault, relativeIri } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import { type RdfAttributes, rdfAttributes } from './attributes.ts';
import { type Grammar, invalidRdfXml } from './grammar.ts';
import { isRdf, rdfName, type Tag, XML, XMLNS } from './xml.ts';
import { XmlLiteral } from './xml-literal.ts';

const MAX_DEPTH = 500;

/** What an element may still hold. A `value` is text, or one node. */
type Content = 'nodes' | 'properties' | 'value' | 'text' | 'nothing';

interface OpenElement {
  readonly name: string;
  readonly base: string | undefined;
  content: Content;
  text: string;
}

/** Without a version, the library would drop triple terms and base directions. */
const VERSION = { ...rdfName('version'), value: '1.2' };

const isBlank = (text: string): boolean => !/[^ \t\r\n]/.test(text);

function contentOfProperty({ parseType, giveObject, hasDatatype }: RdfAttributes): Content {
  if (parseType === 'Resource') return 'properties';
  if (parseType === 'Collection') return 'nodes';
  return giveObject ? 'nothing' : hasDatatype ? 'text' : 'value';
}

/** Stands between XML and the grammar: it joins text, keeps the base, and refuses what would be dropped. */
export class Elements {
  /** The XML literal that is being read. */
  literal: XmlLiteral | undefined;
  readonly #grammar: Grammar;
  readonly #context: ReadContext;
  readonly #open: OpenElement[] = [];

  constructor(grammar: Grammar, context: ReadContext) {
    this.#grammar = grammar;
    this.#context = context;
  }

  /** Resolves against the base of the innermost element. */
  resolve(reference: string): string {
    if (hasScheme(reference)) return reference;
    const base = this.#open.at(-1)?.base ?? this.#context.base;
    if (base === undefined) throw relativeIri(reference, 'and the document has no base');
    return resolveIri(reference, base);
  }

  open(tag: Tag): void {
    if (this.#open.length + (this.literal?.depth ?? 0) >= MAX_DEPTH) {
      throw new Fault(`Elements may nest at most ${MAX_DEPTH} deep. Link the inner nodes by name.`, 'LIMIT');
    }
    if (this.literal) this.literal.open(tag);
    else if (this.#open.length === 0) this.#openRoot(tag);
    else this.#openChild(tag, this.#open[this.#open.length - 1]);
  }

  addText(text: string): void {
    const element = this.#open.at(-1);
    if (this.literal) this.literal.addText(text);
    else if (element?.content === 'value' || element?.content === 'text') element.text += text;
    else if (element && !isBlank(text))
      throw this.#misplaced(`the text "${excerpt(text.trim(), 40)}"`, element);
  }

  close(tag: Tag): void {
    if (this.literal?.depth) {
      this.literal.close(tag);
      return;
    }
    this.#grammar.onText(this.literal?.text ?? this.#open[this.#open.length - 1].text);
    this.#grammar.onCloseTag();
    this.#open.pop();
    this.literal = undefined;
  }

  /** A lone node element is given the `rdf:RDF` that it may leave out, as the library loses its subject. */
  #openRoot(tag: Tag): void {
    const isWrapper = isRdf(tag, 'RDF');
    const root = isWrapper ? tag : { ...rdfName('RDF'), attributes: {} };
    const element = this.#enter(root);
    const { attributes } = rdfAttributes(root, 'node', (reference) => this.resolve(reference));
    this.#grammar.onTag({ ...root, attributes: { version: VERSION, ...attributes } });
    if (!isWrapper) this.#openChild(tag, element);
  }

  #openChild(tag: Tag, parent: OpenElement): void {
    if (parent.content === 'text' || parent.content === 'nothing' || !isBlank(parent.text)) {
      throw this.#misplaced(`the element <${excerpt(tag.name)}>`, parent);
    }
    if (tag.uri === '')
      throw invalidRdfXml(`<${excerpt(tag.name)}> has no namespace. Declare one with xmlns.`);
    const role = parent.content === 'properties' ? 'property' : 'node';
    if (parent.content === 'value') parent.content = 'nothing';
    const element = this.#enter(tag);
    const found = rdfAttributes(tag, role, (reference) => this.resolve(reference));
    element.content = role === 'node' ? 'properties' : contentOfProperty(found);
    if (found.parseType === 'Literal') this.literal = new XmlLiteral();
    this.#grammar.onTag({ ...tag, attributes: found.attributes });
  }

  #enter({ name, attributes }: Tag): OpenElement {
    let base = this.#open.at(-1)?.base;
    for (const { uri, prefix, local, value } of Object.values(attributes)) {
      if (uri === XMLNS) this.#context.onPrefix(prefix === '' ? '' : local, value);
      if (uri === XML && local === 'base') base = this.resolve(value);
    }
    const element: OpenElement = { name, base, content: 'nodes', text: '' };
    this.#open.push(element);
    return element;
  }

  #misplaced(what: string, { name, content }: OpenElement): Fault {
    const advice = {
      nodes: 'It holds only node elements',
      properties: 'It holds only property elements',
      value: 'For text with markup, give it rdf:parseType="Literal"',
      text: 'It has a datatype, so it holds only text',
      nothing: 'It already has its one object',
    }[content];
    return invalidRdfXml(`<${excerpt(name)}> cannot hold ${what}. ${advice}.`);
  }
}
