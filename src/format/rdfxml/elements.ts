import { excerpt } from '../../errors.ts';
import { iri } from '../../value/construct.ts';
import { asFault, Fault } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import { isInherited, type RdfAttributes, rdfAttributes } from './attributes.ts';
import { type Grammar, invalidRdfXml } from './grammar.ts';
import type { Mark, Output } from './output.ts';
import { outermostScope, resolveIn, type Scope, scopeWithin } from './scope.ts';
import { type Attribute, type Cursor, isRdf, rdfName, type Tag } from './xml.ts';
import { XmlLiteral } from './xml-literal.ts';

export const MAX_DEPTH = 500;

export function tooDeep(): Fault {
  return new Fault(`Elements may nest at most ${MAX_DEPTH} deep. Link the inner nodes by name.`, 'LIMIT');
}

/** What an element may still hold. A `value` is text, or one node; `members` are those of a collection. */
type Content = 'nodes' | 'members' | 'properties' | 'value' | 'text' | 'nothing';

interface OpenElement {
  readonly name: string;
  readonly scope: Scope;
  /** Where its start tag ends, and what had been found before it. */
  readonly tagEnd: number;
  readonly mark: Mark;
  /** The depth of the element that must go if this one is bad, so that what is left says nothing new. */
  readonly fallsWith: number;
  found?: RdfAttributes;
  content: Content;
  text: string;
  /** The number of its last `rdf:li`. */
  items: number;
}

/** A bad element, whose end has not been reached. */
interface Skipping {
  readonly tagEnd: number;
  readonly reason: string;
  openTags: number;
}

/** Without a version, the library would drop triple terms and base directions. */
const VERSION = { ...rdfName('version'), value: '1.2' };

const isBlank = (text: string): boolean => !/[^ \t\r\n]/.test(text);

function contentOfProperty({ parseType, giveObject, hasDatatype }: RdfAttributes): Content {
  if (parseType === 'Resource') return 'properties';
  if (parseType === 'Collection') return 'members';
  return giveObject ? 'nothing' : hasDatatype ? 'text' : 'value';
}

function misplaced(what: string, { name, content }: OpenElement): Fault {
  const advice = {
    nodes: 'It holds only node elements',
    members: 'It holds only node elements',
    properties: 'It holds only property elements',
    value: 'For text with markup, give it rdf:parseType="Literal"',
    text: 'It has a datatype, so it holds only text',
    nothing: 'It already has its one object',
  }[content];
  return invalidRdfXml(`<${excerpt(name)}> cannot hold ${what}. ${advice}.`);
}

/**
 * Stands between XML and the grammar: it joins text, keeps the base, and refuses what would be dropped.
 *
 * A lenient load skips a bad element with all that it holds. A property goes with its object, a collection
 * with any member, and a triple term with any part.
 */
export class Elements {
  /** The XML literal that is being read. */
  literal: XmlLiteral | undefined;
  isLenient: boolean;
  readonly #grammar: Grammar;
  readonly #output: Output;
  readonly #cursor: Cursor;
  readonly #context: ReadContext;
  readonly #open: OpenElement[] = [];
  #skipping: Skipping | undefined;

  constructor(grammar: Grammar, output: Output, cursor: Cursor, context: ReadContext) {
    this.#grammar = grammar;
    this.#output = output;
    this.#cursor = cursor;
    this.#context = context;
    this.isLenient = context.lenient === true;
  }

