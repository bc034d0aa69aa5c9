/** Random groups and SELECT queries, each with exactly one right answer. */
import { type Context, near, VARIABLES, variable } from './context.ts';
import { anyTerm, GRAPHS, NODES } from './data.ts';
import { condition, expression } from './expressions.ts';
import { reducible, removable, render, type Text } from './text.ts';
import { triplePattern } from './triples.ts';

function values(context: Context): string {
  const { dice, vocabulary } = context;
  const names = dice.some(1, 2, VARIABLES);
  const cell = (name: string): string =>
    dice.chance(30) ? 'UNDEF' : name < '?d' && dice.chance(70) ? dice.pick(NODES) : anyTerm(dice, vocabulary);
  const rows = dice.several(dice.chance(10) ? 0 : 2, 3, () => `(${names.map(cell).join(' ')})`);
  return `VALUES (${names.join(' ')}) { ${rows.join(' ')} }`;
}

function graph(context: Context): Text {
  const { dice, isPortable } = context;
  const name = dice.chance(60) ? dice.pick(['?g', '?g', '?g', '?c']) : dice.pick(GRAPHS);
  // Oxigraph puts the graph's name into each triple pattern instead of running the group on each graph. That
  // is wrong for most other things in the group, as the W3C tests graph-optional and graph-minus show.
  const body =
    isPortable && name.startsWith('?')
      ? ['{', dice.several(1, 2, () => triplePattern(context)), '}']
      : group(context);
  return reducible(['GRAPH', name, body], body);
}

function subquery(context: Context): Text {
  const { text } = select(context);
  // Oxigraph moves a filter into a subquery, where it sees hidden variables, unless a limit is in the way.
  return context.isPortable ? ['{ SELECT * { {', text, '} } LIMIT 1000000000 }'] : ['{', text, '}'];
}

/** One element of a group. `before` is those that precede it, whose variables BIND must leave alone. */
function element(context: Context, before: Text): Text {
  const { dice, depth, isPortable, isInExists } = context;
  const inner = { ...context, depth: depth - 1, isNested: true };
  const nests = depth > 0 ? 1 : 0;
  // The specification does not settle how EXISTS substitutes into MINUS, BIND, VALUES and subqueries.
  const scopes = isPortable && isInExists ? 0 : 1;
  // Oxigraph lets a MINUS within OPTIONAL share the variables of the rows outside.
  const subtracts = isPortable && context.isInOptional ? 0 : scopes;
  const unused = VARIABLES.filter((name) => !render(before).includes(name));
  const wrap = (keyword: Text, body: Text): Text => reducible([keyword, body], body);
  const union = (left: Text, right: Text): Text => reducible([left, 'UNION', right], left, right);
  return dice.weighted<Text>(
    [6, () => triplePattern(context)],
    [4, () => ['FILTER (', condition(context, group), ')']],
    [unused.length > 0 ? 2 * scopes : 0, () => `BIND (${expression(context)} AS ${dice.pick(unused)})`],
    [scopes, () => values(context)],
    [4 * nests, () => wrap('OPTIONAL', group({ ...inner, isInOptional: true }))],
    [2 * nests, () => union(group(inner), group(inner))],
    [2 * nests * subtracts, () => ['MINUS', group(inner)]],
    [nests, () => group(inner)],
    [2 * nests, () => graph(inner)],
    [2 * nests * scopes, () => subquery(inner)],
  );
}

export function group(context: Context, first: readonly Text[] = []): Text {
  const { dice, isStar } = context;
  const elements = [...first];
  if (first.length === 0 && (isStar || dice.chance(80))) {
    const start = triplePattern(context);
    elements.push(isStar ? start : removable(start));
  }
  for (let left = dice.below(context.depth + 2); left > 0; left--)
    elements.push(removable(element(near(context, elements), elements)));
  return ['{', elements, '}'];
}

export interface Select {
  readonly text: Text;
  /** Whether the order of the rows is part of the answer. */
  readonly isOrdered: boolean;
}

/** ORDER BY with enough keys to leave no ties, and perhaps a slice. */
export function ordering({ dice, isPortable }: Context, names: readonly string[], first?: string): string {
  const all = first ? [first, ...names] : names;
  // The specification does not order literals of different types, and lets spellings of one value tie.
  const keys = isPortable
    ? [...all.slice(0, first ? 1 : 0), ...names.flatMap((name) => [`STR(${name})`, `BOUND(${name})`])]
    : [...all, ...all.flatMap((name) => [`STR(${name})`, `DATATYPE(${name})`])];
  const directed = keys.map((key) => `${dice.pick(['ASC', 'DESC'])}(${key})`);
  const limit = dice.chance(80) ? ` LIMIT ${dice.pick([0, 1, 1, 2, 3, 3, 5, 10, 40])}` : '';
  return `ORDER BY ${directed.join(' ')}${limit}${dice.chance(30) ? ` OFFSET ${dice.below(4)}` : ''}`;
}

function aggregate(context: Context): string {
  const { dice } = context;
  const argument = `${dice.pick(['', '', 'DISTINCT '])}${variable(context)}`;
  return dice.weighted(
    [2, () => 'COUNT(*)'],
    // Oxigraph also tells rows apart by the blank nodes and the inner nodes of paths in the pattern.
    [context.isPortable ? 0 : 1, () => 'COUNT(DISTINCT *)'],
    [2, () => `COUNT(${argument})`],
    // Terms of mixed types have no set order, and computed numbers no set spelling.
    [context.isPortable ? 0 : 4, () => `${dice.pick(['SUM', 'MIN', 'MAX'])}(${argument})`],
  );
}

/** Oxigraph loses the one group of a pattern that it can prove empty, so it gets one that it cannot. */
export function aggregated({ isPortable }: Context, where: Text): Text {
  return isPortable ? ['{', where, 'UNION { :absent :p :absent } }'] : where;
}

/** `dataset` is the FROM clauses, which only the outermost query may have. */
export function select(context: Context, dataset: Text = ''): Select {
  const { dice, isStar } = context;
  const where = group(context);
  const start = ['SELECT', dice.chance(30) ? removable('DISTINCT') : ''];
  if (dice.chance(25)) return { text: [start, '*', dataset, where], isOrdered: false };

  const isGrouped = dice.chance(35);
  const chosen = dice.some(isGrouped ? 0 : 1, isGrouped ? 2 : 4, [...VARIABLES, '?g']);
  const plain = [...new Set(isStar && context.depth < 2 ? ['?a', ...chosen] : chosen)];
  const free = [...VARIABLES, '?n'].filter((name) => !render([plain, where]).includes(name));
  const computed = dice.some(isGrouped ? 1 : 0, 1, free.length > 0 ? free : [`?n${context.depth}`]);
  const columns = computed.map(
    (name) => `(${(isGrouped ? aggregate : expression)(near(context, where))} AS ${name})`,
  );
  const groupBy = isGrouped && plain.length > 0 ? ['GROUP BY', plain] : '';
  const having = isGrouped && dice.chance(25) ? removable(`HAVING (${aggregate(context)} > 1)`) : '';
  const isOrdered = dice.chance(40);
  const order = isOrdered ? ordering(context, dice.some(9, 9, [...plain, ...computed])) : '';
  return {
    text: [
      start,
      plain,
      columns,
      dataset,
      isGrouped ? aggregated(context, where) : where,
      groupBy,
      having,
      order,
    ],
    isOrdered,
  };
}
