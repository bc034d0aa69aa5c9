/** Cascading lookup, and the following of links. */
import { excerpt, QuadratError } from '../errors.ts';
import { targetOf } from './key.ts';
import { type Entry, LINK } from './layout.ts';
import { compareNames, describeName, formatName, type KeyName, layersOf } from './name.ts';
import type { Edit, Table } from './table.ts';

/** Gives the key that a name stands for, without following a link. */
type Find = (name: KeyName) => Promise<Entry | undefined>;

const NAMES_IN_MESSAGE = 8;

/** In order, and of the keys that share a path only the first of the cascade. */
export function visibleAmong(entries: readonly Entry[]): Entry[] {
  const pathOf = ({ name }: Entry): string => formatName({ namespace: undefined, parts: name.parts });
  const sorted = entries.toSorted((left, right) => compareNames(left.name, right.name));
  return sorted.filter((entry, at) => at === 0 || pathOf(entry) !== pathOf(sorted[at - 1]));
}

function loopError(route: readonly string[], repeated: KeyName): QuadratError {
  const loop = route.slice(route.indexOf(formatName(repeated)));
  const shown = loop.length > NAMES_IN_MESSAGE ? [...loop.slice(0, NAMES_IN_MESSAGE), '…'] : loop;
  const trail = shown.map((name) => excerpt(name)).join(' -> ');
  const message = `Links form a loop: ${trail} -> ${describeName(repeated)}. Point one of them elsewhere.`;
  return new QuadratError('INVALID_VALUE', message);
}

/** Follows links to a key that is none. It stops early at a link in `cleared`, to which it adds those it passes. */
async function follow(find: Find, start: KeyName, cleared = new Set<string>()): Promise<Entry | undefined> {
  const route = new Set<string>();
  let entry = await find(start);
  while (entry) {
    const [name, target] = [formatName(entry.name), targetOf(entry)];
    if (!target || cleared.has(name)) break;
    if (route.has(name)) throw loopError([...route], entry.name);
    route.add(name);
    entry = await find(target);
  }
  for (const name of route) cleared.add(name);
  return entry;
}

/** The key that a name leads to. */
export function lookUp(table: Table, name: KeyName): Promise<Entry | undefined> {
  return follow(async (next) => visibleAmong(await table.select(layersOf(next), 'self'))[0], name);
}

/** Throws if a link that the edits write would lead into a loop. */
export async function refuseLoops(table: Table, edits: readonly Edit[]): Promise<void> {
  const links = edits.filter(({ after }) => after?.some(({ predicate }) => predicate.value === LINK.value));
  if (links.length === 0) return;
  const edited = new Map(edits.map(({ name, after }) => [formatName(name), after && { name, facts: after }]));
  const find: Find = async (name) => {
    const layers = layersOf(name);
    const untouched = layers.filter((layer) => !edited.has(formatName(layer)));
    const written = layers.flatMap((layer) => edited.get(formatName(layer)) ?? []);
    return visibleAmong([
      ...written,
      ...(untouched.length > 0 ? await table.select(untouched, 'self') : []),
    ])[0];
  };
  const cleared = new Set<string>();
  for (const { name } of links) await follow(find, name, cleared);
}
