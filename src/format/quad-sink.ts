import { freshLabelPrefix, isBlankLabel } from '../value/blank-label.ts';
import { ChunkBuilder, type QuadChunk } from '../value/chunk.ts';
import type { BlankValue, Quad } from '../value/value.ts';
import type { ReadContext } from './reader.ts';

/** Takes the quads of one document as objects, and names its blank nodes. */
export class QuadSink {
  readonly #context: ReadContext;
  readonly #builder = new ChunkBuilder();
  readonly #chunks: QuadChunk[] = [];
  /** Anonymous nodes get a prefix of their own, so no label in any document can name one. */
  readonly #anonymousPrefix = freshLabelPrefix();
  readonly #renamed = new Map<string, BlankValue>();
  #anonymousCount = 0;

  constructor(context: ReadContext) {
    this.#context = context;
  }

  /** The node with this label, or a new one. A label that N-Quads could not carry is replaced. */
  blank(label?: string): BlankValue {
    if (label === undefined) return { kind: 'blank', value: this.#anonymousPrefix + this.#anonymousCount++ };
    if (isBlankLabel(label)) return { kind: 'blank', value: this.#context.labelPrefix + label };
    const node = this.#renamed.get(label) ?? this.blank();
    this.#renamed.set(label, node);
    return node;
  }

  /** Adds a valid quad. */
  add(quad: Quad): void {
    const { graph } = this.#context;
    this.#builder.add(graph && quad.graph.kind === 'default' ? { ...quad, graph } : quad);
    if (this.#builder.isFull) this.#chunks.push(this.#builder.take());
  }

  /** Hands over the chunks that are full. */
  take(): QuadChunk[] {
    return this.#chunks.splice(0);
  }

  /** Hands over all that is left. */
  finish(): QuadChunk[] {
    if (!this.#builder.isEmpty) this.#chunks.push(this.#builder.take());
    return this.take();
  }
}
