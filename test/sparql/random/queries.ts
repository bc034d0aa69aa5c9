/** Whole random queries. */
import { type Context, VARIABLES } from './context.ts';
import { GRAPHS } from './data.ts';
import { range } from './expressions.ts';
import { aggregated, group, ordering, type Select, select } from './patterns.ts';
import { removable, type Text } from './text.ts';

function dataset({ dice, isPortable }: Context): Text {
  if (dice.chance(85)) return '';
  const graphs = [...GRAPHS, ':absent'];
  return [
    // Oxigraph does not merge the graphs of FROM: a triple that is in two of them matches twice.
    ...dice.some(0, isPortable ? 1 : 2, graphs).map((graph) => removable(`FROM ${graph}`)),
    ...dice.some(0, 2, graphs).map((graph) => removable(`FROM NAMED ${graph}`)),
  ];
}

/** A group in which `?v` is a number or a date, often within bounds: what the ordered index serves. */
function measured(context: Context, predicate: string): Text {
  const { dice, vocabulary } = context;
  const limits = predicate === ':date' ? vocabulary.dates : vocabulary.numbers;
  const pattern = `?a ${predicate} ?v .`;
  return group({ ...context, depth: dice.below(2) }, [
    dice.chance(20) ? `GRAPH ${dice.pick(['?g', ...GRAPHS])} { ${pattern} }` : pattern,
    ...dice.several(0, 2, () => removable(`FILTER (${range(context, '?v', limits)})`)),
  ]);
}

function ranking(context: Context): Select {
  const { dice, isPortable } = context;
  const where = measured(context, dice.pick([':number', ':number', ':date', isPortable ? ':date' : ':any']));
  const names = dice.some(1, 2, ['?a', ...VARIABLES.slice(1, 3)]);
  const isOrdered = dice.chance(75);
  const order = isOrdered ? ordering(context, names, '?v') : '';
  return {
    text: ['SELECT', dice.pick(['', '', 'DISTINCT']), '?v', names, dataset(context), where, order],
    isOrdered,
  };
}

function statistics(context: Context): Select {
  const { dice } = context;
  const keys = dice.some(0, 1, VARIABLES);
  const calls = ['SUM(?v)', 'SUM(DISTINCT ?v)', 'MIN(?v)', 'MAX(?v)', 'FLOOR(AVG(?v))', 'COUNT(?v)'];
  const columns = dice
    .some(1, 3, [...calls, 'STRLEN(GROUP_CONCAT(STR(?v)))'])
    .map((call, at) => `(${call} AS ?total${at})`);
  const groupBy = keys.map((key) => `GROUP BY ${key}`);
  return {
    text: [
      'SELECT',
      keys,
      columns,
      dataset(context),
      aggregated(context, measured(context, ':number')),
      groupBy,
    ],
    isOrdered: false,
  };
}

export function randomQuery(context: Context): Select {
  return context.dice.weighted(
    [8, () => select(context, dataset(context))],
    [context.isStar ? 10 : 2, () => ranking(context)],
    [1, () => statistics(context)],
  );
}
