/** Finds a function by its name: a SPARQL keyword in lower case, an operator, or an IRI. */

import { ARITHMETIC_OPERATORS } from './arithmetic.ts';

import { BYTES_FUNCTIONS } from './bytes-functions.ts';
import { CASTS } from './casts.ts';
import { DATE_FUNCTIONS } from './date-functions.ts';
import type { Library } from './function.ts';
import { LOGIC_FUNCTIONS } from './logic.ts';
import { NUMERIC_FUNCTIONS } from './numeric.ts';
import { STRING_FUNCTIONS } from './string-functions.ts';
import { TERM_FUNCTIONS } from './term-functions.ts';

const functions = new Map(
  [
    LOGIC_FUNCTIONS,
    ARITHMETIC_OPERATORS,
    NUMERIC_FUNCTIONS,
    TERM_FUNCTIONS,
    STRING_FUNCTIONS,
    DATE_FUNCTIONS,
    CASTS,
    BYTES_FUNCTIONS,
  ].flatMap(Object.entries),
) as Map<string, Library[string]>;

/** The libraries with heavy dependencies. */
const ON_FIRST_USE: readonly (() => Promise<Library>)[] = [
  async () => (await import('./regex-functions.ts')).REGEX_FUNCTIONS,
  async () => (await import('./hash-functions.ts')).HASH_FUNCTIONS,
];

export async function functionNamed(name: string): Promise<Library[string] | undefined> {
  for (const load of ON_FIRST_USE) {
    if (functions.has(name)) break;
    for (const [loaded, implementation] of Object.entries(await load()))
      functions.set(loaded, implementation);
  }
  return functions.get(name);
}
