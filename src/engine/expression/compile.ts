/** Turns an expression into nested closures. No text is ever evaluated. */
import { excerpt } from '../../errors.ts';
import type { Value } from '../../value/value.ts';
import type { Diagnostics } from '../diagnostics.ts';
import type { Execution } from '../execution.ts';
import type { Call, Expression, Variable } from '../plan.ts';
import { type Implementation, type Result, truth } from './function.ts';
import { functionNamed } from './library.ts';
import { areEqual, truthOf } from './logic.ts';
import { lookAlike, mismatch, neitherTrueNorFalse, unequalAlike } from './mismatch.ts';
import { ValueSet } from './value-set.ts';

/** What an expression needs of the query that it is part of. */
type Setting = Pick<Execution, 'pacer' | 'diagnostics' | 'startedAt'>;

/** Computes the result for the row whose values start at `base`. */
type Evaluate = (values: readonly Result[], base: number) => Result;

export interface Compiled {
  /** The variables whose values make up a row, in order. */
  readonly variables: readonly Variable[];
  readonly evaluate: Evaluate;
}

/** `||` is decided by a true operand and `&&` by a false one, even if another has failed. */
function connective(deciding: boolean): (args: readonly Evaluate[]) => Evaluate {
  return (args) => (values, base) => {
    let hasFailed = false;
    for (const argument of args) {
      const holds = truthOf(argument(values, base));
      if (holds === deciding) return truth(deciding);
      hasFailed ||= holds === undefined;
    }
    return hasFailed ? undefined : truth(!deciding);
  };
}

function membership(wanted: boolean): (args: readonly Evaluate[]) => Evaluate {
  return ([subject, ...list]) =>
    (values, base) => {
      const value = subject(values, base);
      let hasFailed = false;
      for (const item of list) {
        const other = item(values, base);
        const isEqual = value && other && areEqual(value, other);
        if (isEqual) return truth(wanted);
        hasFailed ||= isEqual === undefined;
      }
      return hasFailed ? undefined : truth(!wanted);
    };
}

/** From this length on, a list of constants is made a set. */
const LONG_LIST = 4;

/** The forms that do not simply fail when an argument does. */
const FORMS = new Map<string, (args: readonly Evaluate[], execution: Setting) => Evaluate>([
  ['||', connective(true)],
  ['&&', connective(false)],
  ['in', membership(true)],
  ['notin', membership(false)],
  [
    'bound',
    ([variable]) =>
      (values, base) =>
        truth(variable(values, base) !== undefined),
  ],
  [
    'now',
    (_, { startedAt }) =>
      () => ({ kind: 'time', value: new Date(startedAt) }),
  ],
  [
    'if',
    ([condition, then, otherwise]) =>
      (values, base) => {
        const holds = truthOf(condition(values, base));
        return holds === undefined ? undefined : (holds ? then : otherwise)(values, base);
      },
  ],
  [
    'coalesce',
    (args) => (values, base) => {
      for (const argument of args) {
        const value = argument(values, base);
        if (value) return value;
      }
      return undefined;
    },
  ],
]);

/** One and two arguments, the usual cases, need no array. */
function strictCall(implementation: Implementation, args: readonly Evaluate[]): Evaluate {
  const [first, second] = args;
  if (args.length === 1) {
    return (values, base) => {
      const value = first(values, base);
      return value && implementation(value);
    };
  }
  if (args.length === 2) {
    return (values, base) => {
      const left = first(values, base);
      const right = left && second(values, base);
      return right && implementation(left as Value, right);
    };
  }
  return (values, base) => {
    const results = args.map((argument) => argument(values, base));
    return results.includes(undefined) ? undefined : implementation(...(results as Value[]));
  };
}

/** The function, telling of each cause for which it has no result. */
function warning(
  implementation: Implementation,
  { name, args, at }: Call,
  diagnostics: Diagnostics,
): Implementation {
  const known = implementation.problem?.(
    ...args.map((each) => (each.kind === 'constant' ? each.value : undefined)),
  );
  if (known) diagnostics.warn(at, () => known);
  return (...values) => {
    const result = implementation(...values);
    if (!result) diagnostics.warn(at, () => implementation.problem?.(...values) ?? mismatch(name, values));
    else if (name === '=' && !result.value && lookAlike(values[0], values[1]))
      diagnostics.warn(at, () => unequalAlike(values[0], values[1]));
    return result;
  };
}

