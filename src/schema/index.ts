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

export { isLoaded } from './collection/absent.ts';
export {
  type Collection,
  type CollectionOptions,
  collection,
  type Patch,
  type ReadonlyCollection,
} from './collection/collection.ts';
export type { CountOptions, FindOptions, GetOptions, OrderBy, Where } from './collection/query-types.ts';
export { type DocumentFormat, decode, encode } from './documents/documents.ts';
export { type Entity, type EntityOf, type EntityOptions, entity } from './model/entity.ts';
export { type Field, field } from './model/field.ts';
export type { Json } from './model/json.ts';
export type {
  AnyEntity,
  Embed,
  Infer,
  Input,
  Link,
  Loaded,
  Reference,
  Scalar,
  Valid,
} from './model/types.ts';
