/** Turns checked objects into a tree. */
import { QuadratError } from '../../errors.ts';
import { TYPE_KEY, targetOf, targetsWith, typeNameOf } from '../model/kinds.ts';
import type { Model, Property } from '../model/model.ts';
import { type Fields, isReference, memberOf } from '../model/objects.ts';
import { formatPlace, type Place } from '../model/place.ts';
import { Identities } from './identities.ts';
import { mapNode, type Node, type ScalarKind, stringNode } from './tree.ts';
import { SCALAR_WRITERS } from './write-scalars.ts';

interface Occurrence {
  readonly model: Model;
  readonly object: Fields;
  readonly place: Place;
}

/** Works breadth first, so that a shared object is written where it is nearest to the top. */
class ObjectWriter {
  readonly #root: string;
  readonly #firsts = new Map<Fields, Occurrence & { readonly members: Map<string, Node> }>();
  readonly #repeats: Occurrence[] = [];
  readonly #identities = new Identities();

  constructor(root: string) {
    this.#root = root;
  }

  document(model: Model, objects: Fields | Fields[]): Node {
    const root: Node = Array.isArray(objects)
      ? {
          kind: 'list',
          items: objects.map((object, key) =>
            this.#object({ model, object, place: { parent: undefined, key } }),
          ),
        }
      : this.#object({ model, object: objects, place: undefined });
    for (const { members, ...occurrence } of this.#firsts.values()) this.#fill(members, occurrence);
    const unnamed = this.#repeats.find(
      (repeat) => this.#identities.withId(repeat.model, repeat.object.id).length !== 1,
    );
    if (!unnamed) return root;
    const problem = 'This object occurs more than once, so it needs an id that no other object has.';
    throw new QuadratError('INVALID_VALUE', `${formatPlace(this.#root, unnamed.place)}: ${problem}`);
  }

  #object(occurrence: Occurrence, namesType = false): Node {
    const { model, object } = occurrence;
    if (this.#firsts.has(object)) {
      this.#repeats.push(occurrence);
      return stringNode(String(object.id));
    }
    const members = new Map<string, Node>(
      object.id === undefined ? [] : [['id', stringNode(String(object.id))]],
    );
    if (namesType) members.set(TYPE_KEY, stringNode(typeNameOf(model)));
    this.#firsts.set(object, { ...occurrence, members });
    this.#identities.add(model, object);
    return { kind: 'map', members };
  }

  #fill(members: Map<string, Node>, { model, object, place: parent }: Occurrence): void {
    for (const property of model.properties) {
      const [value, place] = [memberOf(object, property.name), { parent, key: property.name }];
      if (value === undefined) continue;
      const itemAt = (item: unknown, key: number): Node => this.#item(property, item, { parent: place, key });
      members.set(
        property.name,
        property.map
          ? SCALAR_WRITERS.json(value as never)
          : property.isMany
            ? { kind: 'list', items: (value as unknown[]).map(itemAt) }
            : this.#item(property, value, place),
      );
    }
  }

  #item({ kind, target, targets }: Property, value: unknown, place: Place): Node {
    if (kind === 'blob' && !ArrayBuffer.isView(value)) {
      const problem =
        'The bytes of this blob are not in memory. Give them as a Uint8Array, or leave the field out with select.';
      throw new QuadratError('INVALID_VALUE', `${formatPlace(this.#root, place)}: ${problem}`);
    }
    if (!target) return SCALAR_WRITERS[kind as ScalarKind](value as never);
    const object = value as Fields;
    if (isReference(object)) return mapNode({ id: stringNode(String(object.id)) });
    const model = targetOf(targets, object);
    const fitting = targets.length > 1 ? targetsWith(targets, Object.keys(object)) : targets;
    return this.#object({ model, object, place }, fitting.length !== 1 || fitting[0] !== model);
  }
}

/** The tree of what `validate` gave. An object is written once, and is its id wherever else it occurs. */
export function writeObjects(model: Model, objects: Fields | Fields[]): Node {
  return new ObjectWriter(model.name).document(model, objects);
}
