import type { EventEmitter } from 'node:events';
import type * as RDF from '@rdfjs/types';
import { QuadratError } from '../../errors.ts';
import { nodeModule } from '../../platform.ts';
import { iri } from '../../value/construct.ts';
import { toRdfQuad } from '../../value/rdfjs.ts';
import { isEventStream } from '../event-stream.ts';
import { PARTS, type Pattern, toValuePattern } from '../pattern.ts';
import type { Quads } from '../quad-chunks.ts';
import type { Reader } from '../reader.ts';
import type { Writer, WriteTarget } from '../writer.ts';
import { PortableEmitter } from './emitter.ts';
import { type RdfjsStream, streamOf } from './stream.ts';
import { Traffic } from './traffic.ts';

type Part = RDF.Term | null | undefined;

/** `undefined` if a term is one that no store can hold, and so matches nothing. What is no term is refused. */
function patternOf(parts: readonly Part[]): Pattern | undefined {
  const given = PARTS.flatMap((name, at) => {
    const part = parts[at];
    return part === undefined || part === null || part.termType === 'Variable' ? [] : [[name, part] as const];
  });
  toValuePattern(Object.fromEntries(given.filter(([, part]) => !part.termType)));
  const pattern = Object.fromEntries(given);
  try {
    toValuePattern(pattern);
    return pattern;
  } catch (error) {
    if (error instanceof QuadratError) return undefined;
    throw error;
  }
}

/** A store, a snapshot or a transaction as an RDF/JS `Source`. `null` and variables match anything. */
export class RdfjsSource implements RDF.Source {
  /** @internal */
  readonly traffic: Traffic = new Traffic();
  readonly #reader: Reader;

  /** @internal */
  constructor(reader: Reader) {
    this.#reader = reader;
  }

  /** The quads that fit, as they are when the stream is first read. */
  match(subject?: Part, predicate?: Part, object?: Part, graph?: Part): RdfjsStream {
    return streamOf(this.#batchesOf([subject, predicate, object, graph]));
  }

  /** The exact number of quads that `match` would give. */
  async countQuads(subject?: Part, predicate?: Part, object?: Part, graph?: Part): Promise<number> {
    const pattern = patternOf([subject, predicate, object, graph]);
    return pattern ? this.traffic.note(this.#reader.count(pattern)) : 0;
  }

  async *#batchesOf(parts: readonly Part[]): AsyncGenerator<RDF.Quad[]> {
    const pattern = patternOf(parts);
    if (!pattern) return;
    const batches = this.#reader.match(pattern).batches();
    try {
      for (let next = await this.traffic.note(batches.next()); !next.done; next = await batches.next())
        yield next.value.map((quad) => toRdfQuad(quad));
    } finally {
      await batches.return?.();
    }
  }
}

/** A store or a transaction as an RDF/JS `Store`. Each write is atomic, and emits `end` or `error`. */
export class RdfjsStore extends RdfjsSource implements RDF.Store {
  readonly #writer: Writer;
  readonly #target: WriteTarget;

  /** @internal */
  constructor(writer: Writer, target: WriteTarget) {
    super(writer);
    this.#writer = writer;
    this.#target = target;
  }

  /** Adds all the quads of a stream, or none. */
  import(stream: Quads): EventEmitter {
    return this.#emitterOf(() => this.#writer.add(stream), stream);
  }

  /** Deletes all the quads of a stream, or none. */
  remove(stream: Quads): EventEmitter {
    return this.#emitterOf(() => this.#writer.delete(stream), stream);
  }

  /** Deletes the quads that `match` would give: with no term, every quad. */
  removeMatches(subject?: Part, predicate?: Part, object?: Part, graph?: Part): EventEmitter {
    return this.#emitterOf(() => {
      const pattern = patternOf([subject, predicate, object, graph]);
      // A write of nothing still reports a store that is closed or read-only.
      if (!pattern) return this.#writer.delete([]);
      return Object.keys(pattern).length > 0 ? this.#writer.deleteMatches(pattern) : this.#writer.clear();
    });
  }

  /** Deletes the quads of a graph. A string is its IRI. */
  deleteGraph(graph: RDF.Quad_Graph | string): EventEmitter {
    return this.#emitterOf(() =>
      this.#writer.deleteMatches({ graph: typeof graph === 'string' ? iri(graph) : graph }),
    );
  }

  /** The source of a write that fails is destroyed, since it would hold up whatever is piped into it. */
  #emitterOf(write: () => Promise<unknown>, source?: Quads): EventEmitter {
    const emitter = new (nodeModule('node:events')?.EventEmitter ?? PortableEmitter)() as EventEmitter;
    const writing = (async () => write())();
    const emitting = writing.then(
      () => emitter.emit('end'),
      (error) => {
        if (isEventStream(source)) source.destroy?.();
        emitter.emit('error', error);
      },
    );
    this.#target.adopt?.(writing, emitting);
    return emitter;
  }
}
