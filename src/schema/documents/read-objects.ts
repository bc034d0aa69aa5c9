/** Turns a tree into objects. */
import { excerpt, QuadratError } from '../../errors.ts';
import { type Codec, ID_CODEC, written } from '../model/codecs.ts';
import type { Model, Property } from '../model/model.ts';
import { assign, type Fields } from '../model/objects.ts';
import { formatPlace, type Place } from '../model/place.ts';
import { Identities } from './identities.ts';
import { readString, SCALAR_READERS, unexpected } from './read-scalars.ts';
import type { Format, Node, ScalarKind } from './tree.ts';

/** Gives an item, once every object of the document has been met. */
type Pending = () => unknown;

class ObjectReader {
  readonly #model: Model;
  readonly #format: Format;
  readonly #identities = new Identities();
  readonly #assignments: (() => void)[] = [];

  constructor(model: Model, format: Format) {
    this.#model = model;
    this.#format = format;
  }

  document(root: Node): Fields {
    const object = this.#object(this.#model, root, undefined);
    for (const assignment of this.#assignments) assignment();
    return object;
  }

  #object(model: Model, node: Node, parent: Place): Fields {
    if (node.kind !== 'map') throw this.#located(unexpected('a map of fields', node), node, parent);
    const object: Fields = {};
    for (const [key, member] of node.members) {
      const [property, place] = [model.property(key), { parent, key }];
      if (property) this.#field(object, property, member, place);
      else if (key !== 'id')
        throw this.#located(new QuadratError('INVALID_VALUE', model.unknownField()), member, place);
      else if (member.kind !== 'null')
        object.id = this.#at(member, place, () => checked(ID_CODEC, readString(member)));
    }
    if (!parent || node.members.size > 1) this.#identities.add(model, object);
    return object;
  }

  #field(object: Fields, property: Property, node: Node, place: Place): void {
    const isNullAValue = property.kind === 'json' && !property.isMany;
    if (node.kind === 'null' && !isNullAValue && property.cardinality !== 'one') return;
    let items: Pending[];
    if (!property.isMany) items = [this.#item(property, node, place)];
    else if (node.kind === 'list')
      items = node.items.map((item, key) => this.#item(property, item, { parent: place, key }));
    else throw this.#located(unexpected('a list', node), node, place);
    this.#assignments.push(() =>
      assign(
        object,
        property,
        items.map((item) => item()),
      ),
    );
  }

  #item({ kind, target, codec }: Property, node: Node, place: Place): Pending {
    if (target && kind === 'link' && node.kind === 'string') {
      return () => this.#at(node, place, () => this.#named(target, node.value));
    }
    const item = target
      ? this.#object(target, node, place)
      : this.#at(node, place, () => checked(codec, SCALAR_READERS[kind as ScalarKind](node, this.#format)));
    return () => item;
  }

  #named(model: Model, id: string): Fields {
    const objects = this.#identities.withId(model, id);
    if (objects.length === 1) return objects[0];
    const count = objects.length === 0 ? 'no' : 'more than one';
    const message = `The document has ${count} ${model.name} with the id "${excerpt(id)}". Write a bare link as {"id": …}.`;
    throw new QuadratError('INVALID_VALUE', message);
  }

  #at<T>(node: Node, place: Place, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof QuadratError ? this.#located(error, node, place) : error;
    }
  }

  #located(error: QuadratError, node: Node, place: Place): QuadratError {
    const line = error.line ?? node.line;
    const message = `${formatPlace(this.#model.name, place)}, line ${line}: ${error.message}`;
    return new QuadratError(error.code, message, { line });
  }
}

/** Checks a value while its line is still known. */
function checked<T>(codec: Codec, value: T): T {
  written(codec, value);
  return value;
}

/** The objects of a tree that is not too deep. `validate` has yet to find missing fields and fill in defaults. */
export function readObjects(model: Model, root: Node, format: Format): Fields {
  return new ObjectReader(model, format).document(root);
}
