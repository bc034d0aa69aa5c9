import { excerpt } from '../../errors.ts';
import { freshLabelPrefix, isBlankLabel } from '../../value/blank-label.ts';
import { ByteWriter, decodeUtf8 } from '../../value/byte-buffer.ts';
import { ChunkBuilder, type QuadChunk } from '../../value/chunk.ts';
import { iri } from '../../value/construct.ts';
import { tripleTooDeep } from '../../value/convert.ts';
import { encodeValue, tripleParts } from '../../value/encoding.ts';
import { iriProblem } from '../../value/iri.ts';
import { PackedSet } from '../../value/packed.ts';
import { MAX_TRIPLE_DEPTH, TYPE_ID } from '../../value/value.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import { byteClass, COLON, LESS, skipClass } from '../ascii.ts';
import { Fault } from '../fault.ts';
import { LiteralEncoder } from '../nquads/literals.ts';
import { ResourceEncoder } from '../nquads/resources.ts';
import { slotOf, TokenCache } from '../nquads/token-cache.ts';
import type { ReadContext } from '../reader.ts';
import type { Lexer, Token } from './lexer.ts';

const IN_PREFIX = byteClass(/[^:]/);
const PLAIN_IN_LOCAL = byteClass(/[\w.:-]/);
const LOCAL_EXTRAS = /:|%[\da-f]{2}|\\[_~.\-!$&'()*+,;=/?#@%]/gi;

const RDF_NAMES = ['type', 'first', 'rest', 'nil', 'reifies'] as const;
const RDF_TERMS = RDF_NAMES.map((name) =>
  encodeValue(iri(`http://www.w3.org/1999/02/22-rdf-syntax-ns#${name}`)),
);

interface Namespace {
  readonly iri: string;
  /** Its encoding, unless it is no valid IRI. That is a fault only once the prefix is used. */
  readonly head: Uint8Array | undefined;
}

function depthOf(encoded: Uint8Array): number {
  let depth = 0;
  for (let term = encoded; term[0] === TYPE_ID.triple; depth++) term = tripleParts(term, 0, term.length)[2];
  return depth;
}

export function encodeTriple(subject: Uint8Array, predicate: Uint8Array, object: Uint8Array): Uint8Array {
  if (depthOf(object) >= MAX_TRIPLE_DEPTH) throw tripleTooDeep();
  const out = new ByteWriter();
  out.byte(TYPE_ID.triple);
  for (const part of [subject, predicate, object]) out.sized(part);
  return out.view();
}

/**
 * Turns the lexer's last token into a reference within the chunk that is being built, by the prefixes and the
 * base in force. It checks and encodes only the tokens not seen lately.
 */
export class TurtleTerms {
  readonly chunk = new ChunkBuilder();
  readonly #context: ReadContext;
  readonly #lexer: Lexer;
  readonly #cache = new TokenCache();
  readonly #scratch = new ByteWriter();
  readonly #prefixNames = new PackedSet();
  readonly #namespaces: (Namespace | undefined)[] = [];
  readonly #literals = new LiteralEncoder((bytes, start, end) => this.#datatype(bytes, start, end));
  #resources: ResourceEncoder;
  readonly #rdfReferences = new Int32Array(RDF_NAMES.length);
  /** Anonymous nodes get a prefix of their own, so no label in any document can name one. */
  readonly #anonymousHead = encodeValue({ kind: 'blank', value: freshLabelPrefix() });
  #anonymousCount = 0;

  constructor(context: ReadContext, lexer: Lexer) {
    this.#context = context;
    this.#lexer = lexer;
    this.#resources = new ResourceEncoder(context, context.onRelative);
  }

  /** The token must be an IRI, a name, a blank node, a literal, a number or a boolean. */
  reference(token: Token): number {
    const { view, start, at: end, textEnd } = this.#lexer;
    const slot = slotOf(view, start, token === 'literal' ? textEnd : end);
    const known = this.#cache.get(slot, view, start, end);
    if (known !== 0) return known;
    const scratch = this.#scratch;
    scratch.length = 0;
    this.#encode(scratch, token);
    const reference = this.chunk.encoded(scratch.bytes, 0, scratch.length);
    this.#cache.set(slot, view, start, end, reference);
    return reference;
  }

  /** The encoding of such a token or of `[]`. It adds nothing to the chunk. */
  encoded(token: Token): Uint8Array {
    const out = new ByteWriter();
    if (token === '[]') this.#writeAnonymous(out);
    else this.#encode(out, token);
    return out.view();
  }

  referenceTo(encoded: Uint8Array): number {
    return this.chunk.encoded(encoded, 0, encoded.length);
  }

  anonymous(): number {
    const scratch = this.#scratch;
    scratch.length = 0;
    this.#writeAnonymous(scratch);
    return this.chunk.encoded(scratch.bytes, 0, scratch.length);
  }

  rdf(name: (typeof RDF_NAMES)[number]): number {
    const index = RDF_NAMES.indexOf(name);
    this.#rdfReferences[index] ||= this.referenceTo(RDF_TERMS[index]);
    return this.#rdfReferences[index];
  }

  /** The absolute IRI that the token `bytes[start, end)` stands for, not yet checked. */
  resolve(start: number, end: number): string {
    return this.#resources.resolve(this.#lexer.bytes, start, end);
  }

  /** With `undefined`, the prefix is no longer declared. */
  setPrefix(name: string, namespace: string | undefined): void {
    const spelling = new TextEncoder().encode(name);
    const number = this.#prefixNames.intern(spelling, 0, spelling.length);
    const earlier = this.#namespaces[number];
    if (earlier?.iri === namespace) return;
    if (earlier) this.#forgetTokens();
    const head = namespace === undefined || iriProblem(namespace) ? undefined : encodeValue(iri(namespace));
    this.#namespaces[number] = namespace === undefined ? undefined : { iri: namespace, head };
  }

  setBase(base: string | undefined): void {
    this.#resources = new ResourceEncoder({ ...this.#context, base });
    this.#forgetTokens();
  }

  /** Hands over the chunk and starts another. */
  take(): QuadChunk {
    this.#cache.clear();
    this.#rdfReferences.fill(0);
    return this.chunk.take();
  }

  #forgetTokens(): void {
    this.#cache.clear();
    this.#literals.forgetSuffixes();
  }

  #encode(out: ByteWriter, token: Token): void {
    const { bytes, start, at: end, textStart, textEnd, suffixStart } = this.#lexer;
    if (token === 'name') this.#writeName(out, bytes, start, end);
    else if (token === 'literal') this.#literals.write(out, bytes, textStart, textEnd, suffixStart, end);
    else if (token === 'iri') this.#resources.writeIri(out, bytes, start, end);
    else if (token === 'blank') this.#resources.writeBlank(out, bytes, start, end);
    else {
      const isNumber = token === 'integer' || token === 'decimal' || token === 'double';
      this.#literals.writeBare(out, bytes, start, end, isNumber ? DATATYPE[token] : DATATYPE.boolean);
    }
  }

  #writeAnonymous(out: ByteWriter): void {
    out.append(this.#anonymousHead);
    out.text(String(this.#anonymousCount++));
  }

  #writeName(out: ByteWriter, bytes: Uint8Array, start: number, end: number): void {
    const colon = bytes[start] === COLON ? start : skipClass(IN_PREFIX, bytes, start);
    const namespace = this.#namespaces[this.#prefixNames.find(bytes, start, colon)];
    if (!namespace?.head) throw unusablePrefix(decodeUtf8(bytes, start, colon + 1), namespace);
    out.append(namespace.head);
    if (skipClass(PLAIN_IN_LOCAL, bytes, colon) >= end) {
      out.append(bytes, colon + 1, end);
      return;
    }
    const local = decodeUtf8(bytes, colon + 1, end);
    // But for these, a local name is spelled as a label is.
    if (!isBlankLabel(local.replace(LOCAL_EXTRAS, '_'))) {
      const name = excerpt(decodeUtf8(bytes, start, end));
      throw new Fault(
        `${name} has a character that a prefixed name may not. Write the whole IRI in < and >.`,
      );
    }
    out.text(local.replaceAll('\\', ''));
  }

  #datatype(bytes: Uint8Array, start: number, end: number): string {
    if (bytes[start] === LESS) return this.#resources.resolve(bytes, start, end);
    const out = new ByteWriter();
    this.#writeName(out, bytes, start, end);
    return decodeUtf8(out.bytes, 1, out.length);
  }
}

function unusablePrefix(written: string, namespace: Namespace | undefined): Fault {
  const prefix = excerpt(written);
  return new Fault(
    namespace
      ? `The prefix ${prefix} stands for <${excerpt(namespace.iri)}>, which ${iriProblem(namespace.iri)}.`
      : `The prefix ${prefix} is not declared. Put @prefix ${prefix} <its IRI> . before this line.`,
  );
}
