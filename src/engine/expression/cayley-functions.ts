/** What Gizmo's filters, order and paths of predicates need on a store that came from Cayley. */
import { asInCayley } from '../../format/cayley/spelling.ts';
import { standIn } from '../../format/cayley/values.ts';
import { isResource } from '../../value/value.ts';
import type { Library } from './function.ts';

export const CAYLEY_FUNCTIONS: Library = {
  /** The value, then the parts of a `Spelling` as text. */
  'cayley-term': (value, base, labelPrefix, prefixes) =>
    isResource(value)
      ? asInCayley(value, {
          base: String(base.value) || undefined,
          labelPrefix: String(labelPrefix.value),
          prefixes: String(prefixes.value).split(' '),
        })
      : value,
  'cayley-stand-in': (value) => (isResource(value) ? value : standIn(value)),
};
