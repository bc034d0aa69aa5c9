/** Random solution modifiers and `VALUES`. */
import { applyModifiers, computeValue, grouped } from '../reference/algebra.ts';
import { distinct } from '../reference/lists.ts';
import {
  AGGREGATES,
  type Aggregate,
  type Column,
  call,
  type Expression,
  inScope,
  type OrderKey,
  type Pattern,
  type Select,
  type Values,
  variable,
} from '../reference/syntax.ts';
import { integer, string, type Term } from '../reference/terms.ts';
import {
  COMPARISONS,
  constantFor,
  randomCondition,
  randomValue,
  someVariable,
  variableOfSort,
} from './expressions.ts';
import {
  isVolatile,
  isWritable,
  nameOtherThan,
  needing,
  type Scene,
  steady,
  tryOut,
  VOLATILE_PREFIX,
} from './scene.ts';

type Columns = NonNullable<Select['columns']>;

export function randomValues(scene: Scene, candidates: readonly string[]): Values {
  const { dice } = scene;
  const names = dice.some(
    dice.chance(97) ? 1 : 0,
    3,
    distinct(steady(candidates)).filter((name) => !scene.reserved.includes(name)),
  );
  const rows = dice.several(dice.chance(97) ? 1 : 0, 4, () => {
    const row = dice.pick(scene.rows);
    const termFor = (name: string): Term =>
      isWritable(row[name]) && dice.chance(85) ? row[name] : constantFor(scene, variable(name));
    return Object.fromEntries(names.filter(() => dice.chance(82)).map((name) => [name, termFor(name)]));
  });
  return { kind: 'values', names, rows };
}

/** A variable for `BIND` or `AS` that is not taken: mostly a new one, and sometimes one that is bound further out. */
export function assignable(scene: Scene, taken: readonly string[]): string {
  const forbidden = [...taken, ...scene.reserved];
  const bound = steady(Object.keys(scene.rows[0]));
  const outer = bound.filter((name) => !forbidden.includes(name));
  return outer.length > 0 && scene.dice.chance(25)
    ? scene.dice.pick(outer)
    : nameOtherThan(scene, [...forbidden, ...bound]);
}

function randomAggregate(scene: Scene): Expression {
  const { dice } = scene;
  const of = (name: Aggregate['name'], operand?: Expression): Aggregate => ({
    kind: 'aggregate',
    name,
    // Oxigraph takes the blank nodes of a pattern for variables in `COUNT(DISTINCT *)`.
    isDistinct: dice.chance(operand ? 25 : needing(scene, 'unportable', 25)),
    // Oxigraph does not skip an operand that has no value.
    operand: operand && !scene.features.has('unportable') ? call('COALESCE', operand, integer(0)) : operand,
  });
  const anyOperand = (): Expression => (dice.chance(80) ? someVariable(scene) : randomValue(scene, 1));
  const number = (): Expression =>
    variableOfSort(scene, ['number']) ??
    dice.pick([
      call('STRLEN', call('STR', someVariable(scene))),
      call('IF', randomCondition(scene, 0), integer(1), integer(0)),
    ]);
  const concatenation = (operand: Expression): Aggregate => ({
    ...of('GROUP_CONCAT', operand),
    separator: dice.pick([undefined, '', ', ']),
  });
  const text = (): Expression => call('COALESCE', call('STR', anyOperand()), string(''));
  return dice.weighted<Expression>(
    [5, () => of('COUNT')],
    [4, () => of('COUNT', anyOperand())],
    [4, () => of(dice.pick(['MIN', 'MAX']), anyOperand())],
    [4, () => of(dice.pick(['SUM', 'SUM', 'AVG']), number())],
    [needing(scene, 'unportable', 2), () => of(dice.pick(AGGREGATES), anyOperand())],
    [1, () => of('SAMPLE', someVariable(scene))],
    [needing(scene, 'unportable', 1), () => call('STRLEN', concatenation(anyOperand()))],
    [1, () => call('COALESCE', call('STRLEN', concatenation(text())), integer(0))],
    [1, () => call(dice.pick(['+', '-']), of('COUNT'), of('SUM', number()))],
  );
}

/** An aggregate compared with the value that it has for one of the groups. */
function randomHaving(scene: Scene, keys: readonly Column[]): Expression {
  const aggregate = randomAggregate(scene);
  const value = tryOut(scene, (scope) =>
    computeValue(aggregate, scene.dice.pick(grouped(scene.rows, keys, scope)), scope),
  );
  return isWritable(value)
    ? call(scene.dice.pick(value.kind === 'literal' ? COMPARISONS : ['=', '!=']), aggregate, value)
    : call('!', call('isIRI', aggregate));
}

