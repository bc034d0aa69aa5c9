/** Random expressions and conditions. */
import { type Context, variable } from './context.ts';
import { anyTerm } from './data.ts';
import { reducible, type Text } from './text.ts';

/** A bound on a number or a date, written either way round. */
export function range({ dice, vocabulary }: Context, name: string, limits = vocabulary.numbers): string {
  const parts = [name, dice.pick(['<', '<=', '>', '>=', '=']), dice.pick(limits)];
  return (dice.chance(25) ? parts.reverse() : parts).join(' ');
}

export function expression(context: Context): string {
  const { dice, vocabulary } = context;
  const name = (): string => variable(context);
  const term = (): string => anyTerm(dice, vocabulary);
  return dice.weighted(
    [3, name],
    [2, term],
    [3, () => `${name()} ${dice.pick(['+', '-'])} ${dice.pick(['1', '2'])}`],
    [2, () => `COALESCE(${name()}, ${dice.pick([name, term])()})`],
    [2, () => `IF(${test(context)}, ${name()}, ${term()})`],
    [1, () => `DATATYPE(${name()})`],
    [context.isPortable ? 0 : 2, () => dice.pick([`STR(${name()})`, `${name()} * 2`, test(context)])],
  );
}

function test(context: Context): string {
  const { dice, vocabulary, isPortable } = context;
  const name = variable(context);
  const term = (): string => anyTerm(dice, vocabulary);
  const operand = (): string => (dice.chance(50) ? variable(context) : term());
  // Oxigraph holds any term to be `>=` itself, where IRIs have no order. Adding 0 keeps to numbers.
  const ordered = isPortable ? `${name} + 0` : name;
  // Oxigraph makes an error of an unbound variable before an empty list, which is never evaluated.
  const list = (): string => dice.several(isPortable ? 1 : 0, 3, term).join(', ');
  return dice.weighted(
    [4, () => range(context, name)],
    [1, () => range(context, name, vocabulary.dates)],
    [1, () => `${ordered} ${dice.pick(['<', '>='])} ${variable(context)}`],
    [5, () => `${name} ${dice.pick(['=', '=', '!='])} ${operand()}`],
    [2, () => `sameTerm(${name}, ${operand()})`],
    [2, () => `${name} ${dice.pick(['IN', 'NOT IN'])} (${list()})`],
    [5, () => `${dice.pick(['', '!'])}BOUND(${name})`],
    [3, () => `${dice.pick(['isIRI', 'isBlank', 'isLiteral', 'isNumeric'])}(${name})`],
    [1, () => dice.pick([`LANG(${name}) = "en"`, `STRSTARTS(${name}, "a")`])],
  );
}

/** `group` makes the pattern of an EXISTS. */
export function condition(context: Context, group: (context: Context) => Text, levels = 2): Text {
  const { dice, depth } = context;
  const inner = (): Text => condition(context, group, levels - 1);
  const connect = (left: Text, right: Text): Text =>
    reducible(['(', left, dice.pick(['&&', '||', '||']), right, ')'], left, right);
  const exists = (): Text => [
    dice.pick(['EXISTS', 'NOT EXISTS']),
    group({ ...context, depth: depth - 1, isInExists: true }),
  ];
  return dice.weighted<Text>(
    [6, () => test(context)],
    [levels > 0 ? 3 : 0, () => connect(inner(), inner())],
    [levels > 0 ? 1 : 0, () => ['!(', inner(), ')']],
    // In a nested group, Oxigraph lets EXISTS see variables that only the groups around it bind.
    [depth > 0 && !(context.isPortable && context.isNested) ? 3 : 0, exists],
  );
}
