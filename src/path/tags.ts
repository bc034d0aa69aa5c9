/** How the steps change the type of the tags. */
import type { Value } from '../value/value.ts';

type Flat<T> = { [Name in keyof T]: T[Name] } & {};

/** No tags. */
export type NoTags = Record<never, never>;

/** The names of the tags that every row has. */
export type Sure<Tags> = { [Name in keyof Tags]-?: undefined extends Tags[Name] ? never : Name }[keyof Tags] &
  keyof Tags &
  string;

/** Tags that may be missing, which then leave an earlier one of the same name as it is. */
export type Perhaps<Tags, More> = Flat<
  { [Name in keyof Tags]: Tags[Name] | Exclude<More[Name & keyof More], undefined> } & Partial<
    Omit<More, keyof Tags>
  >
>;

export type Tagged<Tags, Name extends string, V = Value> = Flat<Omit<Tags, Name> & Record<Name, V>>;

export type With<Tags, More> = Flat<Omit<Perhaps<Tags, More>, Sure<More>> & Pick<More, Sure<More>>>;

/** The tags of a row that comes from one of two paths. */
export type Either<A, B> = Flat<
  Pick<A | B, keyof A & keyof B> & Partial<Omit<A, keyof B> & Omit<B, keyof A>>
>;
