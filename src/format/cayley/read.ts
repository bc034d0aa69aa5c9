import { decodeUtf8 } from '../../value/byte-buffer.ts';
import { ChunkBuilder, decodeChunk, type QuadChunk } from '../../value/chunk.ts';
import { hasScheme } from '../../value/iri.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import { defaultGraph, type IriValue, isResource, type Quad, type Value } from '../../value/value.ts';
import { type LineParser, Omission, scanLines } from '../nquads/scanner.ts';
import { lineEnd } from '../nquads/tokens.ts';
import type { ReadContext } from '../reader.ts';
import { type LineNames, termsOfLine } from './line.ts';
import { cayleyIri, MARKS, STEMS, standIn } from './values.ts';

/** A literal object is a link if any line, even a later one, has it as its subject. So its quad waits for the end. */
class CayleyParser implements LineParser, LineNames {
  readonly labelPrefix: string;
  readonly chunk = new ChunkBuilder();
  readonly #context: ReadContext;
  readonly #waiting = new ChunkBuilder();
  readonly #waitingChunks: QuadChunk[] = [];
  readonly #literalSubjects = new Set<string>();
  #hasRenamed = false;
  #hasResolved = false;

  constructor(context: ReadContext) {
    this.#context = context;
    this.labelPrefix = context.labelPrefix;
  }

  iri(written: string): IriValue {
    const value = cayleyIri(written, this.#context.base);
    this.#hasRenamed ||= value.value !== written;
    this.#hasResolved ||= !hasScheme(written);
    return value;
  }

  /** Leaves what Gizmo needs to find the names as they were written. */
  mark(): void {
    const { base, onPrefix } = this.#context;
    if (this.#hasRenamed || this.#literalSubjects.size > 0) onPrefix(MARKS.name, STEMS.name);
    if (this.#hasResolved && base !== undefined) onPrefix(MARKS.base, base);
  }

  parseLine(bytes: Uint8Array, start: number): number {
    const end = lineEnd(bytes, start);
    const terms = termsOfLine(decodeUtf8(bytes, start, end), this);
    if (terms.length === 0) return end;
    const [subject, predicate, object, label] = terms;
    if (!subject || !predicate || !object)
      throw new Omission('It has the empty IRI <>, so Cayley skips it too.');
    const resource = (value: Value): Quad['subject'] => (isResource(value) ? value : standIn(value));
    (isResource(object) ? this.chunk : this.#waiting).add({
      subject: resource(subject),
      predicate: predicate.kind === 'iri' ? predicate : standIn(predicate),
      object,
      graph: label ? resource(label) : (this.#context.graph ?? defaultGraph),
    });
    if (!isResource(subject)) this.#literalSubjects.add(formatTerm(subject));
    if (this.#waiting.isFull) this.#waitingChunks.push(this.#waiting.take());
    return end;
  }

  take(): QuadChunk {
    return this.chunk.take();
  }

  /** The quads that have waited. */
  *finish(): Iterable<QuadChunk> {
    if (!this.#waiting.isEmpty) this.#waitingChunks.push(this.#waiting.take());
    for (let chunk = this.#waitingChunks.shift(); chunk; chunk = this.#waitingChunks.shift()) {
      yield this.#literalSubjects.size === 0 ? chunk : this.#linked(chunk);
    }
  }

  #linked(chunk: QuadChunk): QuadChunk {
    const linked = new ChunkBuilder();
    for (const quad of decodeChunk(chunk)) {
      const isLink = this.#literalSubjects.has(formatTerm(quad.object));
      linked.add(isLink ? { ...quad, object: standIn(quad.object) } : quad);
    }
    return linked.take();
  }
}

/** The `Reader` of the N-Quads that Cayley writes and accepts. */
export async function* readCayley(
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
): AsyncIterable<QuadChunk> {
  const parser = new CayleyParser(context);
  yield* scanLines(pieces, parser, context);
  parser.mark();
  yield* parser.finish();
}
