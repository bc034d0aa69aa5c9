import { excerpt, QuadratError } from '../../errors.ts';
import { isOptional, type Model } from '../model/model.ts';
import { type Fields, isReference } from '../model/objects.ts';
import type { Reference } from '../model/types.ts';

/**
 * Marks the `{id}` of a link whose target is not stored. Its type promises fields that it cannot have,
 * so reading one is an error. They are not enumerable: it still compares, prints and saves as `{id}`.
 */
export function markAbsent(link: Fields, model: Model): void {
  for (const { name } of model.properties.filter((property) => !isOptional(property))) {
    Object.defineProperty(link, name, {
      get(): never {
        const place = `${model.name}.${excerpt(name)} of <${excerpt(String(link.id), 160)}>`;
        const advice = 'Test the link with isLoaded(), or remove it.';
        throw new QuadratError(
          'NOT_FOUND',
          `${place}: A link leads to this id, but nothing is stored there. ${advice}`,
        );
      },
    });
  }
}

/** Whether a link has more than its id. One beyond `depth` has not, nor has one whose target is not stored. */
export function isLoaded(link: Reference): boolean {
  return !isReference(link);
}
