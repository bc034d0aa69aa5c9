import type { CallOptions, LangValue } from '../../index.ts';
import type { Json } from '../model/json.ts';
import type { CountOf, Embed, FieldsOf, ItemOf, Link, Many, Scalar } from '../model/types.ts';

interface Presence {
  /** Whether the field has a value at all. */
  readonly exists?: boolean;
}

interface Equality<T> {
  readonly eq?: T;
  readonly ne?: T;
  /** Equal to any of these. */
  readonly in?: readonly T[];
}

interface Range<T> {
  readonly lt?: T;
  readonly lte?: T;
  readonly gt?: T;
  readonly gte?: T;
}

type Tests<Output, T> = [Json] extends [Output]
  ? Presence
  : T | (Presence & Equality<T> & ([T] extends [boolean | LangValue] ? unknown : Range<T>));

type ConditionOn<Item> =
  Item extends Scalar<infer Output, infer Accepted>
    ? Tests<Output, Accepted>
    : Item extends Link<infer E>
      ? string | Presence | Where<E>
      : Item extends Embed<infer E>
        ? Presence | FieldConditions<E>
        : never;

type FieldConditions<E> = { readonly [Name in keyof FieldsOf<E>]?: ConditionOn<ItemOf<FieldsOf<E>[Name]>> };

/** Conditions that must all hold. One on a set or a list holds if it does for some item. */
export type Where<E> = { readonly id?: string | Equality<string> } & FieldConditions<E>;

type Sortable<Fields> = {
  [Name in keyof Fields]: CountOf<Fields[Name]> extends Many
    ? never
    : ItemOf<Fields[Name]> extends Embed<unknown>
      ? never
      : Name;
}[keyof Fields];

type OrderKey<Name extends PropertyKey> = Name | { readonly [Key in Name]?: 'asc' | 'desc' };

/** A field with one value, `{ field: 'desc' }`, or an array of these. */
export type OrderBy<E> =
  OrderKey<'id' | Sortable<FieldsOf<E>>> | readonly OrderKey<'id' | Sortable<FieldsOf<E>>>[];

/** The options of `get`. */
export interface GetOptions<Depth extends number | undefined = undefined> extends CallOptions {
  /** How many levels of links to load. Those beyond are a bare `{id}`. The default is no limit. */
  readonly depth?: Depth;
}

/** The options of `count`. */
export interface CountOptions<E> extends CallOptions {
  readonly where?: Where<E> | undefined;
}

/** The options of `find`. */
export interface FindOptions<E, Depth extends number | undefined = undefined>
  extends CountOptions<E>,
    GetOptions<Depth> {
  /** Ties are in the order of the ids, and so is a page without it. Otherwise there is no set order. */
  readonly orderBy?: OrderBy<E> | undefined;
  readonly offset?: number | undefined;
  readonly limit?: number | undefined;
}
