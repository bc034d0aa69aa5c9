import { describeInput, excerpt, QuadratError } from '../errors.ts';
import { isBlankLabel } from './blank-label.ts';
import { iriProblem } from './iri.ts';

/** Namespaces by the name of their prefix. */
export type Prefixes = Readonly<Record<string, string>>;

/** Whether Turtle and SPARQL both allow this text before the colon. */
export function isPrefixName(name: string): boolean {
  return name === '' || (isBlankLabel(name) && !/^[\d_]|\.\./.test(name));
}

export function checkPrefix(name: string, namespace: string): void {
  const refuse = (problem: string): never => {
    throw new QuadratError('INVALID_ARGUMENT', `The prefix "${excerpt(name)}" ${problem}.`);
  };
  if (!isPrefixName(name)) {
    refuse('is not a valid name. Use a letter, then letters, digits, _ and -, with no colon');
  }
  if (typeof namespace !== 'string') refuse(`must stand for a string, not ${describeInput(namespace)}`);
  const problem = iriProblem(namespace);
  if (problem) refuse(`stands for <${excerpt(namespace)}>, which ${problem}`);
}

/** Every head holds all of a store's prefixes, so they are kept few and short. */
export const MAX_PREFIXES = 1000;
export const MAX_PREFIX_LENGTH = 1000;

/** Adds a prefix that a document declares, unless it is unusable or there is no room. The last one wins. */
export function notePrefix(prefixes: Map<string, string>, name: string, namespace: string): void {
  if (name.length + namespace.length > MAX_PREFIX_LENGTH || !isPrefixName(name) || iriProblem(namespace))
    return;
  if (prefixes.has(name) || prefixes.size < MAX_PREFIXES) prefixes.set(name, namespace);
}
