/** Runs the operations of an update on a draft. */
import { Execution, type ExecutionOptions, type ValueRows } from '../engine/execution.ts';
import { type Plan, Variables } from '../engine/plan.ts';
import { runRows } from '../engine/run.ts';
import { sourceOf } from '../engine/source/stored-source.ts';
import { excerpt, QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import type { Draft } from '../storage/commit/draft.ts';
import { countQuads, resolvePattern, type ValuePattern } from '../storage/indexes/match.ts';
import { ChunkBuilder, type QuadChunk } from '../value/chunk.ts';
import { chunksOf, deletedBy, insertedBy } from './data.ts';
import { netCounts } from './net-counts.ts';
import type { DataOperation, GraphName } from './parse/syntax.ts';
import type { Operation, Template } from './request.ts';
import { Sightings } from './sightings.ts';
import { fill } from './template.ts';

type Modify = Operation & { kind: 'modify' };

const inGraph = (graph: GraphName): ValuePattern => [undefined, undefined, undefined, graph];

/** An operation that takes every quad of some graphs, as the outputs 0 to 3, into the templates. */
function forEveryQuad(among: 'named' | readonly GraphName[], deletes: Template, inserts: Template): Modify {
  const variables = new Variables();
  const outputs = [variables.fresh(), variables.fresh(), variables.fresh(), variables.fresh()];
  const [subject, predicate, object, variable] = outputs;
  const plan: Plan = { kind: 'pattern', subject, predicate, object, graphs: { among, variable } };
  return { kind: 'modify', query: { plan, outputs, variables }, deletes, inserts };
}

/** Fills a template into chunks. */
class ChunkFiller {
  readonly #template: Template;
  readonly #execution: Execution;
  readonly #builder = new ChunkBuilder();

  constructor(template: Template, execution: Execution) {
    this.#template = template;
    this.#execution = execution;
  }

  /** The chunks that these rows complete, or without rows, the last one. */
  async *chunks(rows?: ValueRows): AsyncGenerator<QuadChunk> {
    const { diagnostics, pacer } = this.#execution;
    let made = 0;
    for (const quad of rows && this.#template.length > 0 ? fill(this.#template, rows, diagnostics) : []) {
      this.#builder.add(quad);
      if (this.#builder.isFull) yield this.#builder.take();
      if (++made % 1024 === 0) await pacer.pause();
    }
    if (!rows && !this.#builder.isEmpty) yield this.#builder.take();
  }
}

class Updater {
  added = 0;
  deleted = 0;
  readonly #draft: Draft;
  readonly #pacer: Pacer;
  readonly #options: ExecutionOptions;

  constructor(draft: Draft, pacer: Pacer, options: ExecutionOptions) {
    this.#draft = draft;
    this.#pacer = pacer;
    this.#options = options;
  }

  async apply(operation: Operation): Promise<void> {
    switch (operation.kind) {
      case 'modify':
        return this.#modify(operation);
      case 'data':
        return this.#execute((execution) => this.#data(execution, operation.parts));
      case 'clear':
        if (operation.graphs === 'named')
          return this.#modify(forEveryQuad('named', [{ slots: [0, 1, 2, 3] }], []));
        return this.#remove(
          operation.graphs === 'all'
            ? [undefined, undefined, undefined, undefined]
            : inGraph(operation.graphs),
        );
      case 'create':
        if (operation.isSilent || !(await this.#exists(operation.graph))) return;
        throw new QuadratError(
          'CONFLICT',
          `The graph <${excerpt(operation.graph.value)}> exists already. Use CREATE SILENT.`,
        );
      default:
        return this.#transfer(operation);
    }
  }

  #execute(work: (execution: Execution) => Promise<void>): Promise<void> {
    const execution = new Execution(sourceOf(this.#draft.state), this.#pacer, this.#options);
    return execution.closeAfter(work(execution));
  }

  async #data({ memory }: Execution, parts: readonly DataOperation[]): Promise<void> {
    const [draft, pacer] = [this.#draft, this.#pacer];
    const sightings = new Sightings(memory.account('the quads to insert'));
    if (parts.some(({ kind }) => kind === 'deleteData'))
      this.deleted += await draft.remove(chunksOf(deletedBy(parts), pacer), pacer);
    this.added += await draft.insert(chunksOf(insertedBy(parts, sightings), pacer), pacer);
  }

  async #transfer({
    kind,
    source,
    target,
    isSilent,
  }: Operation & { kind: 'add' | 'copy' | 'move' }): Promise<void> {
    if (
      source.kind === 'default'
        ? target.kind === 'default'
        : target.kind === 'iri' && target.value === source.value
    )
      return;
    if (source.kind === 'iri' && !(await this.#exists(source))) {
      if (isSilent) return;
      throw new QuadratError(
        'NOT_FOUND',
        `There is no graph <${excerpt(source.value)}> to ${kind}. SILENT would ignore that.`,
      );
    }
    if (kind !== 'add') await this.#remove(inGraph(target));
    await this.#modify(forEveryQuad([source], [], [{ slots: [0, 1, 2, target] }]));
    if (kind === 'move') await this.#remove(inGraph(source));
  }

  #modify(operation: Modify): Promise<void> {
    return this.#execute((execution) => this.#fillTemplates(execution, operation));
  }

  /** The pattern is matched once, on the state before. If both templates are used, the insertions wait in memory. */
  async #fillTemplates(execution: Execution, { query, deletes, inserts }: Modify): Promise<void> {
    const pacer = this.#pacer;
    const account = execution.memory.account('the quads to insert');
    const [first, second] = deletes.length > 0 ? [deletes, inserts] : [inserts, []];
    const [streamed, held] = [new ChunkFiller(first, execution), new ChunkFiller(second, execution)];
    const waiting: QuadChunk[] = [];
    async function* step(rows?: ValueRows): AsyncGenerator<QuadChunk> {
      yield* streamed.chunks(rows);
      for await (const chunk of held.chunks(rows)) {
        waiting.push(chunk);
        account(waiting.reduce((sum, { values, quads }) => sum + values.bytes.length + quads.byteLength, 0));
      }
    }
    async function* chunks(): AsyncGenerator<QuadChunk> {
      for await (const rows of runRows(execution, query)) yield* step(rows);
      yield* step();
    }
    if (deletes.length > 0) this.deleted += await this.#draft.remove(chunks(), pacer);
    this.added += await this.#draft.insert(deletes.length > 0 ? waiting : chunks(), pacer);
  }

  async #remove(pattern: ValuePattern): Promise<void> {
    this.deleted += await this.#draft.removeMatches([pattern], this.#pacer);
  }

  async #exists(graph: GraphName): Promise<boolean> {
    const { state } = this.#draft;
    const pattern = await resolvePattern(state, inGraph(graph));
    return pattern !== undefined && (await countQuads(state, pattern, this.#pacer)) > 0;
  }
}

/** Applies all the operations or none. A quad that is deleted and put back counts as neither. */
export function applyUpdate(
  draft: Draft,
  operations: readonly Operation[],
  pacer: Pacer,
  options: ExecutionOptions,
): Promise<{ added: number; deleted: number }> {
  return draft.atomically(async () => {
    const [only] = operations;
    if (operations.length === 1 && only.kind === 'clear' && only.graphs === 'all')
      return { added: 0, deleted: await draft.clear() };
    const before = draft.state;
    const updater = new Updater(draft, pacer, options);
    for (const operation of operations) {
      await updater.apply(operation);
      if (pacer.due) await pacer.pause();
    }
    return netCounts(before, draft.state, updater, pacer);
  });
}
