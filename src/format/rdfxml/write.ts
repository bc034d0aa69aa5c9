/**
 * Writes RDF/XML, as a stream.
 *
 * Neighbours that share a subject are one element, which is named by the first of its types that has a plain
 * name. Nothing is nested: blank nodes are linked by `rdf:nodeID`, with their labels if those are XML names in
 * ASCII, and otherwise with an escaped form. Literals are escaped text, `rdf:XMLLiteral` too, so every lexical
 * form reads back unchanged.
 *
 * The root declares the namespaces that the document uses, under the given prefixes or else as `ns1`, `ns2`
 * and so on. A document of over 1 MiB declares the other given prefixes too, and a namespace that turns up
 * later is declared where it is used.
 *
 * A triple term is written as in RDF 1.2, in a form that readers of RDF 1.1 refuse and do not misread.
 *
 * These are `UNSUPPORTED`, and the message names the term:
 * - a predicate that does not end in an XML name, such as `<https://example.org/1>`;
 * - a predicate that is syntax in RDF/XML, such as `rdf:li` or `rdf:about`;
 * - a character that XML 1.0 forbids: U+FFFE, U+FFFF, and those below U+0020 other than tab, LF and CR;
 * - a subject, object or datatype with a `.` or `..` segment, which readers remove as they resolve the IRI;
 * - text with a base direction, which readers of RDF 1.1 would drop or misread in silence.
 */
import { excerpt, QuadratError } from '../../errors.ts';
import { ByteWriter } from '../../value/byte-buffer.ts';
import { decodeChunk, type QuadChunks } from '../../value/chunk.ts';
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import type { Prefixes } from '../../value/prefix.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import type { IriValue, Literal, Resource, Triple, Value } from '../../value/value.ts';
import { type ElementName, ElementNames, isSyntaxName } from './names.ts';
import { RDF } from './xml.ts';

/** So much is written before the root, to learn which namespaces it needs. */
const LOOKAHEAD_BYTES = 1024 * 1024;
const PIECE_BYTES = 64 * 1024;

/** Text is escaped so much at a time, since the whole might grow too long for a string. */
const SLICE_LENGTH = 1024 * 1024;

const RDF_TYPE = `${RDF}type`;

// biome-ignore lint/suspicious/noControlCharactersInRegex: XML 1.0 forbids these, even as references.
const FORBIDDEN = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/;
/** Markup, and what a parser may take for a line break. */
const SPECIAL = /[&<>\r\x85\u2028]/g;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

