import { describeInput } from '../../errors.ts';
import {
  type IriValue,
  type LangValue,
  type StoredBytes,
  toValue,
  type Value,
  type ValueInput,
  type VectorInput,
} from '../../index.ts';
import type { BlobInput } from './blobs.ts';
import { CODECS, type Codec, enumCodec, ID_CODEC, vectorCodec, written } from './codecs.ts';
import type { Json } from './json.ts';
import { misuse } from './misfit.ts';
import type { AnyEntity, ByLanguage, Cardinality, Decimal, Embed, FieldType, Link, Scalar } from './types.ts';

export type FieldKind = keyof typeof CODECS | 'enum' | 'vector' | 'link' | 'embed';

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
  /** Makes the input for a required field that is not given. */
  readonly generate?: () => unknown;
  readonly isUnique?: boolean;
  readonly onDelete?: DeleteRule;
  /** Those of a `link`, or the one of an `embed`. */
  readonly entities?: readonly AnyEntity[] | undefined;
}

export function iriIn(what: string, input: IriInput): IriValue {
  const value = typeof input === 'object' && input !== null ? toValue(input) : undefined;
  if (value?.kind === 'iri') return value;
  throw misuse(`${what} must be an IRI, as iri() or a namespace makes, not ${describeInput(input)}.`);
}

type Single<Item> = FieldType<Item, 'one'>;

/** What becomes of an object when one that it links to is deleted. */
export type DeleteRule = (typeof DELETE_RULES)[number];

const DELETE_RULES = ['restrict', 'cascade', 'unlink'] as const;

/** The modifiers that each kind of field cannot have. */
const REFUSED: Partial<Record<FieldKind, readonly string[]>> = {
  link: ['default'],
  embed: ['default', 'unique'],
  json: ['unique'],
  text: ['list', 'unique'],
  langMap: ['default', 'list', 'unique'],
  blob: ['default', 'set', 'list', 'unique'],
  vector: ['unique'],
};

function refusalOf({ kind, cardinality, isInverse, isUnique, generate }: FieldSpec): string | undefined {
  const modifiers = [generate ? 'default' : cardinality, ...(isUnique ? ['unique'] : [])];
  const refused = modifiers.find((modifier) => REFUSED[kind]?.includes(modifier));
  if (refused === 'default') return `field.${kind} cannot have a default. Use optional().`;
  if (refused) return `field.${kind} cannot have ${refused}().`;
  if (isInverse && (modifiers[0] === 'list' || modifiers[0] === 'default'))
    return `An inverse field cannot have ${modifiers[0]}(). Use optional() or set().`;
  if (isUnique && isInverse) return 'An inverse field cannot have unique(). Put it on the forward field.';
  return isUnique && cardinality === 'list' ? 'A list cannot have unique(). Use set().' : undefined;
}

/** One property of an entity. Each modifier gives a new field. */
export class Field<Item = unknown, Count = Cardinality, IsInverse = boolean, IsUnique = boolean> {
  /** Exists only in the type, to carry its parameters. */
  declare readonly '~types': FieldType<Item, Count, IsInverse, IsUnique>['~types'];
  /** @internal */
  readonly spec: FieldSpec;

  /** @internal */
  constructor(spec: FieldSpec) {
    const refusal = refusalOf(spec);
    if (refusal) throw misuse(refusal);
    this.spec = spec;
  }

  /** The value may be absent. */
  optional(this: Single<Item>): Field<Item, 'optional', IsInverse, IsUnique> {
    return new Field(counted(this, 'optional'));
  }

  /**
   * The value to save when none is given, and to load when none is stored. A function makes one for each save
   * that lacks it. No load calls it, so in stored data that field is required.
   */
  default<Accepted>(
    this: Single<Scalar<unknown, Accepted>>,
    value: NoInfer<Accepted> | (() => NoInfer<Accepted>),
  ): Field<Item, 'default', IsInverse, IsUnique> {
    const { spec } = new Field(counted(this, 'default'));
    if (typeof value === 'function')
      return new Field({ ...spec, cardinality: 'one', generate: value as () => unknown });
    return new Field({ ...spec, fallback: written(spec.codec, value) });
  }

  /** Any number of values, one quad each, without order or repeats. */
  set(this: Single<Item>): Field<Item, 'set', IsInverse, IsUnique> {
    return new Field(counted(this, 'set'));
  }

  /** Any number of values in an `rdf:List`, which keeps order and repeats. */
  list(this: Single<Item>): Field<Item, 'list', IsInverse, IsUnique> {
    return new Field(counted(this, 'list'));
  }

  /** For a `link` or an `iri`: the quads point at this object, not away from it. */
  inverse(): Field<Item, Count, true, IsUnique> {
    const { kind } = this.spec;
    if (kind === 'link' || kind === 'iri') return new Field({ ...this.spec, isInverse: true });
    throw misuse(`field.${kind} cannot be inverse. Only field.link and field.iri can.`);
  }

