/** Turns a tree into objects. */
import { excerpt, QuadratError } from '../../errors.ts';
import { noteModel } from '../collection/origins.ts';
import { type Codec, ID_CODEC, written } from '../model/codecs.ts';
import { TYPE_KEY, targetWith, typeNameOf } from '../model/kinds.ts';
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

  document(root: Node, wantsList: boolean): Fields | Fields[] {
    const model = this.#model;
    if (wantsList && root.kind !== 'list') throw this.#located(unexpected('a list', root), root, undefined);
    const items =
      root.kind === 'list'
        ? root.items.map((item, key) => this.#target([model], item, { parent: undefined, key }, true))
        : undefined;
    const object = items ? undefined : this.#object(model, root, undefined, true);
    for (const assignment of this.#assignments) assignment();
    return object ?? (items as Pending[]).map((item) => item() as Fields);
  }

  #object(model: Model, node: Node, parent: Place, isTop = false): Fields {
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
    if (isTop || node.members.size > 1) this.#identities.add(model, object);
    return object;
  }

  #field(object: Fields, property: Property, node: Node, place: Place): void {
    const isNullAValue = property.kind === 'json' && !property.isMany;
    if (node.kind === 'null' && !isNullAValue && property.cardinality !== 'one') return;
    let items: Pending[];
    if (property.map) items = this.#labels(property, node, place);
    else if (!property.isMany) items = [this.#item(property, node, place)];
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

  #labels({ codec, map }: Property, node: Node, parent: Place): Pending[] {
    if (node.kind !== 'map')
      throw this.#located(unexpected('a map of labels by language', node), node, parent);
    return [...node.members].flatMap(([key, member]) => {
      const place = { parent, key };
      if (map === 'set' && member.kind !== 'list')
        throw this.#located(unexpected('a list', member), member, place);
      return (map === 'set' && member.kind === 'list' ? member.items : [member]).map((text) => {
        const entry = this.#at(text, place, () => checked(codec, [key, readString(text)]));
        return () => entry;
      });
    });
  }

  #item({ kind, target, targets, codec }: Property, node: Node, place: Place): Pending {
    if (kind === 'link') return this.#target(targets, node, place, false);
    const item = target
      ? this.#object(target, node, place)
      : this.#at(node, place, () => checked(codec, SCALAR_READERS[kind as ScalarKind](node, this.#format)));
    return () => item;
  }

  /** An object of one of some entities, or the id of one that is written elsewhere. */
  #target(models: readonly Model[], node: Node, place: Place, isTop: boolean): Pending {
    if (node.kind === 'string') return () => this.#at(node, place, () => this.#named(models, node.value));
    const members = new Map(node.kind === 'map' && models.length > 1 ? node.members : []);
    const type = members.get(TYPE_KEY);
    members.delete(TYPE_KEY);
    const names = [...members.keys()].filter((name) => name !== 'id');
    const model = this.#at(node, place, () =>
      type ? namedBy(type, models) : names.length > 0 ? targetWith(models, names) : models[0],
    );
    const object = this.#object(model, type ? { kind: 'map', members, line: node.line } : node, place, isTop);
    noteModel(object, model);
    return () => object;
  }

  #named(models: readonly Model[], id: string): Fields {
    const objects = models.flatMap((model) => this.#identities.withId(model, id));
    if (objects.length === 1) return objects[0];
    const count = objects.length === 0 ? 'no' : 'more than one';
    const message = `The document has ${count} ${models.map(({ name }) => name).join(' or ')} with the id "${excerpt(id)}". Write a bare link as {"id": …}.`;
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

function namedBy(type: Node, models: readonly Model[]): Model {
  const model = models.find((each) => typeNameOf(each) === readString(type));
  if (model) return model;
  throw unexpected(`one of ${excerpt(models.map(typeNameOf).join(', '), 400)} under ${TYPE_KEY}`, type);
}

/** Checks a value while its line is still known. */
function checked<T>(codec: Codec, value: T): T {
  written(codec, value);
  return value;
}

/** The objects of a tree that is not too deep. `validate` has yet to find missing fields and fill in defaults. */
export function readObjects(model: Model, root: Node, format: Format, wantsList: boolean): Fields | Fields[] {
  return new ObjectReader(model, format).document(root, wantsList);
}
