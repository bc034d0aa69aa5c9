import { rdf } from '../../../vocab/index.ts';
import { describeInput, excerpt, QuadratError } from '../../errors.ts';
import {
  type CallOptions,
  defaultGraph,
  type GraphInput,
  quad,
  type Reader,
  type Resource,
  type Results,
  type Store,
  type Transaction,
  type WriteOptions,
} from '../../index.ts';
import { checkOptions } from '../../options.ts';
import { idOf, nodeOf } from '../model/codecs.ts';
import { type Draft, Drafter, throwAt } from '../model/drafts.ts';
import { Languages } from '../model/labels.ts';
import { misuse } from '../model/misfit.ts';
import { type Model, modelOf } from '../model/model.ts';
import { selectionOf } from '../model/selection.ts';
import type { AnyEntity, Input } from '../model/types.ts';
import { parseCursor } from '../query/cursor.ts';
import { orderOf, spanOf } from '../query/order.ts';
import { Query } from '../query/query.ts';
import type {
  Countable,
  CountOptions,
  FindOptions,
  GetOptions,
  Identity,
  Page,
  PageOptions,
  Selected,
  Tally,
} from '../query/types.ts';
import { checkDeleteRules, deleteObjects } from './deletion.ts';
import { allNodesOf, Found, pageOf, type Search } from './found.ts';
import { identify } from './identity.ts';
import { shown } from './lists.ts';
import { watchObjects } from './live.ts';
import { loadObjects, type Shape } from './loader.ts';
import { CALL_OPTIONS, Home, read, type Session, WRITE_OPTIONS, writing } from './session.ts';
import { tallyOf } from './tally.ts';
import { checkFree, isMember, missing, saveDrafts, updateObjects } from './write.ts';
import type { Changes, Filter, Patch, UpdateOptions, Upsert } from './write-types.ts';

/** The options of `collection`. */
export interface CollectionOptions {
  /** The one graph that the collection reads and writes. The default is the default graph. */
  readonly graph?: GraphInput | undefined;
  /** The tags that `text` fields prefer, best first. They write in the first. */
  readonly languages?: readonly string[] | undefined;
}

/** The calls of a collection that a snapshot has too. */
export type ReadonlyCollection<E> = Pick<Collection<E>, 'get' | 'find' | 'page' | 'count' | 'countBy'>;

const PAGE_LIMIT = 20;

const GET_OPTIONS = { ...CALL_OPTIONS, depth: true, select: true } as const;
const COUNT_OPTIONS = { ...CALL_OPTIONS, where: true } as const;
const FIND_OPTIONS = { ...GET_OPTIONS, where: true, orderBy: true, offset: true, limit: true } as const;
const PAGE_OPTIONS = { ...GET_OPTIONS, where: true, orderBy: true, limit: true, after: true } as const;
const UPDATE_OPTIONS = { ...WRITE_OPTIONS, if: true } as const;

/** The options of a read, as they are at run time. */
type Given = CallOptions &
  Partial<Record<'where' | 'select' | 'orderBy' | 'depth' | 'offset' | 'limit', unknown>>;

function countIn(name: string, count: unknown, fallback: number, least = 0): number {
  if (count === undefined || count === fallback) return fallback;
  if (Number.isSafeInteger(count) && (count as number) >= least) return count as number;
  throw misuse(`${name} must be a whole number, ${least} or more, not ${describeInput(count)}.`);
}

const limitsIn = ({ signal, timeoutMs }: CallOptions): CallOptions => ({ signal, timeoutMs });

/** The objects of one entity in one graph. Each write is atomic, and each read sees one state of the data. */
export class Collection<E> {
  readonly #home: Home;
  readonly #model: Model;

  /** @internal */
  constructor(home: Home, model: Model) {
    this.#home = home;
    this.#model = model;
  }

