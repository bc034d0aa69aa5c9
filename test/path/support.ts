import { readFileSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { formatValue, iri, open, type Quad, type Row, type Store, type Value } from '../../src/index.ts';

export const readBeside = (name: string): string => readFileSync(new URL(name, import.meta.url), 'utf8');

/** A name in the sample graph. */
export const org = (name: string) => iri(`http://example.org/${name}`);

/** A store that is closed when the test ends. It holds the sample graph unless quads are given. */
export async function storeOf(quads?: Iterable<Quad>): Promise<Store> {
  const store = await open();
  onTestFinished(() => store.close());
  await (quads ? store.add(quads) : store.load(readBeside('traversals.nq')));
  return store;
}

/** An IRI's last segment, or a literal's content. */
export function short(value: Value): string {
  if (value.kind === 'iri') return value.value.replace(/.*\//, '');
  return typeof value.value === 'object' ? formatValue(value) : String(value.value);
}

/** The nodes in their order, with spaces between. */
export async function inOrder(nodes: { toArray(): Promise<Value[]> }): Promise<string> {
  return (await nodes.toArray()).map(short).join(' ');
}

export async function sorted(nodes: { toArray(): Promise<Value[]> }): Promise<string> {
  return (await nodes.toArray()).map(short).sort().join(' ');
}

/** Each row as its node and its tags, such as `b from=a`. */
export async function linesOf(rows: { toArray(): Promise<readonly object[]> }): Promise<string[]> {
  return ((await rows.toArray()) as Row[]).map(({ id, ...tags }) =>
    [
      short(id),
      ...Object.entries(tags)
        .map(([name, value]) => `${name}=${short(value)}`)
        .sort(),
    ].join(' '),
  );
}
