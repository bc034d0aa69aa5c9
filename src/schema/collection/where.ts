/** Turns the conditions of `find` and `count` into SPARQL patterns. */
import { rdf } from '../../../vocab/index.ts';
import { QuadratError } from '../../errors.ts';
import type { Value } from '../../index.ts';
import { type Codec, ID_CODEC, written } from '../model/codecs.ts';
import type { FieldKind } from '../model/field.ts';
import { isRecord, mismatch, misuse } from '../model/misfit.ts';
import type { Model, Property } from '../model/model.ts';
import type { Fields } from '../model/objects.ts';
import { formatPlace, type Place } from '../model/place.ts';
import type { Variables } from './variables.ts';

const MAX_NESTING = 32;

const RANGES = new Map(Object.entries({ lt: '<', lte: '<=', gt: '>', gte: '>=' }));

/** These have one spelling for each value, so equal means the same term, which an index finds. */
const BY_TERM: ReadonlySet<FieldKind> = new Set(['string', 'lang', 'iri', 'enum', 'link', 'value']);
const UNORDERED: ReadonlySet<FieldKind> = new Set(['lang', 'iri', 'bool', 'link']);

type Subject = { readonly kind: FieldKind; readonly codec: Codec };
const ID: Subject = { kind: 'link', codec: ID_CODEC };

const TO_ITEM = `<${rdf.rest.value}>*/<${rdf.first.value}>`;

/** Whether it is an object of tests such as `{ gte: 9 }`, and not a value. */
function isTests(condition: unknown): condition is Readonly<Fields> {
  return isRecord(condition) && !('kind' in condition || 'termType' in condition || 'language' in condition);
}

export class Conditions {
  readonly patterns: string[] = [];
  readonly #root: string;
  readonly #variables: Variables;

  constructor(root: string, variables: Variables) {
    this.#root = root;
    this.#variables = variables;
  }

  onObject(model: Model, node: string, where: unknown, parent?: Place, nesting = 0): void {
    if (!isRecord(where)) throw this.#at(parent, mismatch('an object of conditions', where));
    if (nesting > MAX_NESTING) throw this.#at(parent, misuse(`Conditions nest at most ${MAX_NESTING} deep.`));
    for (const [key, condition] of Object.entries(where)) {
      const place = { parent, key };
      const property = model.property(key);
      if (condition === undefined)
        throw this.#at(place, misuse('It is undefined. Leave it out, or use exists.'));
      if (key === 'id') this.#onValue(ID, node, isTests(condition) ? condition : { eq: condition }, place);
      else if (!property) throw this.#at(place, misuse(model.unknownField()));
      else if (property.target) this.#onTarget(property, node, condition, place, nesting);
      else this.#onScalar(property, node, isTests(condition) ? condition : { eq: condition }, place);
    }
  }

  #onTarget(property: Property, node: string, condition: unknown, place: Place, nesting: number): void {
    const target = property.target as Model;
    let where = property.kind === 'link' && typeof condition === 'string' ? { id: condition } : condition;
    if (isRecord(where) && !target.property('exists'))
      where = this.#withoutExists(property, node, where, place);
    if (where === undefined) return;
    const item = this.#variables.fresh();
    this.patterns.push(this.#toItem(node, property, item));
    this.onObject(target, item, where, place, nesting + 1);
  }

  #onScalar(property: Property, node: string, condition: Readonly<Fields>, place: Place): void {
    const tests = this.#withoutExists(property, node, condition, place);
    if (tests === undefined) return;
    const item = this.#variables.fresh();
    const pattern = this.#toItem(node, property, item);
    this.patterns.push(property.fallback ? `OPTIONAL { ${pattern} }` : pattern);
    const hasTests = Object.keys(tests).length > 0;
    if (hasTests) this.#onValue(property, this.#variables.orDefault(item, property), tests, place);
  }

  /** Deals with `exists`. Gives the other tests, or `undefined` if there must be no value to test. */
  #withoutExists(
    property: Property,
    node: string,
    condition: Readonly<Fields>,
    parent: Place,
  ): Fields | undefined {
    const { exists, ...tests } = condition;
    if (exists === true || !Object.hasOwn(condition, 'exists')) return tests;
    const place = { parent, key: 'exists' };
    if (exists !== false) throw this.#at(place, mismatch('true or false', exists));
    if (Object.keys(tests).length > 0) throw this.#at(place, misuse('When false, it must stand alone.'));
    const isAbsent = property.fallback
      ? 'false'
      : `NOT EXISTS { ${this.#toItem(node, property, this.#variables.fresh())} }`;
    this.patterns.push(`FILTER (${isAbsent})`);
    return undefined;
  }

  #toItem(node: string, property: Property, item: string): string {
    if (property.cardinality !== 'list') return this.#variables.edge(node, property, item);
    const head = this.#variables.fresh();
    return `${this.#variables.edge(node, property, head)} ${head} ${TO_ITEM} ${item} .`;
  }

  #onValue(subject: Subject, item: string, tests: Readonly<Fields>, parent: Place): void {
    if (subject.kind === 'json') throw this.#at(parent, misuse('The only test of a json field is exists.'));
    for (const [key, operand] of Object.entries(tests)) {
      this.patterns.push(`FILTER (${this.#test(subject, item, key, operand, { parent, key })})`);
    }
  }

  #test(subject: Subject, item: string, test: string, operand: unknown, place: Place): string {
    if (test === 'eq') return this.#isAmong(subject, item, [this.#value(subject, operand, place?.parent)]);
    if (test === 'ne') return `!(${this.#isAmong(subject, item, [this.#value(subject, operand, place)])})`;
    if (test === 'in') {
      if (!Array.isArray(operand)) throw this.#at(place, mismatch('an array', operand));
      const values = Array.from(operand, (each, key) => this.#value(subject, each, { parent: place, key }));
      return this.#isAmong(subject, item, values);
    }
    const ranges = UNORDERED.has(subject.kind) ? undefined : RANGES;
    const operator = ranges?.get(test);
    if (operator) return `${item} ${operator} ${this.#variables.bound(this.#value(subject, operand, place))}`;
    const known = ['eq', 'ne', 'in', ...(ranges?.keys() ?? [])].join(', ');
    throw this.#at(place, misuse(`This field has no such test. Use ${known}.`));
  }

  #isAmong({ kind }: Subject, item: string, values: readonly Value[]): string {
    const bound = values.map((value) => this.#variables.bound(value));
    if (BY_TERM.has(kind) && bound.length === 1) return `sameTerm(${item}, ${bound[0]})`;
    const hasNaN = values.some(({ value }) => Number.isNaN(value));
    return `${item} IN (${bound.join(', ')})${hasNaN ? ` || ${item} != ${item}` : ''}`;
  }

  #value({ codec }: Subject, operand: unknown, place: Place): Value {
    try {
      return written(codec, operand);
    } catch (error) {
      throw error instanceof QuadratError ? this.#at(place, error) : error;
    }
  }

  #at(place: Place, { code, message }: QuadratError): QuadratError {
    return new QuadratError(code, `The condition on ${formatPlace(this.#root, place)}: ${message}`);
  }
}
