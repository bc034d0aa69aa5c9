/**
 * Traversals.
 *
 * ```ts
 * const friendsOfFriends = steps().out(foaf.knows).out(foaf.knows);
 * await store.from(ada).follow(friendsOfFriends).unique().save(foaf.name, 'name').rows().toArray();
 * ```
 */
import { QUERY_LIMITS, type QueryLimits } from '../engine/memory.ts';
import { checkOptions } from '../options.ts';
import { Pacer } from '../pacer.ts';
import type { Inquiry } from '../search/options.ts';
import type { Leaser } from '../storage/lease.ts';
import { LazyResults, type Results, withLease } from '../storage/results.ts';
import { toValue, type ValueInput } from '../value/convert.ts';
import type { Quad, Value } from '../value/value.ts';
import { amongIn, type OneOrMany, tagsIn, valuesIn, viaIn } from './arguments.ts';
import { Chain, type Path, type Steps, type Via } from './chain.ts';
import type { Step } from './step.ts';
import type { NoTags } from './tags.ts';

let loading: Promise<typeof import('./run.ts')> | undefined;

function implementation(): Promise<typeof import('./run.ts')> {
  loading ??= import('./run.ts');
  return loading;
}

class StorePath<Tags> extends Chain<'path', Tags> implements Path<Tags> {
  readonly #leaser: Leaser;

  constructor(leaser: Leaser, stepList: readonly Step[]) {
    super(stepList);
    this.#leaser = leaser;
  }

  override withSteps(stepList: readonly Step[]): Chain<'path', unknown> {
    return new StorePath(this.#leaser, stepList);
  }

  [Symbol.asyncIterator](): AsyncIterator<Value> {
    return this.#nodes()[Symbol.asyncIterator]();
  }

  toArray(options?: QueryLimits): Promise<Value[]> {
    return this.#nodes(options).toArray();
  }

  first(options?: QueryLimits): Promise<Value | undefined> {
    return this.#nodes(options, [...this.stepList, { kind: 'slice', offset: 0, limit: 1 }]).first();
  }

  batches(options?: QueryLimits): AsyncIterableIterator<Value[]> {
    return this.#nodes(options).batches();
  }

  rows(options?: QueryLimits): Results<{ readonly id: Value } & Readonly<Tags>> {
    checkOptions('rows', options, QUERY_LIMITS);
    const { stepList } = this;
    return new LazyResults(
      this.#leaser,
      async (state, pacer) => {
        const { Runner, queryOf } = await implementation();
        const rows = new Runner(state, pacer, options).rows(queryOf(stepList, 'rows'));
        return rows as AsyncIterable<({ id: Value } & Tags)[]>;
      },
      options,
    );
  }

  async count(options?: QueryLimits): Promise<number> {
    return Number((await this.#values(this.stepList, 'count', options).first())?.value);
  }

  async shortestPath(to: ValueInput, via?: Via, options?: QueryLimits): Promise<Quad[] | undefined> {
    checkOptions('shortestPath', options, QUERY_LIMITS);
    const [target, predicates, pacer] = [
      toValue(to),
      viaIn('shortestPath', [via ?? null]),
      new Pacer(options),
    ];
    await pacer.pause();
    const { Runner } = await implementation();
    return withLease(
      this.#leaser,
      (state) => new Runner(state, pacer, options).shortestPath(this.stepList, target, predicates),
      pacer,
    );
  }

  async explain(options: QueryLimits & { readonly analyze?: boolean } = {}): Promise<string> {
    checkOptions('explain', options, { ...QUERY_LIMITS, analyze: true });
    const pacer = new Pacer(options);
    await pacer.pause();
    const { Runner, queryOf } = await implementation();
    return withLease(
      this.#leaser,
      (state) => new Runner(state, pacer, options).explain(queryOf(this.stepList, 'rows'), options.analyze),
      pacer,
    );
  }

  #nodes(options?: QueryLimits, stepList = this.stepList): Results<Value> {
    return this.#values(stepList, 'nodes', options);
  }

  #values(
    stepList: readonly Step[],
    wanted: 'nodes' | 'count',
    options: QueryLimits | undefined,
  ): Results<Value> {
    checkOptions('Reading a path', options, QUERY_LIMITS);
    return new LazyResults(
      this.#leaser,
      async (state, pacer) => {
        const { Runner, queryOf } = await implementation();
        return new Runner(state, pacer, options).values(queryOf(stepList, wanted));
      },
      options,
    );
  }
}

class StepList extends Chain<'steps', NoTags> {
  override withSteps(stepList: readonly Step[]): Chain<'steps', unknown> {
    return new StepList(stepList);
  }
}

/** Starts a reusable chain of steps, for `follow`, `followBack`, `repeat`, `hasPath` and `optional`. */
export function steps(): Steps {
  return new StepList([]);
}

export function pathFrom(leaser: Leaser, values: readonly OneOrMany<ValueInput>[]): Path {
  return new StorePath(leaser, [{ kind: 'from', values: valuesIn(values) }]);
}

/** An option of every search. */
export interface Among {
  /** Only quads with these subjects, or with the nodes of this path. The limit applies to those. */
  readonly among?: Iterable<ValueInput> | Chain<'path', unknown> | undefined;
}

/** The options of a traversal that starts from a search, besides those of the search. */
export interface HitTags<Score extends string = string, Found extends string = string> extends Among {
  /** The tag for the score of each hit. */
  readonly scoreTag?: Score | undefined;
  /** The tag for the text or the vector that was found. */
  readonly objectTag?: Found | undefined;
}

export const HIT_TAGS = { among: true, scoreTag: true, objectTag: true } as const;

export function pathFromHits<Tags>(
  leaser: Leaser,
  inquiry: Inquiry,
  { among, scoreTag, objectTag }: HitTags,
): Path<Tags> {
  const found = {
    ...inquiry,
    among: amongIn(among),
    scoreTags: tagsIn('scoreTag', scoreTag),
    objectTags: tagsIn('objectTag', objectTag),
  };
  return new StorePath(leaser, [{ kind: 'from', values: undefined, found }]);
}
