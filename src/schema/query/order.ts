import { describeInput, excerpt } from '../../errors.ts';
import { string, type Value } from '../../index.ts';
import type { NodeOrder, SortKey, Stretch } from '../../node-access.ts';
import { written } from '../model/codecs.ts';
import { isLabel, type Languages } from '../model/labels.ts';
import { isRecord, misuse } from '../model/misfit.ts';
import { type Model, sharesQuads } from '../model/model.ts';
import { memberOf } from '../model/objects.ts';
import { propertyIn } from './query.ts';
import { testsIn } from './tests.ts';

const UNORDERED = ['embed', 'blob', 'vector'];

function entriesIn(orderBy: unknown): [name: string, direction: unknown][] {
  return [orderBy].flat().flatMap((key) => {
    if (typeof key === 'string') return [[key, 'asc']];
    if (isRecord(key)) return Object.entries(key);
    throw misuse(
      `orderBy takes a field's name, { name: 'desc' } or an array of them, not ${describeInput(key)}.`,
    );
  });
}

function labelChoice(languages: Languages): SortKey['choice'] {
  const choose = (values: readonly Value[]): Value => {
    const [shown] = languages.shown(values);
    return isLabel(shown) ? string(shown.value) : shown;
  };
  return { name: `label:${languages.ranges.join()}`, choose };
}

/** Ties go by id. A key after the id, or a field's second, could decide nothing, and is only checked. */
export function orderOf(model: Model, languages: Languages, orderBy: unknown = []): NodeOrder {
  const keys = new Map<string, SortKey>();
  let byId: boolean | undefined;
  for (const [name, direction] of entriesIn(orderBy)) {
    const place = `${model.name}.${excerpt(name)}`;
    if (direction !== 'asc' && direction !== 'desc')
      throw misuse(`The order of ${place} is 'asc' or 'desc', not ${describeInput(direction)}.`);
    const isDescending = direction === 'desc';
    if (name === 'id') {
      byId ??= isDescending;
      continue;
    }
    const { kind, predicate, isInverse, isMany, cardinality, fallback } = propertyIn(model, name, 'order by');
    if (isMany || UNORDERED.includes(kind))
      throw misuse(`Cannot order by ${place}, which is not one value. Choose a field that is.`);
    const choice = kind === 'text' ? labelChoice(languages) : undefined;
    if (byId === undefined && !keys.has(name))
      keys.set(name, {
        predicate,
        isInverse,
        isDescending,
        isRequired: cardinality === 'one',
        fallback,
        choice,
      });
  }
  return { keys: [...keys.values()], isDescending: byId ?? false };
}

/** For these, what passes `<` or `=` also sorts so. A float may be compared in fewer bits. */
const SPANNED = ['string', 'enum', 'text', 'int', 'bigint', 'decimal', 'time', 'date'];

/** A text above all that start with the prefix, if there is a simple one. */
function textAbove(prefix: string): Value | undefined {
  const last = prefix.charCodeAt(prefix.length - 1);
  return last < 0xd7ff ? string(prefix.slice(0, -1) + String.fromCharCode(last + 1)) : undefined;
}

/** The bounds that a checked `where` plainly puts on the first key of an order. */
export function spanOf(
  model: Model,
  { keys: [key] }: NodeOrder,
  where: unknown,
): Pick<Stretch, 'least' | 'most'> {
  const property = key && model.properties.find((each) => sharesQuads(each, key));
  const condition = property && isRecord(where) ? memberOf(where, property.name) : undefined;
  if (!property || condition === undefined || !SPANNED.includes(property.kind)) return {};
  const { eq, gt, gte, lt, lte, startsWith, ignoreCase } = testsIn(condition);
  if (ignoreCase) return {};
  const [least, most] = [eq ?? gte ?? gt, eq ?? lte ?? lt].map((bound) =>
    bound === undefined ? bound : written(property.codec, bound),
  );
  if (typeof startsWith !== 'string' || least || most) return { least, most };
  return { least: string(startsWith), most: textAbove(startsWith) };
}
