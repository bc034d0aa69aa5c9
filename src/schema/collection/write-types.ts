/** The types of what the writes of a collection take. */
import type { WriteOptions } from '../../index.ts';
import type {
  ByLanguage,
  CountOf,
  FieldsOf,
  Input,
  ItemAt,
  ItemOf,
  Link,
  Many,
  Reference,
  Scalar,
  ValueAt,
} from '../model/types.ts';
import type { Defined, Identity } from '../query/types.ts';

/** Some fields of an object. One that is given as `undefined` is emptied. */
export type Patch<E> = Partial<Input<E>>;

interface Increment<T> {
  /** Is added to what is stored. */
  readonly increment: T;
}

interface Amendment<Added, Removed> {
  /** In a list, they go at the end. */
  readonly add?: readonly Added[] | undefined;
  /** They are taken out first. */
  readonly remove?: readonly Removed[] | undefined;
}

type OperationOn<Item, Count> = Item extends ByLanguage
  ? never
  : Count extends Many
    ? Amendment<ItemAt<Item, 'input'>, Item extends Link<unknown> ? Reference : ItemAt<Item, 'input'>>
    : Item extends Scalar<infer Output extends number | bigint, unknown>
      ? Increment<Output>
      : 'isDecimal' extends keyof Item
        ? Increment<string>
        : never;

/** A `Patch` in which a number may be `{increment}`, and a set or a list `{add, remove}`. */
export type Changes<E> = { id?: string | undefined } & {
  [Name in keyof FieldsOf<E>]?:
    | ValueAt<FieldsOf<E>[Name], 'input'>
    | OperationOn<ItemOf<FieldsOf<E>[Name]>, CountOf<FieldsOf<E>[Name]>>
    | undefined;
};

/** The options of `update`. */
export interface UpdateOptions<E, W = unknown> extends WriteOptions {
  /** Unless the stored object meets these conditions, nothing is written, and the code is `CONFLICT`. */
  readonly if?: Defined<E, W> | undefined;
}

/** The objects that `updateMany` and `deleteMany` work on. For all of them, `where` is `{}`. */
export interface Filter<E, W = unknown> {
  readonly where: Defined<E, W>;
}

/** What `upsert` takes. */
export interface Upsert<E> {
  readonly where: Identity<E>;
  /** It gets the id of `where`, if that is one. */
  readonly create: Input<E>;
  readonly update: Changes<E>;
}
