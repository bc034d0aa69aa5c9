/** The expressions of a map, compiled by the query engine, with Tarql's own functions. */
import { Diagnostics } from '../../engine/diagnostics.ts';
import { compile } from '../../engine/expression/compile.ts';
import { plain, type Result } from '../../engine/expression/function.ts';
import { describeValue } from '../../engine/expression/mismatch.ts';
import { type Call, type Expression, reference, type Variable } from '../../engine/plan.ts';
import type { Pacer } from '../../pacer.ts';
import { iriProblem } from '../../value/iri.ts';
import type { Notes } from './notes.ts';
import { TARQL } from './parse.ts';

/** The values of the variables, by their numbers. */
export type Solution = Result[];
export type Formula = (solution: Solution) => Result;

type Prefixes = ReadonlyMap<string, string>;

const TARQL_FUNCTIONS = new Map<string, (text: string, prefixes: Prefixes) => Result>([
  [
    `${TARQL}expandPrefix`,
    (name, prefixes) => (prefixes.has(name) ? plain(prefixes.get(name) as string) : undefined),
  ],
  [
    `${TARQL}expandPrefixedName`,
    (name, prefixes) => {
      const colon = name.indexOf(':');
      const namespace = colon < 0 ? undefined : prefixes.get(name.slice(0, colon));
      const value = namespace && namespace + name.slice(colon + 1);
      return value && !iriProblem(value) ? { kind: 'iri', value } : undefined;
    },
  ],
]);

const IRI_ADVICE = 'An IRI needs a scheme or a base, and has no spaces: see ENCODE_FOR_URI.';

export class Expressions {
  readonly #prefixes: Prefixes;
  readonly #notes: Notes;
  readonly #unheard: Diagnostics;
  readonly #pacer: Pacer;
  readonly #startedAt = Date.now();

  constructor(text: string, prefixes: Prefixes, notes: Notes, pacer: Pacer) {
    this.#prefixes = prefixes;
    this.#notes = notes;
    this.#unheard = new Diagnostics(text);
    this.#pacer = pacer;
  }

  /** With `isCondition`, the result is whether it holds. With `mayFail`, a failure is not worth a warning. */
  async formula(expression: Expression, isCondition = false, mayFail = false): Promise<Formula> {
    const own: Formula[] = [];
    const standard = await this.#withoutOwnCalls(expression, mayFail, own);
    const diagnostics = mayFail ? this.#unheard : this.#notes;
    // An expression with no EXISTS needs nothing more of an execution.
    const setting = { pacer: this.#pacer, diagnostics, startedAt: this.#startedAt };
    const { variables, evaluate } = await compile(standard, setting, isCondition);
    const values: Result[] = variables.map(() => undefined);
    const copied = [...variables.keys()].filter((place) => variables[place] >= 0);
    let current: Solution;
    // A getter, so that a call in a branch which is not taken is not made.
    for (const [place, variable] of variables.entries())
      if (variable < 0) Object.defineProperty(values, place, { get: () => own[-variable - 1](current) });
    return (solution) => {
      current = solution;
      for (const place of copied) values[place] = solution[variables[place]];
      return evaluate(values, 0);
    };
  }

  /** The engine has no function of Tarql's, so each call of one goes to `own`, and leaves a negative variable. */
  async #withoutOwnCalls(expression: Expression, mayFail: boolean, own: Formula[]): Promise<Expression> {
    if (expression.kind !== 'call') return expression;
    const { name, args, at } = expression;
    if (TARQL_FUNCTIONS.has(name)) {
      const variable: Variable = -own.push(await this.#ownCall(expression, mayFail));
      return reference(variable);
    }
    if (name === 'iri' && at !== undefined) this.#notes.advise(at, IRI_ADVICE);
    const standard: Expression[] = [];
    for (const [place, argument] of args.entries()) {
      const isTried = name === 'coalesce' && place < args.length - 1;
      standard.push(await this.#withoutOwnCalls(argument, mayFail || isTried, own));
    }
    return { ...expression, args: standard };
  }

  async #ownCall({ name, args, at }: Call, mayFail: boolean): Promise<Formula> {
    const title = name.replace(TARQL, 'tarql:');
    if (args.length !== 1)
      throw this.#notes.error('SYNTAX', at, `${title} takes 1 argument, not ${args.length}.`);
    const [expand, argument] = [TARQL_FUNCTIONS.get(name), await this.formula(args[0], false, mayFail)];
    return (solution) => {
      const value = argument(solution);
      const result = value?.kind === 'string' ? expand?.(value.value, this.#prefixes) : undefined;
      if (value && !result && !mayFail)
        this.#notes.warn(
          at,
          () =>
            `${title} has no result for ${describeValue(value)}. The map must declare its prefix, and an IRI has no spaces.`,
        );
      return result;
    };
  }
}
