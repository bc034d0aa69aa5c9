import type { Model } from '../model/model.ts';
import type { Fields } from '../model/objects.ts';

/** The objects of one document by their ids, for the links that name an object given elsewhere in it. */
export class Identities {
  readonly #byModel = new Map<Model, Map<unknown, Fields[]>>();

  add(model: Model, object: Fields): void {
    if (object.id === undefined) return;
    const byId = this.#byModel.get(model) ?? new Map<unknown, Fields[]>();
    const namesakes = byId.get(object.id) ?? [];
    namesakes.push(object);
    this.#byModel.set(model, byId.set(object.id, namesakes));
  }

  /** An id names an object only if this gives exactly one. */
  withId(model: Model, id: unknown): readonly Fields[] {
    return this.#byModel.get(model)?.get(id) ?? [];
  }
}
