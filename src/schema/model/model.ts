import { rdf } from '../../../vocab/index.ts';
import { describeInput, excerpt } from '../../errors.ts';
import type { IriValue } from '../../index.ts';
import { Field, type FieldSpec } from './field.ts';
import { misuse } from './misfit.ts';

/** A field in its entity. */
export interface Property extends FieldSpec {
  readonly name: string;
  /** Its place in `Model.properties`. */
  readonly index: number;
  /** Whether it is a set or a list. */
  readonly isMany: boolean;
  /** What a `link` or an `embed` leads to. */
  readonly target: Model | undefined;
}

/** The key under which an entity keeps its model. It is registered, for another copy of this package. */
export const MODEL = Symbol.for('quadrat.model');

export function modelOf(entity: unknown, what: string): Model {
  const model = (entity as { [MODEL]?: Model } | undefined)?.[MODEL];
  if (model) return model;
  throw misuse(`${what} needs an entity, as entity() makes, not ${describeInput(entity)}.`);
}

export const sharesQuads = (a: FieldSpec, b: FieldSpec): boolean =>
  a.predicate.value === b.predicate.value && a.isInverse === b.isInverse;

/** What an entity is at run time. Its fields are read on first use, when every getter can run. */
export class Model {
  readonly name: string;
  /** The types that its objects are saved with. The last is the one by which they are known. */
  readonly types: readonly IriValue[];
  readonly #definitions: readonly object[];
  #properties: readonly Property[] | undefined;
  #byName: ReadonlyMap<string, Property> | undefined;

  constructor(name: string, type: IriValue | undefined, fields: object, base?: Model) {
    this.name = name;
    this.types = [...(base?.types ?? []), ...(type ? [type] : [])];
    this.#definitions = [...(base ? base.#definitions : []), fields];
  }

  get properties(): readonly Property[] {
    this.#properties ??= this.#resolve();
    return this.#properties;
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

  /** This model, and all that its fields lead to. */
  reachable(): Model[] {
    const models = new Set<Model>([this]);
    for (const { properties } of models) for (const { target } of properties) if (target) models.add(target);
    return [...models];
  }

  #resolve(): Property[] {
    const properties: Property[] = [];
    for (const [name, field] of this.#definitions.flatMap((fields) => Object.entries(fields))) {
      const place = `${this.name}.${excerpt(name)}`;
      if (!(field instanceof Field)) {
        throw misuse(
          `${place} must be a field, such as field.string(predicate), not ${describeInput(field)}.`,
        );
      }
      const { spec } = field;
      const problem = this.#problemWith(name, spec, properties);
      if (problem) throw misuse(`${place} ${problem}.`);
      properties.push({
        ...spec,
        name,
        index: properties.length,
        isMany: spec.cardinality === 'set' || spec.cardinality === 'list',
        target: spec.kind === 'link' || spec.kind === 'embed' ? modelOf(spec.entity, place) : undefined,
      });
    }
    if (this.types.length > 0 || properties.some(({ isInverse }) => !isInverse)) return properties;
    throw misuse(`${this.name} needs a type or a field that is not inverse, to know its objects by.`);
  }

  #problemWith(name: string, spec: FieldSpec, earlier: readonly Property[]): string | undefined {
    if (name === 'id') return "is the object's own IRI. Give the field another name";
    if (earlier.some((other) => other.name === name)) return 'is inherited already. Give it another name';
    const rival = earlier.find((other) => sharesQuads(other, spec));
    if (rival) return `has the same predicate as ${excerpt(rival.name)}. Give each field its own`;
    const mapsType = spec.predicate.value === rdf.type.value && !spec.isInverse;
    return mapsType && this.types.length > 0
      ? 'maps rdf:type, so its entity must have the type null'
      : undefined;
  }
}
