import type { EventEmitter } from 'node:events';
import type * as RDF from '@rdfjs/types';
import { QuadratError } from '../errors.ts';
import { nodeModule } from '../platform.ts';
import type { Results } from '../storage/results.ts';
import { iri } from '../value/construct.ts';
import { toRdfQuad } from '../value/rdfjs.ts';
import type { Quad } from '../value/value.ts';
import { type Pattern, toValuePattern } from './pattern.ts';
import { Emitter, QuadStream } from './quad-stream.ts';
import type { Writer } from './writer.ts';

type Part = RDF.Term | null | undefined;

/** `undefined` if a term is one that no store can hold, and so matches nothing. */
function patternOf(parts: readonly Part[]): Pattern | undefined {
  const named = ['subject', 'predicate', 'object', 'graph'].map((name, at) => [name, parts[at]] as const);
  const pattern = Object.fromEntries(named.filter(([, term]) => term && term.termType !== 'Variable'));
  try {
    toValuePattern(pattern);
    return pattern;
  } catch (error) {
    if (error instanceof QuadratError && error.code === 'INVALID_VALUE') return undefined;
    throw error;
  }
}

async function* batchesOf(results: Results<Quad> | undefined): AsyncGenerator<RDF.Quad[]> {
  for await (const quads of results?.batches() ?? []) yield quads.map((quad) => toRdfQuad(quad));
}

function streamOf(results: Results<Quad> | undefined): RDF.Stream & AsyncIterable<RDF.Quad> {
  const batches = batchesOf(results);
  const Readable = nodeModule('node:stream')?.Readable;
  if (!Readable) return new QuadStream(batches) as unknown as RDF.Stream & AsyncIterable<RDF.Quad>;
  return new Readable({
    objectMode: true,
    read() {
      batches.next().then(
        (next) => {
          if (next.done) this.push(null);
          else for (const quad of next.value) this.push(quad);
        },
        (error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      batches.return(undefined).finally(() => done(error));
    },
  });
}

/** Listens at once, since the stream may fail while the write waits for its turn. */
function quadsOf(stream: RDF.Stream): AsyncIterable<RDF.Quad> {
  if (Symbol.asyncIterator in stream)
    return stream.on('error', () => {}) as RDF.Stream & AsyncIterable<RDF.Quad>;
  const unread: RDF.Quad[] = [];
  let outcome: 'end' | { error: unknown } | undefined;
  let wake = (): void => {};
  const news = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
    });
  const finish = (how: typeof outcome): void => {
    outcome ??= how;
    wake();
  };
  const take = (quad: RDF.Quad): void => {
    unread.push(quad);
    wake();
  };
  stream.on('error', (error) => finish({ error })).on('end', () => finish('end'));
  stream.on('data', take);
  return (async function* () {
    try {
      while (outcome !== 'end' || unread.length > 0) {
        if (typeof outcome === 'object') throw outcome.error;
        if (unread.length > 0) yield* unread.splice(0);
        else await news();
      }
    } finally {
      stream.removeListener('data', take);
    }
  })();
}

function emitterOf(write: () => Promise<unknown>): EventEmitter {
  const emitter = new (nodeModule('node:events')?.EventEmitter ?? Emitter)() as EventEmitter;
  (async () => write())().then(
    () => emitter.emit('end'),
    (error) => emitter.emit('error', error),
  );
  return emitter;
}

/** A store as an RDF/JS `Store`. Each write is atomic, and durable when it emits `end`. */
export class RdfjsStore implements RDF.Store {
  readonly #store: Writer;

  /** @internal */
  constructor(store: Writer) {
    this.#store = store;
  }

  match(subject?: Part, predicate?: Part, object?: Part, graph?: Part): RDF.Stream & AsyncIterable<RDF.Quad> {
    const pattern = patternOf([subject, predicate, object, graph]);
    return streamOf(pattern && this.#store.match(pattern));
  }

  /** The exact number of quads that `match` would give. */
  async countQuads(subject?: Part, predicate?: Part, object?: Part, graph?: Part): Promise<number> {
    const pattern = patternOf([subject, predicate, object, graph]);
    return pattern ? this.#store.count(pattern) : 0;
  }

  import(stream: RDF.Stream): EventEmitter {
    return emitterOf(() => this.#store.add(quadsOf(stream)));
  }

  remove(stream: RDF.Stream): EventEmitter {
    return emitterOf(() => this.#store.delete(quadsOf(stream)));
  }

  removeMatches(subject?: Part, predicate?: Part, object?: Part, graph?: Part): EventEmitter {
    return emitterOf(async () => {
      const pattern = patternOf([subject, predicate, object, graph]);
      if (pattern)
        await (Object.keys(pattern).length > 0 ? this.#store.deleteMatches(pattern) : this.#store.clear());
    });
  }

  deleteGraph(graph: RDF.Quad_Graph | string): EventEmitter {
    return emitterOf(() =>
      this.#store.deleteMatches({ graph: typeof graph === 'string' ? iri(graph) : graph }),
    );
  }
}
