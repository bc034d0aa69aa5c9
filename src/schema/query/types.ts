/** The types of conditions, orders and selections, and of the options that take them. */
import type { CallOptions, LangValue, StoredBytes } from '../../index.ts';
import type { Json } from '../model/json.ts';
import type {
  ByLanguage,
  CountOf,
  Embed,
  FieldsOf,
  FieldType,
  Flat,
  ItemOf,
  Link,
  Loaded,
  Many,
  Reference,
  Scalar,
  Shape,
} from '../model/types.ts';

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

interface Parts {
  readonly contains?: string;
  readonly startsWith?: string;
  readonly endsWith?: string;
  /** Applies to the tests beside it. */
  readonly ignoreCase?: boolean;
}

interface Words {
  /** Words as `store.search` takes them. A text index must cover the field's predicate. */
  readonly search?: string;
}

/** The tests of text. */
interface TextTests<T> extends Presence, Equality<T>, Range<T>, Parts, Words {}

interface LangTests extends Presence, Equality<LangValue>, Parts, Words {}

interface OrderedTests<T> extends Presence, Equality<T>, Range<T> {}

interface BoolTests extends Presence, Equality<boolean> {}

interface IdTests extends Equality<string>, Parts {}

/** The tests of a set or a list. `every` and `none` hold for an empty one. */
interface Quantified<Condition> {
  readonly some?: Condition;
  readonly every?: Condition;
  readonly none?: Condition;
}

type Tests<Output, T> = [Json] extends [Output]
  ? Presence
  : [Output] extends [StoredBytes | Float32Array]
    ? Presence
    :
        | T
        | ([T] extends [string]
            ? TextTests<T>
            : [T] extends [LangValue]
              ? LangTests
              : [T] extends [boolean]
                ? BoolTests
                : OrderedTests<T>);

type LabelCondition = string | TextTests<string>;

type LinkCondition<E> = E extends unknown ? Where<E> : never;

type ConditionOn<Item> =
  Item extends Scalar<infer Output, infer Accepted>
    ? Tests<Output, Accepted>
    : Item extends Link<infer E>
      ? string | Presence | LinkCondition<E>
      : Item extends Embed<infer E>
        ? Presence | PartConditions<E>
        : Presence | { readonly [language: string]: LabelCondition };

type FieldConditions<E> = {
  readonly [Name in keyof FieldsOf<E>]?: ItemOf<FieldsOf<E>[Name]> extends ByLanguage
    ? ConditionOn<ByLanguage>
    : CountOf<FieldsOf<E>[Name]> extends Many
      ? ConditionOn<ItemOf<FieldsOf<E>[Name]>> | Quantified<ConditionOn<ItemOf<FieldsOf<E>[Name]>>>
      : ConditionOn<ItemOf<FieldsOf<E>[Name]>>;
};

interface Combinations<Each> {
  /** All of these hold. */
  readonly AND?: Each | readonly Each[];
  /** One of these holds, at least. */
  readonly OR?: readonly Each[];
  /** None of these holds. */
  readonly NOT?: Each | readonly Each[];
}

interface PartCombinations<E> extends Combinations<PartConditions<E>> {}

type PartConditions<E> = FieldConditions<E> & PartCombinations<E>;

interface WhereCombinations<E> extends Combinations<Where<E>> {}

/** Conditions that must all hold. One on a set or a list holds if it does for some item. */
export type Where<E> = { readonly id?: string | IdTests } & FieldConditions<E> & WhereCombinations<E>;

type Atom =
  | string
  | number
  | bigint
  | boolean
  | Date
  | Uint8Array
  | { readonly kind: string }
  | { readonly termType: string }
  | URL;

/** The names that are there and may be `undefined`. One that is optional can be left out instead. */
type UndefinedIn<W, Path extends unknown[] = []> = 0 extends 1 & W
  ? never
  : W extends Atom
    ? never
    : Path['length'] extends 12
      ? never
      : W extends readonly (infer Item)[]
        ? UndefinedAt<'an item', Item, Path>
        : {
            [Key in keyof W & string]: Record<never, never> extends Pick<W, Key>
              ? never
              : UndefinedAt<Key, W[Key], Path>;
          }[keyof W & string];

type UndefinedAt<Name, T, Path extends unknown[]> = 0 extends 1 & T
  ? never
  : undefined extends T
    ? Name
    : UndefinedIn<T, [...Path, 0]>;

/** `Where`, unless what is given as `W` has an `undefined`. The first branch is only there to infer `W` from. */
export type Defined<E, W> = { of: W } extends { of: never }
  ? W
  : { of: Where<E> } extends { of: W }
    ? Where<E>
    : [UndefinedIn<W>] extends [never]
      ? Where<E>
      : `The condition on ${UndefinedIn<W> & string} may be undefined. Leave it out, or use exists.`;

type Unordered = Embed<unknown> | ByLanguage | Scalar<StoredBytes | Float32Array, unknown>;

/** The names of the fields that hold plain values or links, and have none of some cardinalities. */
type Comparable<Fields, Without = never> = {
  [Name in keyof Fields]: CountOf<Fields[Name]> extends Without
    ? never
    : ItemOf<Fields[Name]> extends Unordered
      ? never
      : Name;
}[keyof Fields];