function groupedSelect(scene: Scene, where: Pattern): Select {
  const { dice } = scene;
  const names = steady(inScope(where));
  const passed = names.filter((name) => scene.passed.includes(name));
  const keys = distinct([
    ...dice.some(0, 1, passed),
    ...dice.some(dice.chance(65) ? 1 : 0, dice.chance(70) ? 1 : 2, names),
  ]);
  const groupBy: Column[] = dice.chance(20) ? [] : keys.map((name) => ({ name }));
  if (dice.chance(15))
    groupBy.push({ name: dice.chance(80) ? scene.uniqueName('k') : undefined, value: randomValue(scene, 1) });
  const columns: Columns[number][] = groupBy.flatMap(({ name }) =>
    name && dice.chance(88) ? [{ name }] : [],
  );
  for (let left = columns.length > 0 ? dice.pick([0, 1, 1, 1, 2, 3]) : 1 + dice.below(2); left > 0; left--)
    columns.push({
      name: assignable(scene, [...names, ...columns.map(({ name }) => name)]),
      value: randomAggregate(scene),
    });
  return {
    kind: 'select',
    where,
    groupBy,
    columns,
    having: dice.several(0, dice.chance(40) ? 1 : 0, () => randomHaving(scene, groupBy)),
  };
}

function plainSelect(scene: Scene, where: Pattern): Select {
  const { dice } = scene;
  if (dice.chance(25)) return { kind: 'select', where };
  const all = inScope(where);
  const kept = all.filter((name) =>
    dice.chance(isVolatile(name) ? 100 : scene.passed.includes(name) ? 80 : 60),
  );
  const unbound =
    kept.length === 0 || dice.chance(4) ? [dice.pick([...steady(all), nameOtherThan(scene, all)])] : [];
  const columns: Columns[number][] = distinct([...kept, ...unbound]).map((name) => ({ name }));
  while (dice.chance(22)) {
    const names = columns.map(({ name }) => name);
    const value = dice.chance(80)
      ? randomValue({ ...scene, visible: [...scene.visible, ...names] }, dice.below(3))
      : randomCondition(scene, 1);
    columns.push({ name: assignable(scene, [...all, ...names]), value });
  }
  if (scene.volatiles.length > 0 && dice.chance(40))
    columns.push({ name: scene.uniqueName(VOLATILE_PREFIX), value: call(dice.pick(scene.volatiles)) });
  return { kind: 'select', where, columns };
}

/** With `isTotal`, the keys end with all the columns, so that a slice is determined. */
function randomOrder(scene: Scene, select: Select, isTotal: boolean): OrderKey[] {
  const { dice } = scene;
  const columns = steady(inScope(select)).map(variable);
  const key = (): Expression => {
    if (columns.length > 0 && dice.chance(65)) return dice.pick(columns);
    return select.groupBy ? randomAggregate(scene) : randomValue(scene, dice.below(2));
  };
  const keys = [
    ...dice.several(isTotal ? 0 : 1, 2, key),
    ...(isTotal ? dice.some(columns.length, columns.length, columns) : []),
  ];
  return keys.map((value) => ({ value, isDescending: dice.chance(40) }));
}

/** Adds an order and a slice, or not. `showsWhichRows` is false where any slice of the right size will do. */
export function sliced(scene: Scene, select: Select, showsWhichRows: boolean): Select {
  const { dice } = scene;
  if (!dice.chance(showsWhichRows ? 35 : 30))
    return dice.chance(showsWhichRows ? 5 : 30)
      ? { ...select, orderBy: randomOrder(scene, select, false) }
      : select;
  const count = tryOut(scene, (scope) => applyModifiers(scene.rows, select, scope).length) ?? 1;
  const offset = dice.chance(count > 1 ? 40 : 8) ? dice.below(Math.min(count, 3) + 1) : undefined;
  const limit =
    offset !== undefined && dice.chance(35)
      ? undefined
      : dice.pick([1, 1, 1, 1, 2, 2, 3, 5, 10, dice.below(4)]);
  const orderBy =
    showsWhichRows || dice.chance(60) ? randomOrder(scene, select, showsWhichRows || dice.chance(40)) : [];
  return { ...select, orderBy, offset, limit };
}

/** A `SELECT` around a pattern, given the scene at the end of that pattern. */
export function randomSelect(scene: Scene, where: Pattern, showsWhichRows: boolean): Select {
  const { dice } = scene;
  const hasVolatile = inScope(where).some(isVolatile);
  let select = dice.chance(hasVolatile ? 3 : 32) ? groupedSelect(scene, where) : plainSelect(scene, where);
  if (dice.chance(22)) select = { ...select, isDistinct: true };
  if (dice.chance(needing(scene, 'correlation', 6) || (scene.passed.length > 0 ? 0 : 6))) {
    const names =
      select.groupBy?.flatMap(({ name, value }) => (name && !value ? [name] : [])) ?? inScope(where);
    select = { ...select, values: randomValues(scene, names) };
  }
  return sliced(scene, select, showsWhichRows);
}
