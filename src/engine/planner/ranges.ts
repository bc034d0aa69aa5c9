/** Finds the stretch of the index of numbers and dates that holds all the objects a query can want. */
import { markerOf, UNINDEXED } from '../../storage/indexes/order-index.ts';
import { FAMILY, type Family, magnitudeOf, writeOrderKey } from '../../storage/indexes/order-key.ts';
import type { State } from '../../storage/state.ts';
import { countPrefix, type Range, rangeOf } from '../../storage/tree/cursor.ts';
import type { Expression, Variable } from '../plan.ts';

interface Bounds {
  readonly family: Family;
  readonly low: number;
  readonly high: number;
}

const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '=': '=' };

const LARGEST_FLOAT = 3.4e38;

/** A comparison with an `xsd:float` rounds the other number to 24 bits, so numbers this near may pass too. */
function widened(amount: number, direction: 1 | -1): number {
  if (Math.abs(amount) >= LARGEST_FLOAT)
    return amount * direction > 0 ? direction * Infinity : -direction * LARGEST_FLOAT;
  return amount + direction * (Math.abs(amount) * 2 ** -22 + 2 ** -149);
}

function boundsFrom(condition: Expression, variable: Variable): Bounds | undefined {
  if (condition.kind !== 'call' || !Object.hasOwn(MIRRORED, condition.name)) return undefined;
  const isMirrored = condition.args[0].kind === 'constant';
  const [subject, limit] = isMirrored ? condition.args.toReversed() : condition.args;
  if (subject.kind !== 'variable' || subject.variable !== variable || limit.kind !== 'constant')
    return undefined;
  const magnitude = magnitudeOf(limit.value);
  if (!magnitude) return undefined;
  const { family, amount } = magnitude;
  const [low, high] = family === FAMILY.number ? [widened(amount, -1), widened(amount, 1)] : [amount, amount];
  const operator = (isMirrored ? MIRRORED[condition.name] : condition.name)[0];
  return { family, low: operator === '<' ? -Infinity : low, high: operator === '>' ? Infinity : high };
}

/** Bounds that every value of the variable that passes all the conditions lies within. */
export function boundsOn(variable: Variable, conditions: readonly Expression[]): Bounds | undefined {
  const all = conditions
    .map((condition) => boundsFrom(condition, variable))
    .filter((bounds) => bounds !== undefined);
  if (all.length === 0) return undefined;
  const same = all.filter(({ family }) => family === all[0].family);
  return {
    ...all[0],
    low: Math.max(...same.map(({ low }) => low)),
    high: Math.min(...same.map(({ high }) => high)),
  };
}

/** A predicate's objects within the bounds, and the share of all its objects that they are. */
export interface ObjectRange extends Range {
  readonly share: number;
}

/** `undefined` if the predicate may have such objects that are not in the index. */
export async function objectRange(
  state: State,
  predicate: number,
  bounds: Bounds | undefined,
): Promise<ObjectRange | undefined> {
  // An object with no order passes no bound, so it matters only where there is none.
  const marker = markerOf(predicate, UNINDEXED.tooLong);
  if ((await countPrefix(state.order, bounds ? marker : marker.subarray(0, 2))) > 0) return undefined;
  const all = await rangeOf(state.order, Uint32Array.of(predicate));
  if (!bounds) return { ...all, share: 1 };
  const [low, high] = [bounds.low, bounds.high].map((amount) => {
    const key = Uint32Array.of(predicate, 0, 0);
    writeOrderKey({ family: bounds.family, amount }, key, 1);
    return key;
  });
  const { start, end } = await rangeOf(state.order, low, high);
  return { start, end, share: (end - start) / Math.max(all.end - all.start, 1) };
}
