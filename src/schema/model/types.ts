/** The TypeScript types that follow from an entity's fields. */
import type { LangValue, StoredBytes, Value, ValueInput, VectorInput } from '../../index.ts';
import type { BlobInput } from './blobs.ts';
import type { Json } from './json.ts';

/** How many values a field has. One with a `default` has one, which need not be given. */
export type Cardinality = 'one' | 'optional' | 'default' | 'set' | 'list';

/** Any entity. It asks so little that a getter can name an entity whose type is still being inferred. */
export interface AnyEntity {
  readonly '~fields': object;
}

/** In the type of a field: it holds plain values. */
export interface Scalar<Output, Accepted = Output> {
  readonly output: Output;
  readonly input: Accepted;
}

/** In the type of a field: its strings are numbers. */
export interface Decimal extends Scalar<string> {
  readonly isDecimal?: true;
}

/** In the type of a field: it holds links to another entity. */
export interface Link<Target> {
  readonly link: Target;
}

/** In the type of a field: it holds embedded parts. */
export interface Embed<Target> {
  readonly embed: Target;
}

/** In the type of a field: it holds labels by their language tags. */
export interface ByLanguage {
  readonly byLanguage: true;
}

/** What the compiler knows of a field. */
export interface FieldType<Item = unknown, Count = Cardinality, IsInverse = boolean, IsUnique = boolean> {
  readonly '~types': {
    readonly item: Item;
    readonly cardinality: Count;
    readonly isInverse: IsInverse;
    readonly isUnique: IsUnique;
  };
}

/** A link that is only its target's id. */
export interface Reference {
  id: string;
}

export type FieldsOf<E> = E extends AnyEntity ? E['~fields'] : never;
export type ItemOf<F> = F extends FieldType ? F['~types']['item'] : never;
export type CountOf<F> = F extends FieldType ? F['~types']['cardinality'] : never;
type InverseOf<F> = F extends FieldType ? F['~types']['isInverse'] : never;

export type Many = 'set' | 'list';
export type Flat<T> = { [Key in keyof T]: T[Key] } & {};

/** Objects as they are given, as they are once checked, or as they are loaded: wholly, or to a depth. */
type Stage = 'input' | 'valid' | 'whole' | number;

type Shallower = [never, 0, 1, 2, 3, 4, 5, 6, 7, 8];

type LinkAt<E, S extends Stage> = E extends unknown ? OneLinkAt<E, S> : never;

type OneLinkAt<E, S extends Stage> = S extends 'whole'
  ? Infer<E>
  : S extends 'input'
    ? Input<E> | (Reference & { [Name in keyof FieldsOf<E>]?: never })
    : S extends number
      ? 0 extends S
        ? Reference
        : Loaded<E, `${S}` extends keyof Shallower ? Shallower[S] : 9>
      : Valid<E> | Reference;

export type ItemAt<Item, S extends Stage> =
  Item extends Scalar<infer Output, infer Accepted>
    ? S extends 'input'
      ? Accepted
      : [S, Output] extends ['valid', StoredBytes]
        ? Accepted
        : Output
    : Item extends Link<infer E>
      ? LinkAt<E, S>
      : Item extends Embed<infer E>
        ? Shape<FieldsOf<E>, S, unknown>
        : never;

type Counted<F, T, S extends Stage> = [CountOf<F>] extends [Many]
  ? S extends 'input'
    ? readonly T[]
    : T[]
  : T;

export type ValueAt<F, S extends Stage> =
  ItemOf<F> extends ByLanguage ? Record<string, Counted<F, string, S>> : Counted<F, ItemAt<ItemOf<F>, S>, S>;

type MayBeAbsent<F, S extends Stage> = S extends 'input'
  ? 'one' extends CountOf<F>
    ? ItemOf<F> extends ByLanguage
      ? true
      : false
    : true
  : [CountOf<F>] extends ['optional']
    ? true
    : [S, 'set', true] extends ['valid', CountOf<F>, InverseOf<F>]
      ? true
      : false;

export type Shape<Fields, S extends Stage, Id> = Flat<
  Id & {
    -readonly [Name in keyof Fields as MayBeAbsent<Fields[Name], S> extends true ? never : Name]: ValueAt<
      Fields[Name],
      S
    >;
  } & {
    -readonly [Name in keyof Fields as MayBeAbsent<Fields[Name], S> extends true ? Name : never]?:
      | ValueAt<Fields[Name], S>
      | (S extends 'input' ? undefined : never);
  }
>;

/** An object of the entity, with all its links loaded. */
export type Infer<E> = Shape<FieldsOf<E>, 'whole', Reference>;

/** An object with `Depth` levels of links loaded. Those beyond are a bare `Reference`. */
export type Loaded<E, Depth extends number | undefined> = Depth extends number
  ? Shape<FieldsOf<E>, Depth, Reference>
  : Infer<E>;

/** What `save` takes. The id, sets, lists and defaults may be left out, and a link may be a bare `{id}`. */
export type Input<E> = Shape<FieldsOf<E>, 'input', { id?: string | undefined }>;

/** An `Input` that has been checked, with its sets, lists and defaults filled in. */
export type Valid<E> = Shape<FieldsOf<E>, 'valid', { id?: string }>;

type ItemFor<T> = [T] extends [string | number | bigint | boolean | Date | Uint8Array | LangValue]
  ? Scalar<T>
  : [T] extends [Value]
    ? Scalar<T, ValueInput>
    : [Json] extends [T]
      ? Scalar<Json>
      : [T] extends [Float32Array]
        ? Scalar<T, VectorInput>
        : [T] extends [StoredBytes]
          ? Scalar<T, BlobInput>
          : string extends keyof T
            ? ByLanguage
            : [T] extends [Reference]
              ? Link<EntityFor<T>>
              : Embed<{ readonly '~fields': FieldsFor<T> }>;

type EntityFor<T> = T extends unknown ? { readonly '~fields': FieldsFor<T> } : never;

/** The fields that give objects of an interface. */
export type FieldsFor<T> = {
  readonly [Name in Exclude<keyof T, 'id'>]: undefined extends T[Name]
    ? FieldType<ItemFor<Exclude<T[Name], undefined>>, 'optional'>
    : [T[Name]] extends [readonly (infer Item)[]]
      ? FieldType<ItemFor<Item>, Many>
      : FieldType<
          ItemFor<T[Name]>,
          [ItemFor<T[Name]>, T[Name][keyof T[Name]]] extends [ByLanguage, readonly string[]]
            ? 'set'
            : 'one' | 'default'
        >;
};
