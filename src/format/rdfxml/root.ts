import { excerpt } from '../../errors.ts';
import { Fault } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import { type Elements, MAX_DEPTH, tooDeep } from './elements.ts';
import { type Cursor, isRdf, RDF, type Tag } from './xml.ts';

/** A document with another root than `rdf:RDF` must show what it is within so many tags and texts. */
const MAX_HELD_EVENTS = 50_000;

function usesRdf(tag: Tag): boolean {
  return tag.uri === RDF || Object.values(tag.attributes).some(({ uri }) => uri === RDF);
}

function notRdfXml({ name, local, uri }: Tag): Fault {
  const advice =
    local === 'RDF'
      ? `Its namespace must be ${RDF}, but ${uri ? `is ${excerpt(uri)}` : 'it has none'}.`
      : `Convert it to RDF first${uri && ', or, if it is a lone node element, give the format rdfxml'}.`;
  return new Fault(`This is XML with the root <${excerpt(name)}>, which is not RDF/XML. ${advice}`);
}

/**
 * Finds the RDF in an XML document, and passes its events on. That is the root, if it is `rdf:RDF` or a lone
 * node element, or else the one `rdf:RDF` within a wrapper such as XMP's. Almost any XML could be read as a
 * node element, so events are held back until the first use of the RDF namespace shows which it is.
 */
export class Root {
  readonly #elements: Elements;
  readonly #cursor: Cursor;
  readonly #context: ReadContext;
  /** The open elements. */
  readonly #tags: Tag[] = [];
  #stage: 'before' | 'within' | 'after' = 'before';
  /** How many elements stand around the RDF. */
  #wrappers = 0;
  #held: [Cursor, () => void][] = [];
  #root!: { readonly tag: Tag; readonly at: Cursor };

  constructor(elements: Elements, cursor: Cursor, context: ReadContext) {
    this.#elements = elements;
    this.#cursor = cursor;
    this.#context = context;
  }

  open(tag: Tag): void {
    if (this.#tags.push(tag) > MAX_DEPTH) throw tooDeep();
    this.#root ??= { tag, at: { ...this.#cursor } };
    if (this.#stage !== 'within' && isRdf(tag, 'RDF')) this.#openRdf();
    else {
      if (this.#stage === 'before' && usesRdf(tag)) this.#readAsNode();
      this.#pass(() => this.#elements.open(tag));
    }
  }

  close(tag: Tag): void {
    this.#tags.pop();
    if (this.#stage === 'before' && this.#tags.length === 0) this.#giveUp();
    this.#pass(() => this.#elements.close(tag));
    if (this.#stage === 'within' && this.#tags.length === this.#wrappers) this.#stage = 'after';
  }

  addText(text: string): void {
    if (this.#tags.length > 0) this.#pass(() => this.#elements.addText(text));
  }

  /** A comment or an instruction. */
  addMarkup(markup: string): void {
    if (this.#tags.length > 0) this.#pass(() => this.#elements.literal?.addMarkup(markup));
  }

  #pass(event: () => void): void {
    if (this.#stage === 'within') event();
    else if (this.#stage === 'before' && this.#held.push([{ ...this.#cursor }, event]) > MAX_HELD_EVENTS)
      this.#giveUp();
  }

  #openRdf(): void {
    const name = excerpt(this.#tags[0].name);
    if (this.#stage === 'after') {
      throw new Fault(
        `This is XML with the root <${name}>, which is not RDF/XML. It holds several rdf:RDF elements: save each as a file.`,
      );
    }
    this.#stage = 'within';
    this.#held = [];
    this.#wrappers = this.#tags.length - 1;
    if (this.#wrappers > 0)
      this.#context.warn?.(`Read the rdf:RDF element within <${name}>, and nothing else.`);
    this.#elements.openRoot(this.#tags);
  }

  /** Nothing has shown the document to be RDF, so only the caller's word can. */
  #giveUp(): void {
    if (!this.#context.isFormatGiven) throw this.#refusal();
    this.#readAsNode();
  }

  /** Without the caller's word, all that came before the first sign of RDF must be valid. */
  #readAsNode(): void {
    const [elements, now] = [this.#elements, { ...this.#cursor }];
    const { isFormatGiven, lenient = false } = this.#context;
    if (this.#root.tag.uri === '') throw this.#refusal();
    this.#stage = 'within';
    elements.isLenient = lenient && isFormatGiven;
    elements.openRoot([]);
    try {
      for (const [at, event] of this.#held.splice(0)) {
        Object.assign(this.#cursor, at);
        event();
      }
    } catch (error) {
      throw error instanceof Fault && !isFormatGiven ? this.#refusal() : error;
    }
    elements.isLenient = lenient;
    Object.assign(this.#cursor, now);
  }

  #refusal(): Fault {
    const { tag, at } = this.#root;
    Object.assign(this.#cursor, at);
    return notRdfXml(tag);
  }
}
