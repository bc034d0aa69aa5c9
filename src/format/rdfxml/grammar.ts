/** `rdfxml-streaming-parser`, which turns elements into triples, mended where it gives wrong ones. */
import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'rdf-data-factory';
import { excerpt } from '../../errors.ts';
import { commonJsExports } from '../../platform.ts';
import { toQuad } from '../../value/convert.ts';
import type { Quad } from '../../value/value.ts';
import { Fault } from '../fault.ts';
import type { QuadSink } from '../quad-sink.ts';
import { type Attribute, isRdf, type Tag, type XmlParser } from './xml.ts';

/** What the library knows of an open element. */
interface ActiveTag {
  readonly predicate?: RDF.Term | null;
  readonly reifiedStatementId?: RDF.Term;
  readonly reifier?: RDF.Term;
}

/** The library's published types hide most of these. */
interface LibraryParser {
  readonly saxParser: XmlParser;
  readonly activeTagStack: ActiveTag[];
  onTag(tag: Tag): void;
  onText(text: string): void;
  onCloseTag(): void;
  onTagProperty(tag: Tag, active: ActiveTag, parent: ActiveTag): void;
  valueToUri(reference: string): RDF.Term;
  uriToNamedNode(name: string): RDF.Term;
  validateNcname(name: string): void;
  createLiteral(text: string, active: ActiveTag): RDF.Term;
  emitTriple(
    subject: RDF.Term,
    predicate: RDF.Term,
    object: RDF.Term,
    statement: RDF.Term | undefined,
    tripleTerms: RDF.Quad[] | undefined,
    reifier: RDF.Term | undefined,
  ): void;
  newParseError(message: string): Error;
  push(quad: RDF.Quad): void;
}

interface Library {
  readonly RdfXmlParser: new (options: {
    dataFactory: RDF.DataFactory;
    validateUri: boolean;
  }) => LibraryParser;
}

export interface Grammar extends Pick<LibraryParser, 'saxParser' | 'onTag' | 'onText' | 'onCloseTag'> {
  /** Forgets all but the outermost `depth` open elements, as if the others had never been opened. */
  abandon(depth: number): void;
}

/** What the grammar needs of its document. */
interface Surroundings {
  readonly blank: QuadSink['blank'];
  /** Makes a reference absolute where the parser is. */
  resolve(reference: string): string;
  add(quad: Quad): void;
}

export function invalidRdfXml(problem: string): Fault {
  return new Fault(`This is not valid RDF/XML. ${problem}`);
}

/** The fault for a message from the library. */
function libraryFault(message: string): Fault {
  const problem = excerpt(message.replace(/\.$/, ''), 200);
  return invalidRdfXml(`${problem[0].toUpperCase()}${problem.slice(1)}.`);
}

/** Marks the value of an `rdf:type` attribute. No XML text can hold this character. */
const IRI_MARK = '\0';

/** The library would make a literal of `rdf:type` on a property element. */
function withMarkedType(tag: Tag): Tag {
  const type: Attribute | undefined = Object.values(tag.attributes).find((name) => isRdf(name, 'type'));
  if (!type) return tag;
  return {
    ...tag,
    attributes: { ...tag.attributes, [type.name]: { ...type, value: IRI_MARK + type.value } },
  };
}

/** Loads the library, which takes some 100 ms. */
export async function loadGrammar({ blank, resolve, add }: Surroundings): Promise<Grammar> {
  const { RdfXmlParser } = commonJsExports(await import('rdfxml-streaming-parser')) as unknown as Library;
  const dataFactory = new DataFactory();
  const blankNode = dataFactory.blankNode.bind(dataFactory);
  dataFactory.blankNode = (label) => blankNode(blank(label).value);

  class MendedParser extends RdfXmlParser {
    /** The innermost open property element comes last. */
    readonly #properties: [depth: number, active: ActiveTag][] = [];

    override onTagProperty(tag: Tag, active: ActiveTag, parent: ActiveTag): void {
      this.#properties.push([this.activeTagStack.length, active]);
      super.onTagProperty(withMarkedType(tag), active, parent);
    }

    override onCloseTag(): void {
      super.onCloseTag();
      this.abandon(this.activeTagStack.length);
    }

    abandon(depth: number): void {
      this.activeTagStack.length = depth;
      while ((this.#properties.at(-1)?.[0] ?? 0) > depth) this.#properties.pop();
    }

    // A namespace may be relative, too.
    override uriToNamedNode(name: string): RDF.Term {
      return this.valueToUri(name);
    }

    // `rdfAttributes` has checked it.
    override validateNcname(): void {}

    override valueToUri(reference: string): RDF.Term {
      return dataFactory.namedNode(resolve(reference));
    }

    override createLiteral(text: string, active: ActiveTag): RDF.Term {
      return text[0] === IRI_MARK ? this.valueToUri(text.slice(1)) : super.createLiteral(text, active);
    }

    // The library would let a property's rdf:ID or annotation reify the triples of its object too.
    override emitTriple(
      ...[subject, predicate, object, , terms]: Parameters<LibraryParser['emitTriple']>
    ): void {
      const [, property] = this.#properties.at(-1) ?? [];
      const own = property?.predicate === predicate ? property : undefined;
      super.emitTriple(subject, predicate, object, own?.reifiedStatementId, terms, own?.reifier);
    }

    override newParseError(message: string): Error {
      return libraryFault(message);
    }

    override push(quad: RDF.Quad): void {
      add(toQuad(quad));
    }
  }

  // The value layer checks every IRI.
  return new MendedParser({ dataFactory, validateUri: false });
}
