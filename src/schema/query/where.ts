/** Turns a `where` into SPARQL patterns. Each condition holds or fails for an object; there is no third case. */
import { QuadratError } from '../../errors.ts';
import { CODECS } from '../model/codecs.ts';
import { isRecord, mismatch, misuse } from '../model/misfit.ts';
import type { Model, Property } from '../model/model.ts';
import type { Fields } from '../model/objects.ts';
import type { Place } from '../model/place.ts';
import type { Patterns } from './patterns.ts';
import { faultOfCondition, ID, isUndefined, LABEL, Tester, type Tests, testsIn } from './tests.ts';

const MAX_NESTING = 32;
const MAX_CONDITIONS = 2000;

const NEVER = 'FILTER (false)';
const TEXT_QUERY = '<http://jena.apache.org/text#query>';
const QUANTIFIERS = ['some', 'every', 'none'];
const SEARCHABLE = ['string', 'enum', 'lang', 'text', 'langMap'];

/** A node whose fields are tested. */
interface Focus {
  readonly node: string;
  /** The patterns that bind it. A group that repeats them stands on its own, and so can be where a plan starts. */
  readonly anchor: string;
  readonly model: Model;
  /** With it, those that the same link may lead to. */
  readonly models: readonly Model[];
  readonly nesting: number;
}

export class Conditions {
  readonly #root: string;
  readonly #patterns: Patterns;
  readonly #tester: Tester;
  #count = 0;

  constructor(root: string, patterns: Patterns) {
    this.#root = root;
    this.#patterns = patterns;
    this.#tester = new Tester(root, patterns);
  }

  /** The patterns to put after the anchor. */
  on(model: Model, node: string, anchor: string, where: unknown): string {
    return this.#onObject({ node, anchor, model, models: [model], nesting: 0 }, where, undefined);
  }