/** Whether an argument of a form is taken as true or false. */
const isTested = (name: string, place: number): boolean =>
  name === '||' || name === '&&' || (name === 'if' && place === 0);

class Compiler {
  readonly variables: Variable[] = [];
  readonly #execution: Setting;

  constructor(execution: Setting) {
    this.#execution = execution;
  }

  async evaluator(expression: Expression, warns: boolean): Promise<Evaluate> {
    if (expression.kind === 'constant') return () => expression.value;
    if (expression.kind === 'variable') {
      const known = this.variables.indexOf(expression.variable);
      const place = known < 0 ? this.variables.push(expression.variable) - 1 : known;
      return (values, base) => values[base + place];
    }
    const { pacer, diagnostics } = this.#execution;
    const call = expression as Call;
    const { name, args } = call;
    const evaluators: Evaluate[] = [];
    // Waiting also starts a new stack, so that a deep expression cannot overflow it.
    await (pacer.due ? pacer.pause() : undefined);
    if ((name === 'in' || name === 'notin') && args.length > LONG_LIST) {
      const constants = args.slice(1).flatMap((item) => (item.kind === 'constant' ? [item.value] : []));
      if (constants.length === args.length - 1)
        return this.#amongConstants(args[0], constants, name === 'in', warns);
    }
    for (const [place, argument] of args.entries()) {
      // Who writes COALESCE expects its earlier arguments to fail.
      const evaluate = await this.evaluator(
        argument,
        warns && (name !== 'coalesce' || place === args.length - 1),
      );
      evaluators.push(warns && isTested(name, place) ? this.tested(evaluate, argument, call.at) : evaluate);
      if (place % 1024 === 1023) await pacer.pause();
    }
    const form = FORMS.get(name);
    if (form) return form(evaluators, this.#execution);
    const implementation = await this.#implementationOf(call);
    return strictCall(warns ? warning(implementation, call, diagnostics) : implementation, evaluators);
  }

  /** The evaluator, telling of a value that is neither true nor false. */
  tested(evaluate: Evaluate, expression: Expression, around?: number): Evaluate {
    const at = ('at' in expression ? expression.at : undefined) ?? around;
    return (values, base) => {
      const value = evaluate(values, base);
      if (value && truthOf(value) === undefined)
        this.#execution.diagnostics.warn(at, () => neitherTrueNorFalse(value));
      return value;
    };
  }

  async #amongConstants(
    subject: Expression,
    constants: readonly Value[],
    wanted: boolean,
    warns: boolean,
  ): Promise<Evaluate> {
    const [evaluate, set] = [await this.evaluator(subject, warns), new ValueSet()];
    await this.#execution.pacer.inSteps(constants.length, 1024, (from, to) => {
      for (let at = from; at < to; at++) set.add(constants[at]);
    });
    return (values, base) => {
      const value = evaluate(values, base);
      const isFound = value && set.hasEqual(value);
      return isFound === undefined ? undefined : truth(isFound === wanted);
    };
  }

  async #implementationOf({ name, args, at }: Call): Promise<Implementation> {
    const { diagnostics } = this.#execution;
    const implementation = await functionNamed(name);
    const iri = `<${excerpt(name, 200)}>`;
    if (!implementation)
      throw diagnostics.error(
        'UNSUPPORTED',
        at,
        `Quadrat has no function ${iri}. Check its spelling and its prefix, and the manual.`,
      );
    // The grammar counts the arguments of built-in functions, but not those of a function with an IRI.
    const [fewest, most] = implementation.arity ?? [1, 1];
    if (!name.includes(':') || (args.length >= fewest && args.length <= most)) return implementation;
    const wanted = `${fewest === most ? fewest : `${fewest} to ${most}`} argument${most === 1 ? '' : 's'}`;
    throw diagnostics.error('SYNTAX', at, `The function ${iri} takes ${wanted}, not ${args.length}.`);
  }
}

/** With `isCondition`, the result is whether the expression holds. It must hold no `exists`. */
export async function compile(
  expression: Expression,
  execution: Setting,
  isCondition: boolean,
): Promise<Compiled> {
  const { warns } = execution.diagnostics;
  const compiler = new Compiler(execution);
  const plain = await compiler.evaluator(expression, warns);
  if (!isCondition) return { evaluate: plain, variables: compiler.variables };
  const evaluate = warns ? compiler.tested(plain, expression) : plain;
  return {
    evaluate: (values, base) => truth(truthOf(evaluate(values, base))),
    variables: compiler.variables,
  };
}
