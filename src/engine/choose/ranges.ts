/** Where the numbers and dates that can pass some conditions lie in their ordered index. */
import type { Expression, PlanOf } from '../plan.ts';
import type { Bound, FoundRange } from '../source/quad-source.ts';
import type { Chooser } from './line.ts';

/** For each comparison, the side of the constant on which the variable lies: written first, and written last. */
const SIDES = new Map<string, readonly Bound['side'][]>([
  ['<', ['<', '>']],
  ['<=', ['<', '>']],
  ['>', ['>', '<']],
  ['>=', ['>', '<']],
  ['=', ['=', '=']],
]);

/** The bounds that the conditions put on a pattern's object. */
export function boundsOn({ object }: PlanOf<'pattern'>, conditions: readonly Expression[]): Bound[] {
  return conditions.flatMap((condition) => {
    const sides = condition.kind === 'call' && SIDES.get(condition.name);
    if (!sides) return [];
    const place = condition.args.findIndex((side) => side.kind === 'variable' && side.variable === object);
    const limit = condition.args[1 - place];
    return limit?.kind === 'constant' ? [{ side: sides[place], value: limit.value }] : [];
  });
}

export async function rangeOfObjects(
  { counts, idOf, warns }: Chooser,
  { predicate }: PlanOf<'pattern'>,
  bounds: readonly Bound[],
): Promise<FoundRange | undefined> {
  const range = typeof predicate === 'number' ? undefined : await counts.objectRange(idOf(predicate), bounds);
  return warns && range?.isMixed ? undefined : range;
}
