import { ChunkBuilder, type QuadChunk } from '../../value/chunk.ts';
import type { Resource, Triple, Value } from '../../value/value.ts';

/** Collects a map's triples. Encoding is most of the work, so what a template repeats is encoded once for a chunk. */
export class MappedChunks {
  readonly #graph: Resource | undefined;
  readonly #builder = new ChunkBuilder();
  readonly #full: QuadChunk[] = [];
  /** The references of the predicates and the graph. */
  readonly #references = new Map<Value, number>();
  #subject: Value | undefined;
  #subjectReference = 0;

  constructor(graph: Resource | undefined) {
    this.#graph = graph;
  }

  add({ subject, predicate, object }: Triple): void {
    const builder = this.#builder;
    if (subject !== this.#subject) this.#subjectReference = builder.value(subject);
    this.#subject = subject;
    const graph = this.#graph ? this.#repeated(this.#graph) : 0;
    builder.push(this.#subjectReference, this.#repeated(predicate), builder.value(object), graph);
    if (!builder.isFull) return;
    this.#full.push(builder.take());
    this.#references.clear();
    this.#subject = undefined;
  }

  /** Hands over the chunks that are full. */
  take(): QuadChunk[] {
    return this.#full.splice(0);
  }

  /** Hands over all that is left. */
  finish(): QuadChunk[] {
    return this.#builder.isEmpty ? this.take() : [...this.take(), this.#builder.take()];
  }

  #repeated(value: Value): number {
    let reference = this.#references.get(value);
    if (reference === undefined) {
      reference = this.#builder.value(value);
      this.#references.set(value, reference);
    }
    return reference;
  }
}
