/** The functions that use regular expressions, which run in linear time. This module is loaded on first use. */
import { RE2JS } from 're2js';
import { excerpt, messageOf, QuadratError } from '../../errors.ts';
import { datumOf } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import { isText, type Library, truth } from './function.ts';

let last: { pattern: string; regex: RE2JS } | undefined;

function compileRe2(pattern: string): RE2JS {
  try {
    if (last?.pattern !== pattern) last = { pattern, regex: RE2JS.compile(pattern) };
    return last.regex;
  } catch (error) {
    throw new QuadratError(
      'SYNTAX',
      `/${excerpt(pattern)}/ is not a regular expression: ${messageOf(error)}`,
    );
  }
}

/** The text that a traversal's `regex` and `like` read. Bytes are never text, in any spelling. */
function textOf(value: Value, readsNames: boolean): string | undefined {
  if (isText(value) || (value.kind === 'typed' && datumOf(value)?.type !== 'binary')) return value.value;
  return readsNames && (value.kind === 'iri' || value.kind === 'blank') ? value.value : undefined;
}

export const REGEX_FUNCTIONS: Library = {
  /** A traversal's test, with a pattern in the syntax of RE2. */
  re2: (value, pattern, readsNames) => {
    const regex = compileRe2(pattern.value as string);
    const text = textOf(value, readsNames.value === true);
    return truth(text !== undefined && regex.matcher(text).find());
  },
};
