/**
 * Objects in a store.
 *
 * ```ts
 * const Person = entity(schema.Person, {
 *   name: field.string(schema.name),
 *   get knows() { return field.link(schema.knows, Person).set(); },
 * });
 * const people = collection(store, Person);
 * const ada = await people.get(await people.save({ name: 'Ada', knows: [{ name: 'Mary' }] }));
 * ```
 */

export { toJson } from '../index.ts';
export { isLoaded } from './collection/absent.ts';
export {
  type Collection,
  type CollectionOptions,
  collection,
  type ReadonlyCollection,
} from './collection/collection.ts';
export type { Changes, Patch, UpdateOptions } from './collection/write-types.ts';
export { type DocumentFormat, decode, encode } from './documents/documents.ts';
export type { BlobInput } from './model/blobs.ts';
export { type Entity, type EntityOf, type EntityOptions, entity } from './model/entity.ts';
export { type Field, field } from './model/field.ts';
export type { Json } from './model/json.ts';
export { isOf } from './model/kinds.ts';
export type {
  AnyEntity,
  ByLanguage,
  Decimal,
  Embed,
  Infer,
  Input,
  Link,
  Loaded,
  Reference,
  Scalar,
  Valid,
} from './model/types.ts';
export type {
  CountOptions,
  FindOptions,
  GetOptions,
  Identity,
  OrderBy,
  Page,
  PageOptions,
  Select,
  Selected,
  Tally,
  Where,
} from './query/types.ts';
