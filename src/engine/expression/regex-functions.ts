/** The functions that use regular expressions, none of which can run for long. This module is loaded on first use. */
import { datumOf } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import { isText, type Library, likewise, plain, type Result, truth } from './function.ts';
import { Meter } from './regex/limits.ts';
import { re2Searcher, type XPathPattern, xpathPattern } from './regex/pattern.ts';
import { replaceAll } from './regex/replace.ts';

const NO_FLAGS = plain('');

function patternOf(pattern: Value, flags: Value): XPathPattern | undefined {
  return pattern.kind === 'string' && flags.kind === 'string'
    ? xpathPattern(pattern.value, flags.value)
    : undefined;
}

function regex(text: Value, pattern: Value, flags: Value = NO_FLAGS): Result {
  return isText(text) ? truth(patternOf(pattern, flags)?.test(text.value)) : undefined;
}

function replace(text: Value, pattern: Value, replacement: Value, flags: Value = NO_FLAGS): Result {
  if (!isText(text) || replacement.kind !== 'string') return undefined;
  const compiled = patternOf(pattern, flags);
  const result =
    compiled && replaceAll(text.value, compiled, replacement.value, (flags.value as string).includes('q'));
  return result === undefined ? undefined : likewise(text, result);
}

/** The text that a traversal's `regex` and `like` read. Bytes are never text, in any spelling. */
function textOf(value: Value, readsNames: boolean): string | undefined {
  if (isText(value) || (value.kind === 'typed' && datumOf(value)?.type !== 'binary')) return value.value;
  return readsNames && (value.kind === 'iri' || value.kind === 'blank') ? value.value : undefined;
}

/** A traversal's test, with a pattern in the syntax of RE2. */
function re2(value: Value, pattern: Value, readsNames: Value): Result {
  const source = pattern.value as string;
  const searcher = re2Searcher(source);
  const text = textOf(value, readsNames.value === true);
  return truth(text !== undefined && searcher.test(text, new Meter(source, text.length)));
}

export const REGEX_FUNCTIONS: Library = { regex, replace, re2 };
