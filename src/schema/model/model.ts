import { rdf } from '../../../vocab/index.ts';
import { describeInput, excerpt } from '../../errors.ts';
import type { IriValue } from '../../index.ts';
import type { Edge } from '../../node-access.ts';
import { Field, type FieldSpec } from './field.ts';
import { misuse } from './misfit.ts';
import type { Cardinality } from './types.ts';

/** A field in its entity. */
export interface Property extends FieldSpec {
  readonly name: string;
  /** Its place in `Model.properties`. */
  readonly index: number;
  /** The entity that defines it: its own, or one that this extends. */
  readonly owner: Model;
  /** Whether it is a set or a list. */
  readonly isMany: boolean;
  /** A `langMap` is stored as a set. This is the cardinality that it was given, and so its shape in an object. */
  readonly map: Cardinality | undefined;
  /** What a `link` or an `embed` leads to. */
  readonly targets: readonly Model[];
  /** The first of those. */
  readonly target: Model | undefined;
}

/** The key under which an entity keeps its model. It is registered, for another copy of this package. */
export const MODEL = Symbol.for('quadrat.model');

export function modelOf(entity: unknown, what: string): Model {
  const model = (entity as { [MODEL]?: Model } | undefined)?.[MODEL];
  if (model) return model;
  throw misuse(`${what} needs an entity, as entity() makes, not ${describeInput(entity)}.`);
}

export const sharesQuads = (a: Edge, b: Edge): boolean =>
  a.predicate.value === b.predicate.value && a.isInverse === b.isInverse;

/** Whether a loaded object may lack the field. */
export const isOptional = ({ map, cardinality }: Property): boolean => (map ?? cardinality) === 'optional';

/** The entities that may have a field with `onDelete`, and whose fields have not been read. */
const unread = new Set<Model>();

function mayHaveRules(fields: object): boolean {
  return Object.values(Object.getOwnPropertyDescriptors(fields)).some(
    ({ get, value }) => get !== undefined || (value as Partial<Field> | undefined)?.spec?.onDelete,
  );
}

/** What an entity is at run time. Its fields are read on first use, when every getter can run. */
export class Model {
  readonly name: string;
  /** The types that its objects are saved with. The last is the one by which they are known. */
  readonly types: readonly IriValue[];
  readonly base: Model | undefined;
  /** Those that extend it directly. */
  readonly subtypes: Model[] = [];
  /** Itself, unless it has only the fields of a `select`. */
  readonly whole: Model;
  readonly #fields: object;
  /** Only in one that extends no other: the links with `onDelete` whose quads point at it or at a subtype. */
  readonly #rules: Property[] = [];
  #properties: readonly Property[] | undefined;
  #byName: ReadonlyMap<string, Property> | undefined;
  #reachable: readonly Model[] | undefined;

  private constructor(name: string, types: readonly IriValue[], fields: object, base?: Model, whole?: Model) {
    this.name = name;
    this.types = types;
    this.base = base;
    this.whole = whole ?? this;
    this.#fields = fields;
  }

  static define(name: string, type: IriValue | undefined, fields: object, base?: Model): Model {
    const model = new Model(name, [...(base?.types ?? []), ...(type ? [type] : [])], fields, base);
    base?.subtypes.push(model);
    if (mayHaveRules(fields)) unread.add(model);
    return model;
  }

  /** The same entity with only some of its properties. */
  narrowedTo(properties: readonly Property[]): Model {
    const model = new Model(this.name, this.types, {}, this.base, this);
    model.#properties = properties.map((property, index) => ({ ...property, index }));
    return model;
  }

  get isSelection(): boolean {
    return this.whole !== this;
  }

  get properties(): readonly Property[] {
    return this.#properties ?? this.#resolve();
  }

  property(name: string): Property | undefined {
    this.#byName ??= new Map(this.properties.map((property) => [property.name, property]));
    return this.#byName.get(name);
  }

  /** What to say of a name that is no field. */
  unknownField(): string {
    const names = this.properties.map(({ name }) => name).join(', ');
    return `${this.name} has no such field. Its fields are ${excerpt(names, 200)}.`;
  }

  /** Whether it is the other entity, or extends it. */
  isKindOf(other: Model): boolean {
    return this.whole === other.whole || this.base?.isKindOf(other) === true;
  }

  /** This model, and all that its fields lead to. */
  reachable(): readonly Model[] {
    if (this.#reachable) return this.#reachable;
    const models = new Set<Model>([this]);
    for (const { properties } of models)
      for (const { targets } of properties) for (const target of targets) models.add(target);
    this.#reachable = [...models];
    return this.#reachable;
  }

  /** The links, of any entity that has been defined, whose `onDelete` may concern its objects. */
  deleteRules(): readonly Property[] {
    for (const model of unread) {
      try {
        model.#resolve();
      } catch {
        // One that cannot be read yet has no collection, and making one will report its fault.
      }
    }
    return this.#root.#rules;
  }

  get #root(): Model {
    return this.base ? this.base.#root : this;
  }

  #resolve(): Property[] {
    const properties: Property[] = [];
    for (const [owner, name, field] of this.#definitions()) {
      const place = `${this.name}.${excerpt(name)}`;
      if (!(field instanceof Field)) {
        throw misuse(
          `${place} must be a field, such as field.string(predicate), not ${describeInput(field)}.`,
        );
      }
      const { spec } = field;
      const problem = this.#problemWith(name, spec, properties);
      if (problem) throw misuse(`${place} ${problem}.`);
      const map = spec.kind === 'langMap' ? spec.cardinality : undefined;
      const cardinality = map ? 'set' : spec.cardinality;
      const targets = spec.entities?.map((entity) => modelOf(entity, place)) ?? [];
      const [index, isMany] = [properties.length, cardinality === 'set' || cardinality === 'list'];
      properties.push({ ...spec, name, index, owner, cardinality, isMany, map, targets, target: targets[0] });
    }
    if (this.types.length === 0 && properties.every(({ isInverse }) => isInverse))
      throw misuse(`${this.name} needs a type or a field that is not inverse, to know its objects by.`);
    this.#properties = properties;
    unread.delete(this);
    for (const property of properties.filter(({ onDelete, owner }) => onDelete && owner === this)) {
      for (const root of new Set((property.isInverse ? [this] : property.targets).map((each) => each.#root)))
        root.#rules.push(property);
    }
    return properties;
  }

  #definitions(): [owner: Model, name: string, field: unknown][] {
    const definitions = this.base ? this.base.#definitions() : [];
    for (const [name, field] of Object.entries(this.#fields)) definitions.push([this, name, field]);
    return definitions;
  }

  #problemWith(name: string, spec: FieldSpec, earlier: readonly Property[]): string | undefined {
    if (name === 'id') return "is the object's own IRI. Give the field another name";
    if (earlier.some((other) => other.name === name)) return 'is inherited already. Give it another name';
    const rival = earlier.find((other) => sharesQuads(other, spec));
    if (rival) return `has the same predicate as ${excerpt(rival.name)}. Give each field its own`;
    if (spec.onDelete === 'unlink' && spec.cardinality === 'one' && !spec.isInverse)
      return "is required, so onDelete('unlink') would leave it invalid. Add optional(), or use restrict or cascade";
    const mapsType = spec.predicate.value === rdf.type.value && !spec.isInverse;
    return mapsType && this.types.length > 0
      ? 'maps rdf:type, so its entity must have the type null'
      : undefined;
  }
}
