import { describeInput } from '../../errors.ts';
import { type IriValue, type LangValue, toValue, type Value, type ValueInput } from '../../index.ts';
import { CODECS, type Codec, enumCodec, ID_CODEC, written } from './codecs.ts';
import type { Json } from './json.ts';
import { misuse } from './misfit.ts';
import type { AnyEntity, Cardinality, Embed, FieldType, Link, Scalar } from './types.ts';

export type FieldKind = keyof typeof CODECS | 'enum' | 'link' | 'embed';

/** An IRI as a value, an RDF/JS term or a `URL`. A JavaScript string is always text. */
export type IriInput = Exclude<ValueInput, string | number | bigint | boolean | Date | Uint8Array>;

/** What a field is at run time. */
export interface FieldSpec {
  readonly kind: FieldKind;
  readonly predicate: IriValue;
  readonly codec: Codec;
  readonly cardinality: Cardinality;
  readonly isInverse: boolean;
  /** The value of a field with a `default`. */
  readonly fallback?: Value;
  /** The entity of a `link` or an `embed`. */
  readonly entity?: AnyEntity;
}

export function iriIn(what: string, input: IriInput): IriValue {
  const value = typeof input === 'object' && input !== null ? toValue(input) : undefined;
  if (value?.kind === 'iri') return value;
  throw misuse(`${what} must be an IRI, as iri() or a namespace makes, not ${describeInput(input)}.`);
}

type Single<Item> = FieldType<Item, 'one'>;

/** One property of an entity. Each modifier gives a new field. */
export class Field<Item = unknown, Count = Cardinality, IsInverse = boolean> {
  /** Exists only in the type, to carry its parameters. */
  declare readonly '~types': FieldType<Item, Count, IsInverse>['~types'];
  /** @internal */
  readonly spec: FieldSpec;

  /** @internal */
  constructor(spec: FieldSpec) {
    if (spec.isInverse && (spec.cardinality === 'list' || spec.cardinality === 'default')) {
      throw misuse(`An inverse field cannot have ${spec.cardinality}(). Use optional() or set().`);
    }
    this.spec = spec;
  }

  /** The value may be absent. */
  optional(this: Single<Item>): Field<Item, 'optional', IsInverse> {
    return new Field(counted(this, 'optional'));
  }

  /** The value to save when none is given, and to load when none is stored. */
  default<Accepted>(
    this: Single<Scalar<unknown, Accepted>>,
    value: NoInfer<Accepted>,
  ): Field<Item, 'default', IsInverse> {
    const spec = counted(this, 'default');
    if (spec.entity) throw misuse(`field.${spec.kind} cannot have a default. Use optional().`);
    return new Field({ ...spec, fallback: written(spec.codec, value) });
  }

  /** Any number of values, one quad each, without order or repeats. */
  set(this: Single<Item>): Field<Item, 'set', IsInverse> {
    return new Field(counted(this, 'set'));
  }

  /** Any number of values in an `rdf:List`, which keeps order and repeats. */
  list(this: Single<Item>): Field<Item, 'list', IsInverse> {
    return new Field(counted(this, 'list'));
  }

  /** For a `link` or an `iri`: the quads point at this object, not away from it. */
  inverse(): Field<Item, Count, true> {
    const { kind } = this.spec;
    if (kind === 'link' || kind === 'iri') return new Field({ ...this.spec, isInverse: true });
    throw misuse(`field.${kind} cannot be inverse. Only field.link and field.iri can.`);
  }
}

function counted(single: FieldType, cardinality: Cardinality): FieldSpec {
  const { spec } = single as Field;
  if (spec.cardinality === 'one') return { ...spec, cardinality };
  throw misuse(`A field cannot have both ${spec.cardinality}() and ${cardinality}(). Keep one of them.`);
}

type NewField<Item> = Field<Item, 'one', false>;

function create<Item>(
  kind: FieldKind,
  predicate: IriInput,
  codec: Codec,
  entity?: AnyEntity,
): NewField<Item> {
  return new Field({
    kind,
    predicate: iriIn(`The predicate of field.${kind}`, predicate),
    codec,
    cardinality: 'one',
    isInverse: false,
    entity,
  });
}

function scalar<Output, Accepted = Output>(
  kind: keyof typeof CODECS,
): (predicate: IriInput) => NewField<Scalar<Output, Accepted>> {
  return (predicate) => create(kind, predicate, CODECS[kind]);
}

/** The kinds of field. Each takes its predicate first, and is required until a modifier says otherwise. */
export const field = Object.freeze({
  /** Text, an `xsd:string`. */
  string: scalar<string>('string'),
  /** Text in a language, as `lang()` makes. */
  lang: scalar<LangValue>('lang'),
  /** A safe integer. */
  int: scalar<number>('int'),
  /** An integer of any size. */
  bigint: scalar<bigint>('bigint'),
  /** An `xsd:double`. */
  float: scalar<number>('float'),
  /** An `xsd:decimal` as its exact text, such as `'12.50'`. */
  decimal: scalar<string>('decimal'),
  /** An `xsd:boolean`. */
  bool: scalar<boolean>('bool'),
  /** An instant, an `xsd:dateTime`. */
  time: scalar<Date>('time'),
  /** A day, an `xsd:date` as its text, such as `'2031-03-04'`. */
  date: scalar<string>('date'),
  /** Bytes, as one literal. */
  bytes: scalar<Uint8Array>('bytes'),
  /** An IRI as a string. */
  iri: scalar<string>('iri'),
  /** Any JSON, as one `rdf:JSON` literal. */
  json: scalar<Json>('json'),
  /** Any `Value`. */
  value: scalar<Value, ValueInput>('value'),

  /** One of some strings. */
  enum<const Choice extends string>(
    predicate: IriInput,
    choices: readonly Choice[],
  ): NewField<Scalar<Choice>> {
    if (!Array.isArray(choices) || choices.length === 0 || choices.some((text) => typeof text !== 'string')) {
      throw misuse('field.enum takes a predicate, then an array of one or more strings.');
    }
    return create('enum', predicate, enumCodec(choices));
  },

  /** An object with an id and a life of its own. */
  link<Target extends AnyEntity>(predicate: IriInput, target: Target): NewField<Link<Target>> {
    return create('link', predicate, ID_CODEC, target);
  },

  /** A part without an id, which lives and dies with its owner. */
  embed<Target extends AnyEntity>(predicate: IriInput, target: Target): NewField<Embed<Target>> {
    return create('embed', predicate, ID_CODEC, target);
  },
});
