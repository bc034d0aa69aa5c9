/** Works out the items of the fields that a patch changes by `increment`, `add` or `remove`. */
import { QuadratError } from '../../errors.ts';
import type { Resource, Value } from '../../index.ts';
import { written } from '../model/codecs.ts';
import type { Draft, Item, Operation } from '../model/drafts.ts';
import type { Property } from '../model/model.ts';
import { Edges } from './edges.ts';
import { checkedItems, meaningOf } from './fit.ts';
import { shown } from './lists.ts';
import { ownerOf, type PastPart } from './origins.ts';
import { Keys, keyOfStored } from './sameness.ts';
import type { Session } from './session.ts';
import { readStored, Stored } from './stored.ts';

/** Exact, with as many places as the longer has. */
function sumOfDecimals(numerals: readonly string[]): string {
  const parts = numerals.map((numeral) => numeral.split('.'));
  const places = Math.max(...parts.map(([, fraction = '']) => fraction.length));
  const sum = parts.reduce(
    (total, [whole, fraction = '']) => total + BigInt(whole + fraction.padEnd(places, '0')),
    0n,
  );
  const digits = String(sum < 0n ? -sum : sum).padStart(places + 1, '0');
  return `${sum < 0n ? '-' : ''}${places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits}`;
}

/** An optional field without a value counts as 0. */
function incremented(stored: Stored, property: Property, amount: Value): Value {
  const { kind, codec, name } = property;
  const [before] = checkedItems(stored, property);
  if (!before) return amount;
  const [a, b] = [meaningOf(stored, property, before), codec.read(amount)];
  const sum = kind === 'decimal' ? sumOfDecimals([a, b] as string[]) : (a as number) + (b as number);
  const overflows =
    kind === 'int' ? !Number.isSafeInteger(sum) : [a, b].every(Number.isFinite) && !Number.isFinite(sum);
  if (!overflows) return written(codec, sum);
  const place = `${stored.model.name}.${name} of ${shown(stored.node)}`;
  throw new QuadratError('INVALID_VALUE', `${place}: ${a} and ${b} add up to more than the field can hold.`);
}

/** The node that a loaded part had, which finds it even if it has been changed since. */
function loadedNodeOf(item: Item, property: Property): Resource | undefined {
  const before = item.kind === 'draft' ? ownerOf(item.input)?.latest(property) : undefined;
  return (before as readonly PastPart[] | undefined)?.find(({ input }) => input === (item as Draft).input)
    ?.node;
}

/** An inverse link is a field of the object at its far end. */
function checkMayLose({ owner, name, predicate, targets }: Property): void {
  const isRequired = (each: Property): boolean =>
    !each.isInverse && each.predicate.value === predicate.value && each.cardinality === 'one';
  const forward = targets.flatMap(({ properties }) => properties).find(isRequired);
  if (!forward) return;
  const problem = `${owner.name}.${name}: An object that is removed would lack its required ${forward.owner.name}.${forward.name}.`;
  throw new QuadratError('INVALID_VALUE', `${problem} Delete it, or give it another.`);
}

function amended(
  stored: Stored,
  property: Property,
  operation: Operation & { kind: 'amend' },
  keys: Keys,
): Item[] {
  const { added, removed } = operation;
  const { kind, index } = property;
  const held =
    kind === 'text'
      ? stored.ownLabelsOf(property)
      : stored.lists?.[index]?.fault
        ? checkedItems(stored, property)
        : stored.itemsOf(property);
  const gone = new Set(removed.map((item) => keys.ofItem(item)));
  for (const item of removed) {
    const node = loadedNodeOf(item, property);
    if (node) gone.add(keys.ofItem(node));
  }
  const heldKeys = keys.of(stored, property);
  const kept = held.filter((item, at) => !gone.has(heldKeys[at]) && !gone.has(keyOfStored(property, item)));
  if (property.isInverse && kept.length < held.length) checkMayLose(property);
  if (property.cardinality === 'list') return [...kept, ...added];
  const present = new Set(kept.map((item) => keyOfStored(property, item)));
  return [...kept, ...added.filter((item) => item.kind === 'draft' || !present.has(keys.ofItem(item)))];
}

/** The patches are of one entity, and have their nodes. Those of objects that are not stored stay as they are. */
export async function applyOperations(session: Session, patches: readonly Draft[]): Promise<void> {
  const [{ model, operations = [] }] = patches;
  const fields = model.properties.filter(({ index }) => operations[index]);
  const edges = new Edges(session, model, 'near');
  const objects = patches.map(({ node }) => new Stored(edges, model, node as Resource));
  const keys = new Keys();
  keys.learn(await readStored(edges, objects, (_, property) => fields.includes(property)));
  for (const operation of operations) if (operation?.kind === 'amend') keys.learn(operation.removedParts);
  for (const [at, patch] of patches.entries()) {
    for (const property of objects[at].isMember ? fields : []) {
      const operation = patch.operations?.[property.index] as Operation;
      patch.items[property.index] =
        operation.kind === 'increment'
          ? [incremented(objects[at], property, operation.amount)]
          : amended(objects[at], property, operation, keys);
    }
  }
}
