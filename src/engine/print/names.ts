/** The parts of plans as text. */
import { excerpt } from '../../errors.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import type {
  Aggregate,
  Constant,
  Expression,
  GraphScope,
  Operand,
  OrderKey,
  PlanOf,
  Variable,
  Variables,
} from '../plan.ts';
import { listOf, type VariableSet } from '../variable-set.ts';

/** Of a longer list, the rest is only counted. */
const MOST_SHOWN = 12;

export function listed<Item>(items: readonly Item[], print: (item: Item) => string, separator = ' '): string {
  const shown = items.slice(0, MOST_SHOWN).map(print);
  return (items.length > MOST_SHOWN ? [...shown, `… ${items.length - MOST_SHOWN} more`] : shown).join(
    separator,
  );
}

export class Names {
  readonly #variables: Variables;

  constructor(variables: Variables) {
    this.#variables = variables;
  }

  operand(operand: Operand | Constant): string {
    if (typeof operand === 'number') return `?${excerpt(this.#variables.names[operand] ?? `_${operand}`)}`;
    if (operand.kind === 'int' || operand.kind === 'bool') return excerpt(String(operand.value));
    return operand.kind === 'default' ? 'the default graph' : excerpt(formatTerm(operand), 120);
  }

  list(variables: readonly Variable[] | VariableSet): string {
    return listed(typeof variables === 'bigint' ? listOf(variables) : variables, (each) =>
      this.operand(each),
    );
  }

  pattern({ subject, predicate, object, graphs }: PlanOf<'pattern'>): string {
    return [subject, predicate, object].map((part) => this.operand(part)).join(' ') + this.graphs(graphs);
  }

  search({ search, sought, subject, graphs }: PlanOf<'search'>): string {
    const of = search.predicates.map((value) => this.operand({ kind: 'iri', value })).join(' or ');
    const what = search.kind === 'text' ? 'words' : `${search.isExact ? 'exactly ' : ''}the nearest to`;
    const best = search.limit < Infinity ? `, best ${search.limit}` : '';
    const shown = typeof sought !== 'number' && search.kind === 'vectors' ? 'a vector' : this.operand(sought);
    return `${this.operand(subject)} ${of ? `${of} ` : ''}for ${what} ${shown}${this.graphs(graphs)}${best}`;
  }

  graphs({ among, variable }: GraphScope): string {
    if (variable !== undefined) return ` in ${this.operand(variable)}`;
    if (typeof among === 'string') return ` in ${among} graphs`;
    if (among.length === 1 && among[0].kind === 'default') return '';
    return ` in ${listed(among, (graph) => this.operand(graph), ', ') || 'no graph'}`;
  }

  values({ variables, rows }: Pick<PlanOf<'values'>, 'variables' | 'rows'>): string {
    const cells = (row: (typeof rows)[number]): string =>
      listed(row, (cell) => (cell ? this.operand(cell) : 'UNDEF'));
    return `${this.list(variables)} { ${listed(rows, cells, ', ')} }`;
  }

  keys(keys: readonly OrderKey[]): string {
    return listed(
      keys,
      ({ variable, descending }) => this.operand(variable) + (descending ? ' descending' : ''),
      ', ',
    );
  }

  grouping(keys: readonly Variable[], aggregates: readonly Aggregate[]): string {
    const result = ({ name, of, distinctOn, into }: Aggregate): string =>
      `${name}(${distinctOn ? 'distinct ' : ''}${of === undefined ? '*' : this.operand(of)}) as ${this.operand(into)}`;
    const results = aggregates.length > 0 ? `: ${listed(aggregates, result, ', ')}` : '';
    return `${keys.length > 0 ? ` by ${this.list(keys)}` : ''}${results}`;
  }

  expression(expression: Expression): string {
    if (expression.kind === 'exists') return 'exists {…}';
    if (expression.kind !== 'call')
      return this.operand(expression.kind === 'constant' ? expression.value : expression.variable);
    const { name, args } = expression;
    const isInfix = args.length > 1 && !/\w/.test(name);
    const list = listed(args, (argument) => this.expression(argument), isInfix ? ` ${name} ` : ', ');
    return `${isInfix ? '' : excerpt(name)}(${list})`;
  }
}
