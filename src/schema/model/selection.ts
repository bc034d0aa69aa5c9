/** A `select` is the same entity with fewer properties, so whatever loads one loads the other. */
import { describeInput } from '../../errors.ts';
import { isRecord, misuse } from './misfit.ts';
import type { Model, Property } from './model.ts';
import { type Fields, memberOf } from './objects.ts';
import { formatPlace, type Place } from './place.ts';

const MAX_NESTING = 32;
const REMEMBERED = 256;

const selections = new WeakMap<Model, Map<string, Model>>();

/** Checks a selection from any of some entities, and gives a text that only equal ones have. */
function outlineOf(
  root: string,
  models: readonly Model[],
  select: unknown,
  parent: Place,
  nesting: number,
): string {
  const refuse = (place: Place, problem: string): never => {
    throw misuse(`The selection of ${formatPlace(root, place)}: ${problem}`);
  };
  if (!isRecord(select))
    return refuse(parent, `Expected an object such as { name: true }, but found ${describeInput(select)}.`);
  if (nesting > MAX_NESTING) refuse(parent, `Selections nest at most ${MAX_NESTING} deep.`);
  let outline = '';
  for (const [key, wanted] of Object.entries(select)) {
    const place = { parent, key };
    const properties = models.flatMap((model) => model.property(key) ?? []);
    if (properties.length === 0 && key !== 'id') refuse(place, models[0].unknownField());
    if (wanted === false || wanted === undefined) continue;
    const targets = properties.flatMap((property) => property.targets);
    if (wanted !== true && targets.length === 0)
      refuse(place, `Expected true or false, but found ${describeInput(wanted)}.`);
    outline += `${key.length} ${key}${wanted === true ? ',' : `{${outlineOf(root, targets, wanted, place, nesting + 1)}}`}`;
  }
  return outline;
}

function narrowed(model: Model, select: Readonly<Fields>): Model {
  const properties = model.properties.flatMap((property): Property[] => {
    const wanted = memberOf(select, property.name);
    if (!isRecord(wanted)) return wanted ? [property] : [];
    const targets = property.targets.map((target) => narrowed(target, wanted));
    return [{ ...property, targets, target: targets[0] }];
  });
  return model.narrowedTo(properties);
}

/** The model itself if there is no `select`. */
export function selectionOf(model: Model, select: unknown): Model {
  if (select === undefined) return model;
  const outline = outlineOf(model.name, [model], select, undefined, 0);
  const known = selections.get(model) ?? new Map<string, Model>();
  const selection = known.get(outline) ?? narrowed(model, select as Fields);
  if (known.size === REMEMBERED) known.clear();
  selections.set(model, known.set(outline, selection));
  return selection;
}