  /** The object with this id, or with this value of a unique field; `undefined` if there is none of this entity. */
  async get<Depth extends number | undefined = undefined, const S = undefined>(
    id: string | Identity<E>,
    options: GetOptions<Depth, E, S> = {},
  ): Promise<Selected<E, S, Depth> | undefined> {
    const shape = this.#shape(checkOptions('get', options, GET_OPTIONS));
    const { find } = identify(this.#home, this.#model, id);
    const [object] = await read(this.#home, options, async (session) =>
      loadObjects(session, shape, await find(session)),
    );
    return object as Selected<E, S, Depth> | undefined;
  }

  /** The objects that meet the conditions. A node that lacks a required field is not among them. */
  find<Depth extends number | undefined = undefined, const S = undefined, const W = unknown>(
    options: FindOptions<E, Depth, S, W> = {},
  ): Results<Selected<E, S, Depth>> {
    return new Found(
      this.#home,
      this.#search(checkOptions('find', options, FIND_OPTIONS)),
      limitsIn(options),
    );
  }

  /**
   * Some objects in order, and the cursor from which the next page goes on.
   *
   * @throws `INVALID_ARGUMENT` if `after` is damaged, or was made for another entity, graph or order.
   */
  async page<Depth extends number | undefined = undefined, const S = undefined, const W = unknown>(
    options: PageOptions<E, Depth, S, W> = {},
  ): Promise<Page<Selected<E, S, Depth>>> {
    const limit = countIn('limit', checkOptions('page', options, PAGE_OPTIONS).limit, PAGE_LIMIT, 1);
    const search = this.#search(options);
    const after =
      options.after === undefined ? undefined : parseCursor(options.after, search.query, search.order);
    const page = await read(this.#home, options, (session) => pageOf(session, { ...search, limit, after }));
    return page as Page<Selected<E, S, Depth>>;
  }

  /** How many objects `find` would give. */
  async count<const W = unknown>(options: CountOptions<E, W> = {}): Promise<number> {
    const query = new Query(this.#home, this.#model, checkOptions('count', options, COUNT_OPTIONS).where);
    return read(this.#home, options, (session) => query.count(session));
  }

  /** How many objects have each value of a field, the commonest first. */
  async countBy<Name extends Countable<E>, const W = unknown>(
    field: Name,
    options: CountOptions<E, W> = {},
  ): Promise<Tally<E, Name>[]> {
    const query = new Query(this.#home, this.#model, checkOptions('countBy', options, COUNT_OPTIONS).where);
    return (await read(this.#home, options, tallyOf(this.#model, field, query))) as Tally<E, Name>[];
  }

  /**
   * The objects that `find` would give: at the first `next`, and again whenever commits have changed them. It ends
   * when it is left or the store closes.
   */
  watch<Depth extends number | undefined = undefined, const S = undefined, const W = unknown>(
    options: FindOptions<E, Depth, S, W> = {},
  ): AsyncIterableIterator<Selected<E, S, Depth>[]> {
    const search = { ...this.#search(checkOptions('watch', options, FIND_OPTIONS)), isOrdered: true };
    return watchObjects(this.#home, search, limitsIn(options)) as AsyncIterableIterator<
      Selected<E, S, Depth>[]
    >;
  }

  /** Writes what the caller changed or built in the objects and all that they link to, and gives their ids. */
  save(object: Input<E>, options?: WriteOptions): Promise<string>;
  save(objects: readonly Input<E>[], options?: WriteOptions): Promise<string[]>;
  // The compiler words its message by the last overload.
  save(objects: Input<E> | readonly Input<E>[], options?: WriteOptions): Promise<string | string[]>;
  async save(input: unknown, options: WriteOptions = {}): Promise<string | string[]> {
    return this.#save(input, checkOptions('save', options, WRITE_OPTIONS), false);
  }

  /**
   * As `save`, for new objects.
   *
   * @throws `CONFLICT` if an id is taken: the graph has a quad with it as subject.
   */
  create(object: Input<E>, options?: WriteOptions): Promise<string>;
  create(objects: readonly Input<E>[], options?: WriteOptions): Promise<string[]>;
  // The compiler words its message by the last overload.
  create(objects: Input<E> | readonly Input<E>[], options?: WriteOptions): Promise<string | string[]>;
  async create(input: unknown, options: WriteOptions = {}): Promise<string | string[]> {
    return this.#save(input, checkOptions('create', options, WRITE_OPTIONS), true);
  }

  /**
   * Changes the given fields of an object, and no others.
   *
   * @throws `NOT_FOUND` if there is no such object, and `CONFLICT` unless it meets `if`.
   */
  async update<const W = unknown>(
    id: string,
    patch: Patch<E> | Changes<E>,
    options: UpdateOptions<E, W> = {},
  ): Promise<void> {
    checkOptions('update', options, UPDATE_OPTIONS);
    const [model, drafts, node] = [this.#model, this.#patch(patch, id), nodeOf(id)];
    const query = options.if === undefined ? undefined : new Query(this.#home, model, options.if, true);
    await writing(this.#home, options, async (session) => {
      if (query && (await session.access.filter(query, [node], session.limits())).length === 0) {
        if (!(await isMember(session, model, node))) throw missing(model, node);
        const problem = `${model.name} ${shown(node)} does not meet the conditions of if, so it was not updated.`;
        throw new QuadratError('CONFLICT', `${problem} Load it again to see what it has now.`);
      }
      await updateObjects(session, drafts, [node]);
    });
  }

  /** Updates the object with an id or a unique value, or creates one if there is none. Gives its id. */
  async upsert(upsert: Upsert<E>, options: WriteOptions = {}): Promise<string> {
    checkOptions('upsert', options, WRITE_OPTIONS);
    const { where, create, update } = checkOptions('upsert', upsert ?? null, {
      where: true,
      create: true,
      update: true,
    });
    const model = this.#model;
    const { id, find } = identify(this.#home, model, where);
    const drafter = new Drafter(throwAt(model.name));
    const created = drafter.add(model, create, 'given') as Draft;
    drafter.finish();
    if (id !== undefined && created.node && idOf(created.node) !== id)
      throw misuse(
        `upsert looks for ${excerpt(id)}, but would create ${shown(created.node)}. Give the id in where alone.`,
      );
    if (id !== undefined) created.node = nodeOf(id);
    const patch = this.#patch(update, id);
    return writing(this.#home, options, async (session) => {
      const [node] = await find(session);
      if (node && (await isMember(session, model, node))) {
        await updateObjects(session, patch, [node]);
        return idOf(node);
      }
      await checkFree(session, [created]);
      await saveDrafts(session, model, drafter.drafts);
      return idOf(created.node as Resource);
    });
  }

  /** Changes the given fields of each object that `find` would give, and gives their number. */
  async updateMany<const W = unknown>(
    filter: Filter<E, W>,
    patch: Changes<E>,
    options: WriteOptions = {},
  ): Promise<number> {
    const [search, drafts] = [this.#filtered('updateMany', filter, options), this.#patch(patch, undefined)];
    return writing(this.#home, options, async (session) => {
      const nodes = await allNodesOf(session, search);
      await updateObjects(session, drafts, nodes);
      return nodes.length;
    });
  }

  /**
   * Removes an object with its parts and lists, and follows the `onDelete` of the links to it. Gives whether there was one.
   *
   * @throws `CONFLICT` if a link to it has `onDelete('restrict')`.
   */
  async delete(id: string, options: WriteOptions = {}): Promise<boolean> {
    checkOptions('delete', options, WRITE_OPTIONS);
    const node = nodeOf(id);
    return (await writing(this.#home, options, (session) => deleteObjects(session, this.#model, [node]))) > 0;
  }

  /** Deletes each object that `find` would give, and gives their number, without those of a cascade. */
  async deleteMany<const W = unknown>(filter: Filter<E, W>, options: WriteOptions = {}): Promise<number> {
    const search = this.#filtered('deleteMany', filter, options);
    return writing(this.#home, options, async (session) =>
      deleteObjects(session, this.#model, await allNodesOf(session, search)),
    );
  }

  #shape({ select, depth }: Given): Shape {
    return { model: selectionOf(this.#model, select), depth: countIn('depth', depth, Infinity) };
  }

  #search(options: Given): Search {
    const { where, orderBy, offset, limit } = options;
    const { model, depth } = this.#shape(options);
    const query = new Query(this.#home, this.#model, where);
    const order = orderOf(this.#model, this.#home.languages, orderBy);
    const { least, most } = spanOf(this.#model, order, where);
    return {
      model,
      depth,
      query,
      order,
      least,
      most,
      isOrdered: orderBy !== undefined,
      offset: countIn('offset', offset, 0),
      limit: countIn('limit', limit, Infinity),
    };
  }

  /** A `where` that is missing by mistake must not mean every object. */
  #filtered(call: string, filter: { readonly where: unknown }, options: WriteOptions): Search {
    checkOptions(call, options, WRITE_OPTIONS);
    if (filter?.where === undefined)
      throw misuse(`${call} takes { where } first. For every object, give { where: {} }.`);
    return this.#search(checkOptions(call, filter, { where: true }));
  }

  /** The drafts of a patch, its own first. It may repeat the id, where that is known. */
  #patch(patch: unknown, id: string | undefined): Draft[] {
    const drafter = new Drafter(throwAt(this.#model.name));
    const draft = drafter.add(this.#model, patch, 'patch') as Draft;
    drafter.finish();
    if (!draft.node || idOf(draft.node) === id) return drafter.drafts;
    throw new QuadratError('INVALID_VALUE', `${this.#model.name}.id: An id cannot be changed. Leave it out.`);
  }

  async #save(input: unknown, options: WriteOptions, areNew: boolean): Promise<string | string[]> {
    const drafter = new Drafter(throwAt(this.#model.name));
    const given = drafter.addGiven(this.#model, input);
    await writing(this.#home, options, async (session: Session<Transaction>) => {
      if (areNew) await checkFree(session, given);
      await saveDrafts(session, this.#model, drafter.drafts);
    });
    const ids = given.map(({ node }) => idOf(node as Resource));
    return Array.isArray(input) ? ids : ids[0];
  }
}

/** The objects of an entity in a store or a transaction. */
export function collection<E extends AnyEntity>(
  source: Store | Transaction,
  entity: E,
  options?: CollectionOptions,
): Collection<E>;
/** The objects of an entity in a snapshot. */
export function collection<E extends AnyEntity>(
  source: Reader,
  entity: E,
  options?: CollectionOptions,
): ReadonlyCollection<E>;
export function collection(source: Reader, entity: AnyEntity, options: CollectionOptions = {}): unknown {
  if (typeof source?.select !== 'function') {
    throw misuse(
      `collection takes a store, a transaction or a snapshot first, not ${describeInput(source)}.`,
    );
  }
  const { graph: graphInput = defaultGraph, languages } = checkOptions('collection', options, {
    graph: true,
    languages: true,
  });
  const { graph } = quad(rdf.nil, rdf.type, rdf.List, graphInput);
  const model = modelOf(entity, 'collection');
  // It reads every field, so that a fault in a definition shows now and not in some later call.
  checkDeleteRules(model);
  return new Collection(new Home(source, graph, new Languages(languages)), model);
}
