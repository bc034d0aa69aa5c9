import { datumOf, isNumeric, toNumber } from '../../value/datum.ts';
import type { Value } from '../../value/value.ts';
import { areEqual } from './logic.ts';

/** The same for equal values, if the value is a text, an IRI or a number. Floats compare with 24 bits. */
function keyOf(value: Value): string | number | undefined {
  if (value.kind === 'iri' || value.kind === 'string' || value.kind === 'lang') return value.value;
  if (value.kind === 'int') return Math.fround(Number(value.value));
  const datum = datumOf(value);
  return isNumeric(datum) ? Math.fround(toNumber(datum)) : undefined;
}

/** The list of an `IN`, in which a value is compared with few of the members. */
export class ValueSet {
  readonly #byKey = new Map<string | number, Value[]>();
  /** The members that have no key, and one of each kind of the others, as all those fail on the same values. */
  readonly #compared: Value[] = [];
  readonly #kinds = new Set<Value['kind']>();

  add(value: Value): void {
    const key = keyOf(value);
    if (key === undefined || !this.#kinds.has(value.kind)) this.#compared.push(value);
    if (key === undefined) return;
    this.#kinds.add(value.kind);
    if (!this.#byKey.get(key)?.push(value)) this.#byKey.set(key, [value]);
  }

  /** `undefined` if no member equals the value, and some cannot be compared with it. */
  hasEqual(value: Value): boolean | undefined {
    const key = keyOf(value);
    if (key !== undefined && this.#byKey.get(key)?.some((member) => areEqual(value, member))) return true;
    if (key !== undefined && this.#compared.length === this.#kinds.size) return false;
    let hasFailed = false;
    for (const member of this.#compared) {
      const isEqual = areEqual(value, member);
      if (isEqual) return true;
      hasFailed ||= isEqual === undefined;
    }
    return hasFailed ? undefined : false;
  }
}
