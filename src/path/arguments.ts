/** Checks what the caller passes to a step. */
import { describeInput, excerpt, QuadratError } from '../errors.ts';
import { type GraphInput, isDefaultGraph, refuseText, toValue, type ValueInput } from '../value/convert.ts';
import { defaultGraph, type Value } from '../value/value.ts';
import { type Choice, type Step, StepHolder } from './step.ts';

export type OneOrMany<T> = T | readonly T[];

/** Whether it is a chain with no start. */
export function isReusable(input: unknown): boolean {
  return input instanceof StepHolder && input.stepList[0]?.kind !== 'from';
}

function describe(input: unknown): string {
  return input instanceof StepHolder
    ? isReusable(input)
      ? 'a chain with no start'
      : 'a path'
    : describeInput(input);
}

function refuse(step: string, expected: string, found: unknown): never {
  throw new QuadratError('INVALID_ARGUMENT', `${step} takes ${expected}, not ${describe(found)}.`);
}

export function listOf<T>(items: OneOrMany<T>): readonly T[] {
  return Array.isArray(items) ? items : [items as T];
}

/** `undefined`, for any value, only if there is no argument at all: an empty array matches nothing. */
export function valuesIn(args: readonly OneOrMany<ValueInput>[]): Value[] | undefined {
  return args.length === 0 ? undefined : args.flatMap(listOf).map((input) => toValue(input));
}

export function tagsIn(step: string, names: OneOrMany<string> | undefined): readonly string[] {
  const tags = listOf(names ?? []);
  for (const tag of tags) {
    if (typeof tag !== 'string' || tag === 'id')
      refuse(step, 'a tag name other than "id", which is the node itself', tag);
  }
  return tags;
}

export function stepsIn(step: string, chain: unknown, kind: 'path' | 'steps'): readonly Step[] {
  if (chain instanceof StepHolder && isReusable(chain) === (kind === 'steps')) return chain.stepList;
  return refuse(
    step,
    kind === 'path' ? 'a path with a start' : 'a chain with no start, as steps() makes',
    chain,
  );
}

/** The choice in the first argument. A lone `undefined` is usually a misspelt name, so it does not count as "any". */
export function viaIn(step: string, args: readonly unknown[]): Choice {
  const [via] = args;
  if (args.length === 1 && via === undefined) refuse(step, 'values, a path, null or no argument', via);
  if (via === null || via === undefined) return undefined;
  if (via instanceof StepHolder) return { steps: stepsIn(step, via, 'path') };
  const values = listOf(via as OneOrMany<GraphInput>).map((input) => {
    refuseText(input, step === 'inGraph' ? 'A graph' : 'A predicate');
    return step === 'inGraph' && isDefaultGraph(input) ? defaultGraph : toValue(input as ValueInput);
  });
  return { values };
}

/** The subjects to which a search is narrowed. */
export function amongIn(among: unknown): Choice {
  if (among === undefined) return undefined;
  if (among instanceof StepHolder) return { steps: stepsIn('among', among, 'path') };
  if (typeof among !== 'object' || !(Symbol.iterator in (among ?? {})))
    refuse('among', 'a path or a list of subjects, such as [subject]', among);
  const values = Array.from(among as Iterable<ValueInput>, (input) => {
    refuseText(input, 'A subject');
    return toValue(input);
  });
  return { values };
}

export function optionsIn<Options extends object>(
  step: string,
  options: Options | undefined,
  names: readonly (keyof Options & string)[],
): Partial<Options> {
  if (options === undefined) return {};
  const expected = `{ ${names.join(', ')} }`;
  if (typeof options !== 'object' || options === null) refuse(step, expected, options);
  const unknown = Object.keys(options).find((name) => !(names as readonly string[]).includes(name));
  if (unknown === undefined) return options;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `${step} has no option "${excerpt(unknown)}". It takes ${expected}.`,
  );
}

export function countIn(step: string, count: number): number {
  return (Number.isInteger(count) && count >= 0) || count === Infinity
    ? count
    : refuse(step, 'a whole number, 0 or more', count);
}
