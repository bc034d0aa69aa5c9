/** Works out what each kind of write changes, without changing it. */
import { QuadratError } from '../errors.ts';
import type { FactChange } from './key.ts';
import { type Fact, iriOf, isContent, LINK, nameOf } from './layout.ts';
import { describeName, extend, formatName, isWithin, type KeyName } from './name.ts';
import type { Edit, Table } from './table.ts';

/** A write that has yet to look at the keys. */
export type Plan = (table: Table) => Promise<Edit[]>;

/** Creates a key, or replaces its value or link. Without `content` it has neither. */
export function planSet(name: KeyName, content: Fact | undefined, changeMeta: FactChange): Plan {
  return async (table) => {
    const before = (await table.select([name], 'self')).at(0)?.facts;
    const meta = changeMeta(before?.filter(({ predicate }) => !isContent(predicate)) ?? []);
    return [{ name, before, after: content ? [content, ...meta] : meta }];
  };
}

export function planSetMeta(name: KeyName, changeMeta: FactChange): Plan {
  return async (table) => {
    const before = (await table.select([name], 'self')).at(0)?.facts;
    if (before) return [{ name, before, after: changeMeta(before) }];
    throw new QuadratError('NOT_FOUND', `There is no key ${describeName(name)}. Set it before its metadata.`);
  };
}

export function planRemove(root: KeyName, isRecursive: boolean): Plan {
  return async (table) => {
    const entries = await table.select([root], isRecursive ? 'subtree' : 'self');
    return entries.map(({ name, facts }) => ({ name, before: facts, after: undefined }));
  };
}

/** Moves a subtree. Its links into itself move with it. */
export function planRename(from: KeyName, to: KeyName): Plan {
  const refusal = `Cannot rename ${describeName(from)} to ${describeName(to)}`;
  if (isWithin(to, from)) throw new QuadratError('INVALID_ARGUMENT', `${refusal}, which is within it.`);
  const moved = (name: KeyName): KeyName => extend(to, name.parts.slice(from.parts.length));
  const retargeted = (fact: Fact): Fact => {
    const target = fact.predicate.value === LINK.value ? nameOf(fact.object) : undefined;
    return target && isWithin(target, from) ? { predicate: LINK, object: iriOf(moved(target)) } : fact;
  };
  return async (table) => {
    const removals = await planRemove(from, true)(table);
    if (removals.length === 0) throw new QuadratError('NOT_FOUND', `${refusal}: it has no keys.`);
    const occupants = await table.select(
      removals.map(({ name }) => moved(name)),
      'self',
    );
    const obstacle = occupants.find(({ name }) => !isWithin(name, from));
    if (obstacle) {
      throw new QuadratError(
        'CONFLICT',
        `${refusal}: ${describeName(obstacle.name)} exists. Remove it first.`,
      );
    }
    // In a move towards the root, a key can take the name that another gives up.
    const edits = new Map(removals.map((edit) => [formatName(edit.name), edit]));
    for (const { name: oldName, before: facts } of removals) {
      const name = moved(oldName);
      const before = edits.get(formatName(name))?.before;
      edits.set(formatName(name), { name, before, after: facts?.map(retargeted) });
    }
    return [...edits.values()];
  };
}
