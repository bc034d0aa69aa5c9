/** A table by name. Unlike an object it inherits none, so `constructor` is unknown like any other. */
export function byName<T>(entries: Readonly<Record<string, T>>): ReadonlyMap<string, T> {
  return new Map(Object.entries(entries));
}

/** The same, with each name also in its older, capitalised form. */
export function byEitherName<T>(entries: Readonly<Record<string, T>>): ReadonlyMap<string, T> {
  const capitalised = Object.entries(entries).map(
    ([name, entry]) => [name[0].toUpperCase() + name.slice(1), entry] as const,
  );
  return new Map([...capitalised, ...byName(entries)]);
}