type Sortable<Fields> = Comparable<Fields, Many>;

type OrderKey<Name extends PropertyKey> = Name | { readonly [Key in Name]?: 'asc' | 'desc' };

/** A field with one value, `{ field: 'desc' }`, or an array of these. */
export type OrderBy<E> =
  OrderKey<'id' | Sortable<FieldsOf<E>>> | readonly OrderKey<'id' | Sortable<FieldsOf<E>>>[];

/** The names of the fields that `countBy` takes. */
export type Countable<E> = Comparable<FieldsOf<E>> & string;

type ValueOfItem<Item> = Item extends Scalar<infer Output, unknown> ? Output : string;

/** One group of `countBy`. A link is its id. */
export interface Tally<E, Name extends keyof FieldsOf<E>> {
  value:
    | ValueOfItem<ItemOf<FieldsOf<E>[Name]>>
    | (CountOf<FieldsOf<E>[Name]> extends 'optional' ? undefined : never);
  count: number;
}

type UniqueValue<Item> =
  Item extends Scalar<unknown, infer Accepted> ? Accepted : Item extends Link<unknown> ? string : never;

/** One object's id, or its value of one unique field. */
export type Identity<E> =
  | { readonly id: string }
  | {
      [Name in keyof FieldsOf<E>]: FieldsOf<E>[Name] extends FieldType<unknown, unknown, unknown, false>
        ? never
        : { readonly [Key in Name]: UniqueValue<ItemOf<FieldsOf<E>[Name]>> };
    }[keyof FieldsOf<E>];

type TargetOf<Item> = Item extends Link<infer E> ? E : Item extends Embed<infer E> ? E : never;

type SelectFrom<E> = E extends unknown ? Select<E> : never;

/** The fields to load. A link or a part takes `true` for all of it, or a selection of its own. */
export type Select<E> = { readonly id?: boolean } & {
  readonly [Name in keyof FieldsOf<E>]?:
    | boolean
    | SelectFrom<TargetOf<ItemOf<FieldsOf<E>[Name]>>>
    | undefined;
};

type Stage<Depth> = Depth extends number ? Depth : 'whole';

type NarrowedField<F, S, Depth> = S extends object
  ? FieldType<
      Scalar<
        ItemOf<F> extends Link<unknown>
          ? Narrowed<TargetOf<ItemOf<F>>, S, Depth, Reference>
          : Narrowed<TargetOf<ItemOf<F>>, S, Depth, unknown>
      >,
      CountOf<F>
    >
  : S extends true
    ? F
    : never;

type Off = false | undefined;

type NarrowedFields<Fields, S, Depth, IsCertain> = {
  [Name in keyof Fields as Name extends keyof S
    ? [S[Name]] extends [Off]
      ? never
      : ([Extract<S[Name], Off>] extends [never] ? true : false) extends IsCertain
        ? Name
        : never
    : never]: NarrowedField<Fields[Name], S[Name & keyof S], Depth>;
};

type Narrowed<E, S, Depth, Id> = E extends unknown
  ? Flat<
      Shape<NarrowedFields<FieldsOf<E>, S, Depth, true>, Stage<Depth>, Id> &
        Partial<Shape<NarrowedFields<FieldsOf<E>, S, Depth, false>, Stage<Depth>, unknown>>
    >
  : never;

/** An object with its id and the fields of a selection. Without one it is `Loaded`. */
export type Selected<E, S, Depth extends number | undefined = undefined> = S extends undefined
  ? Loaded<E, Depth>
  : Narrowed<E, S, Depth, Reference>;

/** The options of `get`. */
export interface GetOptions<Depth extends number | undefined = undefined, E = unknown, S = undefined>
  extends CallOptions {
  /** How many levels of links to load. Those beyond are a bare `{id}`. The default is no limit. */
  readonly depth?: Depth;
  /** Only these fields are read. A link with a selection of its own does not count towards `depth`. */
  readonly select?: [S] extends [undefined] ? S : Select<E>;
}

/** The options of `count` and `countBy`. */
export interface CountOptions<E, W = unknown> extends CallOptions {
  readonly where?: Defined<E, W> | undefined;
}

/** The options of `find` and `watch`. */
export interface FindOptions<E, Depth extends number | undefined = undefined, S = undefined, W = unknown>
  extends CountOptions<E, W>,
    GetOptions<Depth, E, S> {
  /** Ties are in the order of the ids, and so is a page without it. Otherwise there is no set order. */
  readonly orderBy?: OrderBy<E> | undefined;
  readonly offset?: number | undefined;
  readonly limit?: number | undefined;
}

/** The options of `page`. */
export interface PageOptions<E, Depth extends number | undefined = undefined, S = undefined, W = unknown>
  extends CountOptions<E, W>,
    GetOptions<Depth, E, S> {
  /** Ties are in the order of the ids, and so is a page without it. */
  readonly orderBy?: OrderBy<E> | undefined;
  /** The default is 20. */
  readonly limit?: number | undefined;
  /** The `next` of the page before. */
  readonly after?: string | undefined;
}

/** What `page` gives. */
export interface Page<T> {
  items: T[];
  /** The cursor of the next page; `undefined` if no object follows. */
  next: string | undefined;
}
