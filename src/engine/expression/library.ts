/** Finds a function by its name: a SPARQL keyword in lower case, an operator, or an IRI. */
import { ARITHMETIC_OPERATORS } from './arithmetic.ts';
import type { Implementation, Library } from './function.ts';
import { LOGIC_FUNCTIONS } from './logic.ts';
import { NUMERIC_FUNCTIONS } from './numeric.ts';
import { STRING_FUNCTIONS } from './string-functions.ts';
import { TERM_FUNCTIONS } from './term-functions.ts';

const functions = new Map<string, Implementation>(
  [LOGIC_FUNCTIONS, ARITHMETIC_OPERATORS, NUMERIC_FUNCTIONS, TERM_FUNCTIONS, STRING_FUNCTIONS].flatMap(
    Object.entries,
  ),
);

/** The other libraries, each after the names that it may have. The first that fits a name is loaded. */
const ON_FIRST_USE: readonly [names: RegExp, load: () => Promise<Library>][] = [
  [/^(?:regex|replace|re2)$/, async () => (await import('./regex-functions.ts')).REGEX_FUNCTIONS],
  [/^cayley-[a-z-]+$/, async () => (await import('./cayley-functions.ts')).CAYLEY_FUNCTIONS],
  [/(?:md5|sha\d+)$/, async () => (await import('./hash-functions.ts')).HASH_FUNCTIONS],
  [/:bytes:/, async () => (await import('./bytes-functions.ts')).BYTES_FUNCTIONS],
  [/:vector:/, async () => (await import('./vector-functions.ts')).VECTOR_FUNCTIONS],
  [/XMLSchema#/, async () => (await import('./casts.ts')).CASTS],
  [/^[a-z]+$|xpath-functions#/, async () => (await import('./date-functions.ts')).DATE_FUNCTIONS],
];

export async function functionNamed(name: string): Promise<Implementation | undefined> {
  const load = functions.has(name) ? undefined : ON_FIRST_USE.find(([names]) => names.test(name))?.[1];
  if (load)
    for (const [loaded, implementation] of Object.entries(await load()))
      functions.set(loaded, implementation);
  return functions.get(name);
}
