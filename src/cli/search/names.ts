/** Options whose terms may be prefixed names. They stay text until the store has given its prefixes. */
import { excerpt, QuadratError } from '../../errors.ts';
import { hasScheme } from '../../value/iri.ts';
import { splitName, withoutPrefix } from '../query/bindings.ts';
import type { Prefixes } from '../query/prefixes.ts';

export const NAMES_HELP = `
An IRI may be bare, between < and >, or a name with a prefix that the store or
quadrat/vocab declares, such as schema:name.`;

/** A term that has passed its parser, and is read once the prefixes are known. */
export type Named<Term> = (prefixes: Prefixes) => Term;

/** The parser of such an option. */
export function named<Term>(flag: string, parse: (text: string) => Term): (text: string) => Named<Term> {
  return (text) => {
    const name = splitName(text);
    parse(name ? `urn:${name.local}` : text);
    return (prefixes) => {
      if (!name || prefixes.has(name.prefix) || hasScheme(text))
        return parse(withoutPrefix(flag, '', text, prefixes));
      const problem = `The prefix ${excerpt(name.prefix)}: is not declared in the store. Give the whole IRI.`;
      throw new QuadratError('INVALID_ARGUMENT', `${flag} ${excerpt(text)}: ${problem}`);
    };
  };
}

/** The same for one that is repeatable. */
export function allNamed<Term>(
  flag: string,
  parse: (text: string) => Term,
): (text: string, earlier?: readonly Named<Term>[]) => Named<Term>[] {
  return (text, earlier = []) => [...earlier, named(flag, parse)(text)];
}
