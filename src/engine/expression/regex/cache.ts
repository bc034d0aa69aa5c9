/** Remembers the results of `compute` for the last `capacity` keys that were new. A throw is not remembered. */
export function cached<T>(capacity: number, compute: (key: string) => T): (key: string) => T {
  const entries = new Map<string, { readonly result: T }>();
  return (key) => {
    const known = entries.get(key);
    if (known) return known.result;
    const result = compute(key);
    if (entries.size === capacity) entries.delete(entries.keys().next().value as string);
    entries.set(key, { result });
    return result;
  };
}
