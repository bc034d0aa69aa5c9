/** Plans as text, for `explain`. */
import { excerpt } from '../../errors.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import type { Constant, Expression, GraphScope, Operand, PlanOf, Variable, Variables } from '../plan.ts';
import type { Pipeline } from './pipeline.ts';

export class Describer {
  readonly #variables: Variables;

  constructor(variables: Variables) {
    this.#variables = variables;
  }

  operand(operand: Operand | Constant): string {
    if (typeof operand === 'number') return `?${excerpt(this.#variables.names[operand] ?? `_${operand}`)}`;
    if (operand.kind === 'int' || operand.kind === 'bool') return excerpt(String(operand.value));
    return operand.kind === 'default' ? 'the default graph' : excerpt(formatTerm(operand), 120);
  }

  list(variables: Iterable<Variable>): string {
    return [...variables].map((variable) => this.operand(variable)).join(' ');
  }

  pattern({ subject, predicate, object, graphs }: PlanOf<'pattern'>): string {
    return [subject, predicate, object].map((part) => this.operand(part)).join(' ') + this.#graphs(graphs);
  }

  expression(expression: Expression): string {
    if (expression.kind === 'exists') return 'exists {…}';
    if (expression.kind !== 'call')
      return this.operand(expression.kind === 'constant' ? expression.value : expression.variable);
    const args = expression.args.map((argument) => this.expression(argument));
    const isInfix = args.length > 1 && !/\w/.test(expression.name);
    return isInfix
      ? `(${args.join(` ${expression.name} `)})`
      : `${excerpt(expression.name)}(${args.join(', ')})`;
  }

  #graphs({ among, variable }: GraphScope): string {
    if (variable !== undefined) return ` in ${this.operand(variable)}`;
    if (typeof among === 'string') return ` in ${among} graphs`;
    if (among.length === 1 && among[0].kind === 'default') return '';
    return ` in ${among.map((graph) => this.operand(graph)).join(', ') || 'no graph'}`;
  }
}

const count = (rows: number): string =>
  rows < 1e15 ? Math.ceil(rows).toLocaleString('en') : rows.toExponential(0);

/** A line for each step, in the order in which rows flow. A nested plan is indented below its step. */
export function describePipeline({ steps }: Pipeline, isMeasured: boolean, indent = ''): string[] {
  return steps.flatMap((step, at) => {
    const ownTime = Math.max(step.milliseconds - (steps[at - 1]?.milliseconds ?? 0), 0);
    const actual = isMeasured ? `, actual ${count(step.rows)} in ${ownTime.toFixed(2)} ms` : '';
    const below = step.branches.flatMap((branch) => {
      const [first = 'one empty row', ...rest] = describePipeline(branch, isMeasured);
      return [`${indent}  - ${first}`, ...rest.map((line) => `${indent}    ${line}`)];
    });
    return [`${indent}${step.describe()}  [rows: estimated ${count(step.expectedRows)}${actual}]`, ...below];
  });
}
