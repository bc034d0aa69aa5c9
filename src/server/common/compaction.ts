/** A compaction as the command and the server tell of it. */
import { formatValue, type Stats, type Store, type Value, type WriteOptions } from '../../index.ts';

/** A value, or its hash in hex: a stored file is too long to be spelled. */
export type Erased = Value | { readonly hash: string };

export interface Compaction {
  readonly before: Stats;
  readonly after: Stats;
  /** Those to erase that the store did not have, if there are any. */
  readonly notFound?: readonly string[];
}

export function parseErased(text: string, parseTerm: (text: string) => Value): Erased {
  return /^[0-9a-f]{64}$/i.test(text) ? { hash: text } : parseTerm(text);
}

export function formatErased(erased: Erased): string {
  return 'hash' in erased ? erased.hash : formatValue(erased);
}

export async function compactStore(
  store: Store,
  options: WriteOptions & { readonly erase: readonly Erased[] },
): Promise<Compaction> {
  const before = await store.stats({ signal: options.signal });
  const notFound = (await store.compact(options)).notFound.map((at) => formatErased(options.erase[at]));
  return { before, after: await store.stats(), ...(notFound.length > 0 && { notFound }) };
}
