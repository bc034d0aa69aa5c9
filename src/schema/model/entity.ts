import type { StandardSchemaV1 } from '@standard-schema/spec';
import { describeInput, excerpt } from '../../errors.ts';
import { checkOptions } from '../../options.ts';
import { type IriInput, iriIn } from './field.ts';
import { isRecord, misuse } from './misfit.ts';
import { MODEL, Model } from './model.ts';
import type { FieldsFor, Input, Valid } from './types.ts';
import { standardResult } from './validate.ts';

/** The options of `entity` and `extend`. */
export interface EntityOptions {
  /** What messages call the entity. The default is the local name of its type. */
  readonly name?: string | undefined;
}

interface WithFields<Fields extends object> {
  /** Exists only in the type, to carry the fields. */
  readonly '~fields': Fields;
  /** An entity with these fields and more. Its objects are saved with the types of both. */
  extend<Base extends object, More extends object>(
    this: { readonly '~fields': Base },
    type: IriInput | null,
    fields: More,
    options?: EntityOptions,
  ): Entity<Base & More>;
}

/** A mapping between objects and quads. It is also a Standard Schema. */
export interface Entity<Fields extends object = object> extends WithFields<Fields> {
  readonly '~standard': StandardSchemaV1.Props<Input<WithFields<Fields>>, Valid<WithFields<Fields>>>;
}

/**
 * The entity whose objects are of an interface. As the declared type of an entity it checks the fields
 * against the interface, and keeps a recursive type whole in emitted declarations.
 */
export interface EntityOf<T> extends WithFields<FieldsFor<T>> {
  readonly '~standard': StandardSchemaV1.Props<unknown, Valid<WithFields<FieldsFor<T>>>>;
}

function define<Fields extends object>(
  typeInput: IriInput | null,
  fields: object,
  options: EntityOptions = {},
  base?: Model,
): Entity<Fields> {
  const type = typeInput === null ? undefined : iriIn('The type of an entity, unless it is null,', typeInput);
  if (!isRecord(fields)) throw misuse(`An entity takes an object of fields, not ${describeInput(fields)}.`);
  checkOptions('entity', options, { name: true });
  const name = options.name ?? (type?.value.split(/[/#:]/).at(-1) || base?.name || 'Object');
  const model = Model.define(excerpt(String(name)), type, fields, base);
  const defined = {
    [MODEL]: model,
    '~standard': {
      version: 1,
      vendor: 'quadrat',
      validate: (input: unknown) => standardResult(model, input),
    },
    extend: (subtype: IriInput | null, more: object, own?: EntityOptions) =>
      define(subtype, more, own, model),
  };
  return Object.freeze(defined) as unknown as Entity<Fields>;
}

/**
 * Defines an entity by its `rdf:type`, or `null` for none, and its fields. Write a field as a getter if
 * it refers to an entity that is not yet defined.
 */
export function entity<Fields extends object>(
  type: IriInput | null,
  fields: Fields,
  options?: EntityOptions,
): Entity<Fields> {
  return define(type, fields, options);
}