  /** A write that would give two objects of the entity the same value fails with `CONFLICT`. */
  unique(): Field<Item, Count, IsInverse, true> {
    return new Field({ ...this.spec, isUnique: true });
  }

  /**
   * For a `link`: when its target is deleted, the delete fails with `CONFLICT`, this object goes too, or the link is
   * removed. On an inverse link it says the same of the objects in it, for when this one is deleted.
   */
  onDelete(rule: DeleteRule): Field<Item, Count, IsInverse, IsUnique> {
    const { kind } = this.spec;
    if (kind !== 'link') throw misuse(`field.${kind} cannot have onDelete(). Only field.link can.`);
    if (DELETE_RULES.includes(rule)) return new Field({ ...this.spec, onDelete: rule });
    throw misuse(`onDelete takes ${DELETE_RULES.join(', ')}, not ${describeInput(rule)}.`);
  }
}

function counted(single: FieldType, cardinality: Cardinality): FieldSpec {
  const { spec } = single as Field;
  const before = spec.generate ? 'default' : spec.cardinality;
  if (before === 'one') return { ...spec, cardinality };
  throw misuse(`A field cannot have both ${before}() and ${cardinality}(). Keep one of them.`);
}

type NewField<Item> = Field<Item, 'one', false, false>;

function create<Item>(
  kind: FieldKind,
  predicate: IriInput,
  codec: Codec,
  entities?: readonly AnyEntity[],
): NewField<Item> {
  return new Field({
    kind,
    predicate: iriIn(`The predicate of field.${kind}`, predicate),
    codec,
    cardinality: 'one',
    isInverse: false,
    entities,
  });
}

function scalar<Output, Accepted = Output>(
  kind: keyof typeof CODECS,
): (predicate: IriInput) => NewField<Scalar<Output, Accepted>> {
  return (predicate) => create(kind, predicate, CODECS[kind]);
}

// The tuple comes first. As an array, its entities would be compared with each other, which a cycle cannot bear.
/** An object of one of several entities. `isOf` tells which. */
function link<const Targets extends readonly AnyEntity[]>(
  predicate: IriInput,
  targets: Targets,
): NewField<Link<Targets[number]>>;
/** An object with an id and a life of its own. */
function link<Target extends AnyEntity>(predicate: IriInput, target: Target): NewField<Link<Target>>;
function link(predicate: IriInput, target: AnyEntity | readonly AnyEntity[]): NewField<unknown> {
  const targets = [...new Set([target].flat())];
  if (targets.length === 0) throw misuse('field.link takes an entity, or an array of one or more.');
  return create('link', predicate, ID_CODEC, targets);
}

/** The kinds of field. Each takes its predicate first, and is required until a modifier says otherwise. */
export const field = Object.freeze({
  /** Text, an `xsd:string`. */
  string: scalar<string>('string'),
  /** Text in a language, as `lang()` makes. */
  lang: scalar<LangValue>('lang'),
  /** A string from plain and tagged labels, in the best of the collection's `languages`. */
  text: scalar<string>('text'),
  /** The labels by their language tags, and a plain one under `''`. With `set()`, an array for each. */
  langMap: (predicate: IriInput): NewField<ByLanguage> => create('langMap', predicate, CODECS.langMap),
  /** A safe integer. */
  int: scalar<number>('int'),
  /** An integer of any size. */
  bigint: scalar<bigint>('bigint'),
  /** An `xsd:double`. */
  float: scalar<number>('float'),
  /** An `xsd:decimal` as its exact text, such as `'12.50'`. */
  decimal: (predicate: IriInput): NewField<Decimal> => create('decimal', predicate, CODECS.decimal),
  /** An `xsd:boolean`. */
  bool: scalar<boolean>('bool'),
  /** An instant, an `xsd:dateTime`. */
  time: scalar<Date>('time'),
  /** A day, an `xsd:date` as its text, such as `'2031-03-04'`. */
  date: scalar<string>('date'),
  /** Bytes, as one literal. */
  bytes: scalar<Uint8Array>('bytes'),
  /** Bytes that a load does not read: it gives what `openBytes` does. They may be saved from a stream. */
  blob: scalar<StoredBytes, BlobInput>('blob'),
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

  /** Numbers as 32-bit floats, as a vector index takes them. */
  vector(predicate: IriInput, dimensions?: number): NewField<Scalar<Float32Array, VectorInput>> {
    if (dimensions !== undefined && !(Number.isSafeInteger(dimensions) && dimensions > 0))
      throw misuse(
        `The dimensions of field.vector must be a whole number, 1 or more, not ${describeInput(dimensions)}.`,
      );
    return create('vector', predicate, vectorCodec(dimensions));
  },

  link,

  /** A part without an id, which lives and dies with its owner. */
  embed<Target extends AnyEntity>(predicate: IriInput, target: Target): NewField<Embed<Target>> {
    return create('embed', predicate, ID_CODEC, [target]);
  },
});
