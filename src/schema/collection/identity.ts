/** Finds the node of one object, by its id or by the value of a unique field. */
import { excerpt, QuadratError } from '../../errors.ts';
import type { Resource } from '../../index.ts';
import { idOf, nodeOf } from '../model/codecs.ts';
import { isRecord, misuse } from '../model/misfit.ts';
import type { Model } from '../model/model.ts';
import { Patterns } from '../query/patterns.ts';
import { holdersOf } from '../query/query.ts';
import { Tester } from '../query/tests.ts';
import { shown } from './lists.ts';
import type { Home, Session } from './session.ts';

interface Finder {
  /** If the object is named by that, and not by a unique field. */
  readonly id?: string;
  /** Gives the node, or none. An id gives its node whether or not that is stored. */
  readonly find: (session: Session) => Promise<Resource[]> | Resource[];
}

/** It checks the identity at once. */
export function identify(home: Home, model: Model, identity: unknown): Finder {
  const [entry, ...others] = isRecord(identity) ? Object.entries(identity) : [['id', identity] as const];
  const [name, input] = entry ?? [''];
  if (name === 'id' && others.length === 0) {
    const id = input as string;
    const nodes = [nodeOf(id)];
    return { id, find: () => nodes };
  }
  const property = model.property(name);
  if (!property?.isUnique || others.length > 0) {
    const names = ['id', ...model.properties.filter(({ isUnique }) => isUnique).map((each) => each.name)];
    throw misuse(
      `One ${model.name} is named by one of ${excerpt(names.join(', '), 200)}, alone. Other fields need unique(), or a find.`,
    );
  }
  const value = new Tester(model.name, new Patterns(home.languages)).operand(property.codec, input, {
    parent: undefined,
    key: name,
  });
  const find = async (session: Session): Promise<Resource[]> => {
    const nodes = [
      ...new Map(
        (await holdersOf(session, model, property, [value])).map(([node]) => [idOf(node), node]),
      ).values(),
    ];
    if (nodes.length <= 1) return nodes;
    const problem = `${model.name}.${excerpt(name)} is unique, but ${shown(nodes[0])} and ${shown(nodes[1])} both have ${shown(value)}.`;
    throw new QuadratError('CONFLICT', `${problem} Mend the stored data.`);
  };
  return { find };
}
