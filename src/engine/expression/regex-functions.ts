/** The functions that use regular expressions, none of which can run for long. This module is loaded on first use. */
import { excerpt, QuadratError } from '../../errors.ts';
import { datumOf } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import { cutFrom, isText, type Library, plain, type Result, truth } from './function.ts';
import { Fault } from './regex/fault.ts';
import { Meter } from './regex/limits.ts';
import { re2Searcher, SparqlPattern, sparqlPattern, strayFlag } from './regex/pattern.ts';
import { replaceAll, templateOf } from './regex/replace.ts';

const NO_FLAGS = plain('');

function patternOf(pattern: Value, flags: Value): SparqlPattern | undefined {
  if (pattern.kind !== 'string' || flags.kind !== 'string') return undefined;
  const compiled = sparqlPattern(pattern.value, flags.value);
  return compiled instanceof SparqlPattern ? compiled : undefined;
}

function regex(text: Value, pattern: Value, flags: Value = NO_FLAGS): Result {
  return isText(text) ? truth(patternOf(pattern, flags)?.test(text.value)) : undefined;
}

function replace(text: Value, pattern: Value, replacement: Value, flags: Value = NO_FLAGS): Result {
  if (!isText(text) || replacement.kind !== 'string') return undefined;
  const compiled = patternOf(pattern, flags);
  const result =
    compiled && replaceAll(text.value, compiled, replacement.value, (flags.value as string).includes('q'));
  return result === undefined ? undefined : cutFrom(text, result);
}

function stringOf(argument: Result): string | undefined {
  return argument?.kind === 'string' ? argument.value : undefined;
}

/** `undefined` stands for what is not known. Under the flag `q` all is valid, so the flags must be. */
function problemOf(pattern?: string, flags?: string, replacement?: string): string | undefined {
  if (flags === undefined) return undefined;
  const quoted =
    pattern === undefined ? 'a regular expression' : `the regular expression /${excerpt(pattern)}/`;
  const stray = strayFlag(flags);
  if (stray)
    return `The flags "${excerpt(flags)}" of ${quoted} are not valid: "${excerpt(stray)}" is none of s, m, i, x and q.`;
  const compiled = pattern === undefined ? undefined : sparqlPattern(pattern, flags);
  if (compiled instanceof Fault) {
    const source = pattern as string;
    return `The regular expression /${excerpt(source)}/ is not valid: ${compiled.describeIn(source)}.`;
  }
  if (replacement === undefined || flags.includes('q')) return undefined;
  const template = templateOf(replacement, compiled?.groups, new Meter(pattern ?? '', replacement.length));
  if (!(template instanceof Fault)) return undefined;
  return `The replacement "${excerpt(replacement)}" for ${quoted} is not valid: ${template.describeIn(replacement)}.`;
}

/** `flags` is empty if the call has none. What fails the query is left for the call itself to throw. */
function warningOf(pattern: Result, flags: Result[], replacement?: Result): string | undefined {
  try {
    return problemOf(stringOf(pattern), flags.length > 0 ? stringOf(flags[0]) : '', stringOf(replacement));
  } catch (error) {
    if (error instanceof QuadratError) return undefined;
    throw error;
  }
}

regex.problem = (...[, pattern, ...flags]: Result[]): string | undefined => warningOf(pattern, flags);

replace.problem = (...[, pattern, replacement, ...flags]: Result[]): string | undefined =>
  warningOf(pattern, flags, replacement);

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
