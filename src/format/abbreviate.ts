import type { Prefixes } from '../value/prefix.ts';

/** Gives `prefix:rest` for an IRI, by the longest namespace that starts it. */
export function abbreviator(prefixes: Prefixes): (iri: string) => string | undefined {
  const names = new Map(Object.entries(prefixes).map(([name, namespace]) => [namespace, name]));
  const lengths = [...new Set([...names.keys()].map(({ length }) => length))].sort((a, b) => b - a);
  return (iri) => {
    for (const length of lengths) {
      const name = length <= iri.length ? names.get(iri.slice(0, length)) : undefined;
      // With two slashes it would be taken for a whole IRI.
      if (name !== undefined && !iri.startsWith('//', length)) return `${name}:${iri.slice(length)}`;
    }
    return undefined;
  };
}
