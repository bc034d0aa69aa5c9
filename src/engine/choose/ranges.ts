/** Where the numbers and dates that can pass some conditions lie in their ordered index. */
import { literalOf } from '../../value/literal.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import { alternativesOf } from '../alternatives.ts';
import type { Expression, Plan, PlanOf } from '../plan.ts';
import type { Bound, FoundRanges } from '../source/quad-source.ts';
import type { Chooser } from './line.ts';

/** For each comparison, the side of the constant on which the variable lies: written first, and written last. */
const SIDES = new Map<string, readonly Bound['side'][]>([
  ['<', ['<', '>']],
  ['<=', ['<', '>']],
  ['>', ['>', '<']],
  ['>=', ['>', '<']],
  ['=', ['=', '=']],
]);

/** The bounds that the conditions put on whatever `isSubject`. */
function boundsWhere(isSubject: (side: Expression) => boolean, conditions: readonly Expression[]): Bound[] {
  return conditions.flatMap((condition) => {
    const sides = condition.kind === 'call' && SIDES.get(condition.name);
    if (!sides) return [];
    const place = condition.args.findIndex(isSubject);
    const limit = condition.args[1 - place];
    return limit?.kind === 'constant' ? [{ side: sides[place], value: limit.value }] : [];
  });
}

export function boundsOn({ object }: PlanOf<'pattern'>, conditions: readonly Expression[]): Bound[] {
  return boundsWhere((side) => side.kind === 'variable' && side.variable === object, conditions);
}

/** Bounds on the year of a pattern's object, as bounds on dates and on dateTimes. They leave a day for zones. */
function boundsByYear(
  { substitutes }: Chooser,
  { object }: PlanOf<'pattern'>,
  conditions: readonly Expression[],
): Bound[][] {
  const isYear = (side: Expression): boolean =>
    side.kind === 'call' &&
    side.name === 'year' &&
    side.args[0].kind === 'variable' &&
    side.args[0].variable === object;
  const days = boundsWhere(isYear, conditions).flatMap(({ side, value }) => {
    const year = substitutes.get(value) ?? value;
    if (year.kind !== 'int' || year.value <= 1000n || year.value >= 9999n) return [];
    const ends = [
      ['>', `${year.value - 1n}-12-30`],
      ['<', `${year.value + 1n}-01-03`],
    ] as const;
    return ends.filter(([own]) => side === own || side === '=');
  });
  return [
    days.map(([side, day]) => ({ side, value: literalOf(day, DATATYPE.date) })),
    days.map(([side, day]) => ({ side, value: literalOf(`${day}T00:00:00Z`, DATATYPE.dateTime) })),
  ];
}

export async function rangesOfObjects(
  { counts, idOf, substitutes, warns }: Chooser,
  { predicate }: PlanOf<'pattern'>,
  choices: readonly (readonly Bound[])[],
): Promise<FoundRanges | undefined> {
  const current = choices.map((bounds) =>
    bounds.map(({ side, value }) => ({ side, value: substitutes.get(value) ?? value })),
  );
  const found =
    typeof predicate === 'number' ? undefined : await counts.objectRanges(idOf(predicate), current);
  return warns && found?.isMixed ? undefined : found;
}

/** Above this share of a predicate's objects, scanning them all is quicker than probing for each. */
const NARROW_SHARE = 0.4;

/** Where the ordered index has the objects of a pattern that can pass the conditions, if they are few. */
export async function narrowObjects(
  chooser: Chooser,
  plan: Plan,
  conditions: readonly Expression[],
): Promise<FoundRanges | undefined> {
  if (plan.kind !== 'pattern' || typeof plan.subject !== 'number') return undefined;
  const bounds = boundsOn(plan, conditions);
  const named = conditions.map(alternativesOf).find((each) => each?.variable === plan.object)?.alternatives;
  const choices =
    named?.map(({ value }): Bound[] => [{ side: '=', value }]) ??
    (bounds.length > 0 ? [bounds] : boundsByYear(chooser, plan, conditions));
  const found = choices[0]?.length > 0 ? await rangesOfObjects(chooser, plan, choices) : undefined;
  return found && found.share <= NARROW_SHARE ? found : undefined;
}