  #onObject(outer: Focus, where: unknown, parent: Place): string {
    if (!isRecord(where))
      throw this.#at(
        parent,
        where === undefined ? isUndefined() : mismatch('an object of conditions', where),
      );
    if (outer.nesting > MAX_NESTING)
      throw this.#at(parent, misuse(`Conditions nest at most ${MAX_NESTING} deep.`));
    const focus = { ...outer, nesting: outer.nesting + 1 };
    this.#countOne(parent);
    return Object.entries(where)
      .map(([key, condition]) => this.#onKey(focus, key, condition, { parent, key }))
      .join(' ');
  }

  #onKey(focus: Focus, key: string, condition: unknown, place: Place): string {
    const { node, anchor, model, models } = focus;
    const property = model.property(key);
    if (condition === undefined) throw this.#at(place, isUndefined());
    this.#countOne(place);
    if (property) return this.#onField(focus, property, condition, place);
    if (key === 'id') return this.#tester.filters(ID, node, testsIn(condition), place);
    if (models.some((other) => other.property(key))) return NEVER;
    if (key !== 'AND' && key !== 'OR' && key !== 'NOT') throw this.#at(place, misuse(model.unknownField()));
    if (key === 'OR' && !Array.isArray(condition)) throw this.#at(place, mismatch('an array', condition));
    const parts = Array.isArray(condition)
      ? Array.from(condition, (each, at) => this.#onObject(focus, each, { parent: place, key: at }))
      : [this.#onObject(focus, condition, place)];
    if (key === 'AND') return parts.join(' ');
    if (key === 'NOT') return parts.map((part) => `FILTER NOT EXISTS { ${anchor} ${part} }`).join(' ');
    return anyOf(anchor, parts);
  }

  /** Deals with `exists` and the quantifiers, and leaves the rest to hold for some item. */
  #onField(focus: Focus, property: Property, condition: unknown, place: Place): string {
    if (!isRecord(condition) || (!property.target && testsIn(condition) !== condition)) {
      if (!property.map) return this.#some(focus, property, condition, place);
      throw this.#at(place, mismatch("conditions by language, such as { en: 'Cat' }", condition));
    }
    const parts: string[] = [];
    const rest: [string, unknown][] = [];
    for (const [key, operand] of Object.entries(condition)) {
      const at = { parent: place, key };
      const isOwn =
        (key === 'exists' || QUANTIFIERS.includes(key)) &&
        !property.targets.some((each) => each.property(key));
      if (operand === undefined) throw this.#at(at, isUndefined());
      if (isOwn && key === 'exists') parts.push(this.#exists(focus, property, condition, at));
      else if (isOwn) parts.push(this.#quantified(focus, property, key, operand, at));
      else if (property.map && key !== 'search')
        parts.push(this.#inLanguage(focus, property, key, operand, at));
      else rest.push([key, operand]);
    }
    if (rest.length > 0 || parts.length === 0)
      parts.push(this.#some(focus, property, Object.fromEntries(rest), place));
    return parts.join(' ');
  }

  #exists({ node }: Focus, property: Property, condition: Readonly<Fields>, place: Place): string {
    const { exists } = condition;
    if (typeof exists !== 'boolean') throw this.#at(place, mismatch('true or false', exists));
    if (!exists && Object.keys(condition).length > 1)
      throw this.#at(place, misuse('When false, it must stand alone.'));
    if (property.fallback) return exists ? '' : NEVER;
    const item = this.#patterns.fresh();
    const pattern =
      property.kind === 'text'
        ? this.#patterns.edge(node, property, item)
        : this.#patterns.item(node, property, item);
    return exists ? pattern : `FILTER NOT EXISTS { ${pattern} }`;
  }

  #quantified(
    focus: Focus,
    property: Property,
    quantifier: string,
    condition: unknown,
    place: Place,
  ): string {
    if (!property.isMany)
      throw this.#at(place, misuse('Only a set or a list has some, every and none. Test the value itself.'));
    if (quantifier === 'some') return this.#some(focus, property, condition, place);
    if (quantifier === 'none')
      return `FILTER NOT EXISTS { ${this.#some(focus, property, condition, place)} }`;
    const [item, pattern] = this.#item(focus, property);
    const tests = this.#onItem(focus, property, item, pattern, condition, place);
    return `FILTER NOT EXISTS { ${pattern} FILTER NOT EXISTS { ${pattern} ${tests} } }`;
  }

  #inLanguage(focus: Focus, property: Property, key: string, condition: unknown, place: Place): string {
    const [item, edge] = this.#item(focus, property);
    const like = this.#patterns.bound(this.#tester.operand(CODECS.langMap, [key, ''], place));
    const pattern = `${edge} FILTER (LANG(${item}) = LANG(${like}) && LANGDIR(${item}) = LANGDIR(${like}))`;
    const { exists = true, ...tests } = testsIn(condition);
    if (typeof exists !== 'boolean')
      throw this.#at({ parent: place, key: 'exists' }, mismatch('true or false', exists));
    const all = `${pattern} ${this.#onItem(focus, property, item, pattern, tests, place)}`;
    return exists ? all : `FILTER NOT EXISTS { ${all} }`;
  }

  #item({ node }: Focus, property: Property): [item: string, pattern: string] {
    const item = this.#patterns.fresh();
    return [item, this.#patterns.item(node, property, item)];
  }

  /** Where a default cannot pass, the value must be stored, and an index can find it. */
  #some(focus: Focus, property: Property, condition: unknown, place: Place): string {
    const [item, pattern] = this.#item(focus, property);
    const testsOn = (each: Property): string => this.#onItem(focus, each, item, pattern, condition, place);
    const { fallback } = property;
    // Filters run in the order in which they stand, and the choice of a label costs more than a test.
    if (!fallback && property.kind === 'text') return `${testsOn(property)} ${pattern}`;
    if (!fallback) return `${pattern} ${testsOn(property)}`;
    const tests = testsIn(condition);
    if (Object.hasOwn(tests, 'search') || this.#tester.rulesOut(property, fallback, tests))
      return `${pattern} ${testsOn({ ...property, fallback: undefined })}`;
    return `OPTIONAL { ${pattern} } ${testsOn(property)}`;
  }

  #onItem(
    focus: Focus,
    property: Property,
    item: string,
    pattern: string,
    condition: unknown,
    place: Place,
  ): string {
    if (!property.target) return this.#onValue(focus, property, item, testsIn(condition), place);
    const { kind, targets: models } = property;
    const where = kind === 'link' && typeof condition === 'string' ? { id: condition } : condition;
    const on = (model: Model): string =>
      this.#onObject({ node: item, anchor: pattern, model, models, nesting: focus.nesting }, where, place);
    if (models.length === 1 || (isRecord(where) && Object.keys(where).every((key) => key === 'id')))
      return on(models[0]);
    return anyOf(
      pattern,
      models.map((model) => `${this.#patterns.typed(item, model)} ${on(model)}`),
    );
  }

  #onValue({ node }: Focus, property: Property, item: string, all: Tests, parent: Place): string {
    const { kind, cardinality, isMany, predicate } = property;
    const isSearchable = SEARCHABLE.includes(kind) && cardinality !== 'list';
    const { search, ...rest } = all;
    const searches = isSearchable && Object.hasOwn(all, 'search');
    const others = [...(isSearchable ? ['search'] : []), 'exists', ...(isMany ? QUANTIFIERS : [])];
    const isTested = Object.keys(rest).some((key) => key !== 'ignoreCase');
    const value = isTested ? this.#patterns.meaning(item, property) : item;
    const filters = this.#tester.filters(
      property.map ? LABEL : property,
      value,
      searches ? rest : all,
      parent,
      others,
    );
    if (!searches) return filters;
    const words = this.#patterns.bound(
      this.#tester.operand(CODECS.string, search, { parent, key: 'search' }),
    );
    return `(${node} ${this.#patterns.fresh()} ${item}) ${TEXT_QUERY} (<${predicate.value}> ${words}) . ${filters}`;
  }

  #countOne(place: Place): void {
    if (++this.#count <= MAX_CONDITIONS) return;
    const problem = `A where may have ${MAX_CONDITIONS} conditions, counting each object and each field. For many values of one field, use in.`;
    throw this.#at(place, new QuadratError('LIMIT', problem));
  }

  #at(place: Place, fault: QuadratError): QuadratError {
    return faultOfCondition(this.#root, place, fault);
  }
}

function anyOf(anchor: string, parts: readonly string[]): string {
  return parts.length === 0 ? NEVER : parts.map((part) => `{ ${anchor} ${part} }`).join(' UNION ');
}
