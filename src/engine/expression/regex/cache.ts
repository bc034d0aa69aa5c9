/** Remembers the results of `compute` for the last `capacity` keys that were new. A throw is not remembered. */
export function cached<Key, T>(capacity: number, compute: (key: Key) => T): (key: Key) => T {
  const entries = new Map<Key, { readonly result: T }>();
  return (key) => {
    const known = entries.get(key);
    if (known) return known.result;
    const result = compute(key);
    if (entries.size === capacity) entries.delete(entries.keys().next().value as Key);
    entries.set(key, { result });
    return result;
  };
}
