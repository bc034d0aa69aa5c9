import { rdf } from '../../../vocab/index.ts';
import { describeInput, QuadratError } from '../../errors.ts';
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
import { ID_CODEC, idOf, written } from '../model/codecs.ts';
import { type Draft, Drafter, throwAt } from '../model/drafts.ts';
import { misuse } from '../model/misfit.ts';
import { type Model, modelOf } from '../model/model.ts';
import type { AnyEntity, Input, Loaded } from '../model/types.ts';
import { Found } from './found.ts';
import { Loader } from './loader.ts';
import { Query } from './query.ts';
import type { CountOptions, FindOptions, GetOptions } from './query-types.ts';
import { CALL_OPTIONS, type Home, reading, type Session, WRITE_OPTIONS, writing } from './session.ts';
import { deleteObject, saveDrafts } from './write.ts';

/** The options of `collection`. */
export interface CollectionOptions {
  /** The one graph that the collection reads and writes. The default is the default graph. */
  readonly graph?: GraphInput | undefined;
}

/** Some fields of an object. One that is given as `undefined` is emptied. */
export type Patch<E> = Partial<Input<E>>;

/** The calls of a collection that a snapshot has too. */
export type ReadonlyCollection<E> = Pick<Collection<E>, 'get' | 'find' | 'count'>;

const GET_OPTIONS = { ...CALL_OPTIONS, depth: true } as const;
const FIND_OPTIONS = { ...GET_OPTIONS, where: true, orderBy: true, offset: true, limit: true } as const;

function countIn(name: string, count: number | undefined, fallback: number): number {
  if (count === undefined || count === fallback) return fallback;
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw misuse(`${name} must be a whole number, 0 or more, not ${describeInput(count)}.`);
}

const nodeOf = (id: string): Resource => written(ID_CODEC, id) as Resource;

/** The objects of one entity in one graph. Each write is atomic, and each read sees one state of the data. */
export class Collection<E> {
  readonly #home: Home;
  readonly #model: Model;

  /** @internal */
  constructor(home: Home, model: Model) {
    this.#home = home;
    this.#model = model;
  }

  /** Writes what the caller changed or built in the objects and all that they link to, and gives their ids. */
  save(object: Input<E>, options?: WriteOptions): Promise<string>;
  save(objects: readonly Input<E>[], options?: WriteOptions): Promise<string[]>;
  async save(input: unknown, options: WriteOptions = {}): Promise<string | string[]> {
    checkOptions('save', options, WRITE_OPTIONS);
    const drafter = new Drafter(throwAt(this.#model.name));
    const given = Array.isArray(input)
      ? Array.from(input, (object, key) =>
          drafter.add(this.#model, object, 'given', { parent: undefined, key }),
        )
      : [drafter.add(this.#model, input, 'given')];
    drafter.finish();
    await writing(this.#home, options, (session) => saveDrafts(session, this.#model, drafter.drafts));
    const ids = given.map((draft) => idOf(draft?.node as Resource));
    return Array.isArray(input) ? ids : ids[0];
  }

  /** The object with this id, or `undefined` if there is none of this entity. */
  async get<Depth extends number | undefined = undefined>(
    id: string,
    options: GetOptions<Depth> = {},
  ): Promise<Loaded<E, Depth> | undefined> {
    checkOptions('get', options, GET_OPTIONS);
    const [node, depth] = [nodeOf(id), countIn('depth', options.depth, Infinity)];
    const [object] = await this.#read(options, (session) =>
      new Loader(session, this.#model, depth).load([node]),
    );
    return object as Loaded<E, Depth> | undefined;
  }

  /** The objects that meet the conditions. A node that lacks a required field is not among them. */
  find<Depth extends number | undefined = undefined>(
    options: FindOptions<E, Depth> = {},
  ): Results<Loaded<E, Depth>> {
    const { where, orderBy, depth, offset, limit, ...limits } = checkOptions('find', options, FIND_OPTIONS);
    return new Found(this.#home, {
      model: this.#model,
      query: new Query(this.#model, where, orderBy),
      depth: countIn('depth', depth, Infinity),
      offset: countIn('offset', offset, 0),
      limit: countIn('limit', limit, Infinity),
      options: limits,
    });
  }

  /** How many objects `find` would give. */
  async count(options: CountOptions<E> = {}): Promise<number> {
    const query = new Query(
      this.#model,
      checkOptions('count', options, { ...CALL_OPTIONS, where: true }).where,
    );
    return this.#read(options, (session) => query.count(session));
  }

  /**
   * Changes the given fields of an object, and no others.
   *
   * @throws `NOT_FOUND` if there is no such object.
   */
  async update(id: string, patch: Patch<E>, options: WriteOptions = {}): Promise<void> {
    checkOptions('update', options, WRITE_OPTIONS);
    const drafter = new Drafter(throwAt(this.#model.name));
    const draft = drafter.add(this.#model, patch, 'patch') as Draft;
    drafter.finish();
    if (draft.node && idOf(draft.node) !== id) {
      throw new QuadratError(
        'INVALID_VALUE',
        `${this.#model.name}.id: An id cannot be changed. Leave it out.`,
      );
    }
    draft.node = nodeOf(id);
    await writing(this.#home, options, (session) => saveDrafts(session, this.#model, drafter.drafts));
  }

  /** Removes an object with its parts and lists, but nothing that it links to. Gives whether there was one. */
  async delete(id: string, options: WriteOptions = {}): Promise<boolean> {
    checkOptions('delete', options, WRITE_OPTIONS);
    const node = nodeOf(id);
    return writing(this.#home, options, (session) => deleteObject(session, this.#model, node));
  }

  async #read<T>(options: CallOptions, work: (session: Session) => Promise<T>): Promise<T> {
    const answers = reading(this.#home, options, async function* (session) {
      yield await work(session);
    });
    return (await answers.next().finally(() => answers.return(undefined))).value as T;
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
  const { graph: graphInput = defaultGraph } = checkOptions('collection', options, { graph: true });
  const { graph } = quad(rdf.nil, rdf.type, rdf.List, graphInput);
  const model = modelOf(entity, 'collection');
  // Reads every field, so that a fault in a definition shows now and not in some later call.
  model.reachable();
  return new Collection({ source, graph }, model);
}