const DOT_SEGMENT = /^[^:]*:(?:[^?#]*\/)?\.\.?(?:[/?#]|$)/;

/** RDFLib respells these if the document's base has the same scheme, so they get a base that has not. */
const RESPELLED = /^[^:]*[A-Z]|^(?:file|https?):(?!\/\/[^/])|\?(?:#|$)|;(?:[?#]|$)/;
const NEUTRAL_BASE = ' xml:base="about:blank"';

function unsupported(what: string, term: Value, why: string): QuadratError {
  return new QuadratError(
    'UNSUPPORTED',
    `RDF/XML cannot hold the ${what} ${excerpt(formatTerm(term))}, ${why}. Use the format turtle or nquads.`,
  );
}

const hexOf = (character: string): string => character.charCodeAt(0).toString(16).toUpperCase();

function escaped(text: string): string {
  return text.replace(SPECIAL, (character) => ENTITIES[character] ?? `&#x${hexOf(character)};`);
}

function checkCharacters(text: string, term: Value): void {
  const [character] = FORBIDDEN.exec(text) ?? [];
  if (character === undefined) return;
  throw unsupported('term', term, `since XML forbids the character U+${hexOf(character).padStart(4, '0')}`);
}

/** An attribute that holds an IRI. */
function reference(attribute: string, iri: string): string {
  const term: IriValue = { kind: 'iri', value: iri };
  checkCharacters(iri, term);
  if (DOT_SEGMENT.test(iri)) throw unsupported('IRI', term, 'since readers would remove its . or .. segment');
  return ` ${attribute}="${escaped(iri)}"`;
}

/** A label that is kept never starts with `_`, so no two meet. */
function nodeId(label: string): string {
  if (/^[A-Za-z][\w.-]*$/.test(label)) return label;
  return `_${label.replace(/[^A-Za-z\d]/g, (unit) => `_${hexOf(unit)}_`)}`;
}

function link(attribute: string, { kind, value }: Resource): string {
  return kind === 'iri' ? reference(attribute, value) : ` rdf:nodeID="${nodeId(value)}"`;
}

const baseFor = (first: string, second: string): string =>
  RESPELLED.test(first) || RESPELLED.test(second) ? NEUTRAL_BASE : '';

const iriOf = ({ kind, value }: Resource): string => (kind === 'iri' ? value : '');

function declaration(prefix: string, namespace: string): string {
  return `xmlns${prefix && ':'}${prefix}="${escaped(namespace)}"`;
}

function startOf({ name, prefix, namespace, isDeclared }: ElementName): string {
  return isDeclared ? `<${name}` : `<${name} ${declaration(prefix, namespace)}`;
}

class RdfXmlWriter {
  readonly #names: ElementNames;
  readonly #description: ElementName = {
    name: 'rdf:Description',
    prefix: 'rdf',
    namespace: RDF,
    isDeclared: true,
  };
  #output = new ByteWriter();
  #hasRoot = false;
  /** The open node. Its properties wait, since its type may come last. */
  #subject: Resource | undefined;
  #type: ElementName | undefined;
  readonly #properties = new ByteWriter();

  constructor(prefixes: Prefixes) {
    this.#names = new ElementNames(prefixes);
  }

  get hasPiece(): boolean {
    return this.#output.length >= (this.#hasRoot ? PIECE_BYTES : LOOKAHEAD_BYTES);
  }

  add(triple: Triple): void {
    const { subject, predicate, object } = triple;
    const isSame = subject.value === this.#subject?.value && subject.kind === this.#subject.kind;
    if (!isSame || this.#properties.length >= LOOKAHEAD_BYTES) this.#closeNode();
    this.#subject = subject;
    if (!this.#type && predicate.value === RDF_TYPE && object.kind === 'iri') {
      this.#type = this.#names.ofType(object.value);
      if (this.#type) return;
    }
    this.#property(triple, '    ');
  }

  /** What has been written since the last call. */
  *take(isEnd: boolean): Generator<Uint8Array> {
    if (isEnd) {
      this.#closeNode();
      this.#output.text('</rdf:RDF>\n');
    }
    if (!this.#hasRoot) {
      const declared = [...this.#names.closeRoot(!isEnd)].map(([iri, prefix]) => declaration(prefix, iri));
      const root = `<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF\n    ${declared.join('\n    ')}>\n`;
      this.#hasRoot = true;
      yield new TextEncoder().encode(root);
    }
    yield this.#output.view();
    this.#output = new ByteWriter();
  }

  #closeNode(): void {
    if (!this.#subject) return;
    const element = this.#type ?? this.#description;
    const base = baseFor(iriOf(this.#subject), element.namespace);
    this.#output.text(`  ${startOf(element)}${base}${link('rdf:about', this.#subject)}`);
    this.#output.text(this.#properties.length === 0 ? '/>\n' : '>\n');
    this.#output.append(this.#properties.view());
    if (this.#properties.length > 0) this.#output.text(`  </${element.name}>\n`);
    this.#subject = this.#type = undefined;
    this.#properties.length = 0;
  }

  #nameOf(predicate: IriValue): ElementName {
    checkCharacters(predicate.value, predicate);
    const name = this.#names.of(predicate.value);
    if (name) return name;
    const why = isSyntaxName(predicate.value)
      ? 'which is part of its syntax'
      : 'which does not end in an XML name';
    throw unsupported('predicate', predicate, why);
  }

  #property({ predicate, object }: Triple, indent: string): void {
    const out = this.#properties;
    const element = this.#nameOf(predicate);
    const target = object.kind === 'iri' ? object.value : object.kind === 'typed' ? object.datatype : '';
    out.text(indent + startOf(element) + baseFor(predicate.value, target));
    if (object.kind === 'iri' || object.kind === 'blank') {
      out.text(`${link('rdf:resource', object)}/>\n`);
      return;
    }
    if (object.kind === 'triple') this.#tripleTerm(object.value, indent);
    else this.#literal(object);
    out.text(`</${element.name}>\n`);
  }

  /** With the version here and not on the root, a reader of RDF 1.1 fails, and does not see an XML literal. */
  #tripleTerm(triple: Triple, indent: string): void {
    const out = this.#properties;
    out.text(` rdf:version="1.2" rdf:parseType="Triple">\n`);
    out.text(`${indent}  <rdf:Description${link('rdf:about', triple.subject)}>\n`);
    this.#property(triple, `${indent}    `);
    out.text(`${indent}  </rdf:Description>\n${indent}`);
  }

  #literal(literal: Literal): void {
    const out = this.#properties;
    const text = lexicalForm(literal);
    checkCharacters(text, literal);
    if (literal.kind === 'lang') {
      if (literal.direction)
        throw unsupported('text', literal, 'since most readers would lose its direction');
      out.text(` xml:lang="${literal.language}">`);
    } else out.text(literal.kind === 'string' ? '>' : `${reference('rdf:datatype', datatypeOf(literal))}>`);
    for (let start = 0, end = 0; start < text.length; start = end) {
      end = start + SLICE_LENGTH;
      if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
      out.text(escaped(text.slice(start, end)));
    }
  }
}

/** The RDF/XML of quads that name no graph. */
export async function* writeRdfXml(chunks: QuadChunks, prefixes: Prefixes): AsyncIterable<Uint8Array> {
  const writer = new RdfXmlWriter(prefixes);
  for await (const chunk of chunks) {
    for (const quad of decodeChunk(chunk)) {
      writer.add(quad);
      if (writer.hasPiece) yield* writer.take(false);
    }
  }
  yield* writer.take(true);
}
