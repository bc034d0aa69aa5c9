/** Turns an expression into nested closures. No text is ever evaluated. */
import { excerpt, QuadratError } from '../../errors.ts';
import type { Value } from '../../value/value.ts';
import type { Execution } from '../execution.ts';
import type { Expression, Variable } from '../plan.ts';
import { type Library, type Result, truth } from './function.ts';
import { functionNamed } from './library.ts';
import { areEqual, truthOf } from './logic.ts';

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

/** The forms that do not simply fail when an argument does. */
const FORMS = new Map<string, (args: readonly Evaluate[], execution: Execution) => Evaluate>([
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
function strictCall(implementation: Library[string], args: readonly Evaluate[]): Evaluate {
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

/** The expression must hold no `exists`. */
export async function compile(root: Expression, execution: Execution): Promise<Compiled> {
  const variables: Variable[] = [];

  async function evaluatorOf(expression: Expression): Promise<Evaluate> {
    if (expression.kind === 'constant') return () => expression.value;
    if (expression.kind === 'variable') {
      if (!variables.includes(expression.variable)) variables.push(expression.variable);
      const place = variables.indexOf(expression.variable);
      return (values, base) => values[base + place];
    }
    const { name, args } = expression as Extract<Expression, { kind: 'call' }>;
    const evaluators: Evaluate[] = [];
    for (const argument of args) evaluators.push(await evaluatorOf(argument));
    const form = FORMS.get(name);
    if (form) return form(evaluators, execution);
    // The grammar counts the arguments of built-in functions, but not those of a function with an IRI.
    if (args.length === 0 && name.includes(':')) {
      throw new QuadratError('SYNTAX', `The function <${excerpt(name, 200)}> needs an argument.`);
    }
    return strictCall(await functionNamed(name), evaluators);
  }

  return { evaluate: await evaluatorOf(root), variables };
}