  get #innermost(): OpenElement {
    return this.#open[this.#open.length - 1];
  }

  /** Resolves against the base of the innermost element. */
  readonly resolve = (reference: string): string => {
    const resolved = resolveIn(this.#innermost.scope, reference, this.#context);
    // The fault of a subject must not wait for a triple, where it would be taken for that of a property.
    return this.isLenient ? iri(resolved).value : resolved;
  };

  /**
   * Opens `rdf:RDF`, the last of these nested tags. Only their base, language and version mean anything.
   * With none it stands around a lone node element, whose subject the library would lose without it.
   */
  openRoot(tags: readonly Tag[]): void {
    const context = this.#context;
    const scope = tags.reduce((outer, tag) => scopeWithin(tag, outer, context), outermostScope(context));
    const inherited = tags.flatMap(({ attributes }) => Object.values(attributes).filter(isInherited));
    const root = rdfName('RDF');
    this.#enter(tags.at(-1)?.name ?? root.name, scope, 0);
    const attributes = Object.fromEntries([VERSION, ...inherited].map((each) => [each.local, each]));
    this.#grammar.onTag({ ...root, attributes });
  }

  open(tag: Tag): void {
    const depth = this.#open.length + (this.literal?.depth ?? 0) + (this.#skipping?.openTags ?? 0);
    if (depth >= MAX_DEPTH) throw tooDeep();
    if (this.#skipping) this.#skipping.openTags++;
    else if (this.literal) this.literal.open(tag);
    else {
      const parent = this.#innermost;
      const isFree = parent.content === 'nodes' || parent.content === 'properties';
      const isInTriple = this.#isInTriple(parent);
      const scope = scopeWithin(tag, parent.scope, this.#context);
      const element = this.#enter(tag.name, scope, isFree && !isInTriple ? depth : parent.fallsWith);
      try {
        this.#openChild(tag, element, parent, this.isLenient && !isInTriple);
      } catch (error) {
        this.#skip(error);
      }
    }
  }

  addText(text: string): void {
    if (this.#skipping) return;
    const element = this.#innermost;
    const { content } = element;
    if (this.literal) this.literal.addText(text);
    else if (content === 'value' || content === 'text') element.text += text;
    else if (!isBlank(text)) {
      const fault = misplaced(`the text "${excerpt(text.trim(), 40)}"`, element);
      // In a property with parseType="Resource", the text may be the object that was meant.
      const isStray = content === 'nodes' || (content === 'properties' && !element.found?.parseType);
      if (isStray && !this.#isInTriple(element)) this.#output.skipText(text, this.#reasonFor(fault));
      else this.#skip(fault);
    }
  }

  close(tag: Tag): void {
    if (this.literal?.depth) this.literal.close(tag);
    else if (!this.#skipping) {
      try {
        this.#closeInnermost();
      } catch (error) {
        this.#skip(error);
      }
    }
    if (this.#skipping && --this.#skipping.openTags === 0) {
      this.#output.skipElement(this.#skipping.tagEnd, this.#skipping.reason);
      this.#skipping = undefined;
    }
    // Neither the root nor an outermost node can turn out bad once it is open.
    if (!this.#skipping && this.#open.length <= 2) this.#output.settle();
  }

  #openChild(tag: Tag, element: OpenElement, parent: OpenElement, maySkip: boolean): void {
    if (parent.content === 'text' || parent.content === 'nothing' || !isBlank(parent.text))
      throw misplaced(`the element <${excerpt(tag.name)}>`, parent);
    if (tag.uri === '')
      throw invalidRdfXml(`<${excerpt(tag.name)}> has no namespace. Declare one with xmlns.`);
    const role = parent.content === 'properties' ? 'property' : 'node';
    // An item that is skipped keeps its number.
    const local = role === 'property' && isRdf(tag, 'li') ? `_${++parent.items}` : tag.local;
    if (parent.content === 'value') parent.content = 'nothing';
    const skip = ({ name }: Attribute, error: unknown): void =>
      this.#output.skipAttribute(name, this.#reasonFor(error));
    const { language } = element.scope;
    const found = rdfAttributes(tag, role, {
      language,
      resolve: this.resolve,
      skip: maySkip ? skip : undefined,
    });
    element.found = found;
    element.content = role === 'node' ? 'properties' : contentOfProperty(found);
    if (found.parseType === 'Literal') this.literal = new XmlLiteral();
    this.#grammar.onTag({ ...tag, local, attributes: found.attributes });
  }

  #closeInnermost(): void {
    const { text, content, found } = this.#innermost;
    if (content === 'value' && found?.lostObject && !this.literal && isBlank(text)) throw found.lostObject;
    this.#grammar.onText(this.literal?.text ?? text);
    this.#grammar.onCloseTag();
    this.#open.pop();
    this.literal = undefined;
  }

  #enter(name: string, scope: Scope, fallsWith: number): OpenElement {
    const [tagEnd, { mark }] = [this.#cursor.offset, this.#output];
    const element: OpenElement = {
      name,
      scope,
      tagEnd,
      mark,
      fallsWith,
      content: 'nodes',
      text: '',
      items: 0,
    };
    this.#open.push(element);
    return element;
  }

  #isInTriple({ fallsWith }: OpenElement): boolean {
    return this.#open[fallsWith].found?.parseType === 'Triple';
  }

  /** Takes back the innermost element, and those that fall with it. */
  #skip(error: unknown): void {
    const reason = this.#reasonFor(error);
    const { fallsWith } = this.#innermost;
    const fallen = this.#open.splice(fallsWith);
    this.#grammar.abandon(fallsWith);
    this.#output.retract(fallen[0].mark);
    this.literal = undefined;
    this.#skipping = { tagEnd: fallen[0].tagEnd, reason, openTags: fallen.length };
  }

  /** Why a part is skipped. Throws if it may not be. */
  #reasonFor(error: unknown): string {
    const fault = asFault(error);
    if (!(fault instanceof Fault) || fault.code !== 'SYNTAX') throw fault;
    if (this.isLenient) return fault.message;
    throw new Fault(`${fault.message} To skip such parts, use --lenient or the lenient option.`);
  }
}
