/** A key as callers see it. */
import { describeInput, excerpt, QuadratError } from '../errors.ts';
import { formatValue, string, toValue, type Value } from '../index.ts';
import { type Entry, type Fact, isContent, LINK, metaNameOf, metaPredicate, nameOf } from './layout.ts';
import { describeName, formatName, type KeyName } from './name.ts';

/** One setting. */
export interface Key {
  /** The canonical name, with its namespace. */
  readonly name: string;
  /** `undefined` for a key with no value, and for a link. */
  readonly value: Value | undefined;
  readonly meta: Readonly<Record<string, string>>;
  /** The target, if the key is a link. Only `list` gives links: `get` follows them. */
  readonly link?: string;
}

/** Metadata to set. `null` or `undefined` removes an item, and items that are not named stay. */
export type MetaChanges = Readonly<Record<string, string | null | undefined>>;

/** Gives a key's facts after a change. */
export type FactChange = (facts: readonly Fact[]) => Fact[];

function malformed({ name }: Entry, problem: string): QuadratError {
  const message = `The quads of the key ${describeName(name)} give it ${problem}. Set it again, or remove it.`;
  return new QuadratError('INVALID_VALUE', message);
}

function contentOf(entry: Entry): Fact | undefined {
  const contents = entry.facts.filter(({ predicate }) => isContent(predicate));
  if (contents.length > 1) throw malformed(entry, 'several values or links');
  return contents[0];
}

/** The name that a key links to, if it is a link. */
export function targetOf(entry: Entry): KeyName | undefined {
  const content = contentOf(entry);
  if (content?.predicate.value !== LINK.value) return undefined;
  const target = nameOf(content.object);
  if (target) return target;
  throw malformed(entry, `a link to ${excerpt(formatValue(content.object))}, which is not a key`);
}

function metaOf(entry: Entry): Key['meta'] {
  const meta = new Map<string, string>();
  for (const { predicate, object } of entry.facts) {
    const name = metaNameOf(predicate);
    if (name === undefined) continue;
    if (object.kind !== 'string' || meta.has(name)) {
      throw malformed(entry, `the metadata "${excerpt(name)}" as something other than one string`);
    }
    meta.set(name, object.value);
  }
  return Object.fromEntries([...meta].sort(([left], [right]) => (left < right ? -1 : 1)));
}

/** The checked key, which shares no bytes or date with the entry. */
export function keyOf(entry: Entry): Key {
  const [name, meta, target] = [formatName(entry.name), metaOf(entry), targetOf(entry)];
  if (target) return { name, value: undefined, meta, link: formatName(target) };
  const content = contentOf(entry);
  return { name, value: content && toValue(content.object), meta };
}

/** Checks changes of metadata now, to make them later. They cannot reach the value. */
export function changeOfMeta(key: KeyName, changes: MetaChanges): FactChange {
  const refuse = (problem: string): QuadratError =>
    new QuadratError('INVALID_VALUE', `The metadata of ${describeName(key)} ${problem}.`);
  if (Object.prototype.toString.call(changes) !== '[object Object]') {
    throw refuse(`must be an object of strings, not ${describeInput(changes)}`);
  }
  const named = new Set<string>();
  const added: Fact[] = [];
  for (const [name, text] of Object.entries(changes)) {
    if (!name.isWellFormed()) throw refuse(`has a lone surrogate in the name "${excerpt(name)}"`);
    const predicate = metaPredicate(name);
    named.add(predicate.value);
    if (text === undefined || text === null) continue;
    if (typeof text !== 'string')
      throw refuse(`needs a string for "${excerpt(name)}", not ${describeInput(text)}`);
    added.push({ predicate, object: string(text) });
  }
  return (facts) => [...facts.filter(({ predicate }) => !named.has(predicate.value)), ...added];
}
