/** Checks what the calls on the history take. */
import { describeInput, excerpt, printable, QuadratError } from '../errors.ts';
import type { Keep } from '../storage/history/history.ts';
import type { VersionName } from '../storage/history/past.ts';
import type { ValueInput } from '../value/convert.ts';
import { hashValue } from '../value/hash.ts';
import { toHash } from './bytes.ts';

const MAX_TAG_LENGTH = 255;

/** A value, or whatever has its hash, as the results of `putBytes` and `openBytes` do. */
export type Erased = ValueInput | { readonly hash: Uint8Array | string };

const isDate = (input: unknown): input is Date => Object.prototype.toString.call(input) === '[object Date]';

export function checkVersionName(name: VersionName): VersionName {
  if (typeof name === 'string' || (Number.isSafeInteger(name) && (name as number) >= 0)) return name;
  // It is copied, since results are read later.
  if (isDate(name) && !Number.isNaN(Number(name))) return new Date(name);
  const given = isDate(name)
    ? 'an invalid Date'
    : describeInput(name) + (typeof name === 'bigint' ? 'n' : '');
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `A version is a whole number from 0, a tag or a Date, not ${given}.`,
  );
}

/** Taking `snapshot('june')` for the present would give wrong answers in silence. */
export function refuseBareVersion(extras: readonly unknown[]): void {
  const [extra] = extras;
  if (extras.length !== 1 || !(typeof extra === 'number' || typeof extra === 'string' || isDate(extra)))
    return;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    'snapshot takes a version as an option: snapshot({ at: version }).',
  );
}

export function hashesToErase(erase: readonly Erased[]): Uint8Array[] {
  if (!Array.isArray(erase))
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `erase takes an array of values, not ${describeInput(erase)}.`,
    );
  return erase.map((each) =>
    typeof each === 'object' && each?.hash ? Uint8Array.from(toHash(each.hash)) : hashValue(each),
  );
}

export function checkTagName(name: string): string {
  if (typeof name !== 'string' || name === '' || printable(name) !== name) {
    const message = `A tag is a name without control characters, not ${describeInput(name)}.`;
    throw new QuadratError('INVALID_ARGUMENT', message);
  }
  if (name.length <= MAX_TAG_LENGTH) return name;
  throw new QuadratError('LIMIT', `The tag "${excerpt(name)}" has over ${MAX_TAG_LENGTH} characters.`);
}

export function checkKeep(keep: Keep): Keep {
  if (keep === 'none' || keep === 'all') return keep;
  const [[name, amount] = ['', 0], ...others] =
    typeof keep === 'object' && keep !== null ? Object.entries(keep) : [];
  if (others.length === 0 && name === 'versions' && Number.isSafeInteger(amount) && amount >= 1)
    return { versions: amount };
  if (others.length === 0 && name === 'ms' && Number.isFinite(amount) && amount >= 0) return { ms: amount };
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `keep is 'none', 'all', { versions: a whole number from 1 } or { ms: a number from 0 }, not ${name ? `this { ${excerpt(name)} }` : describeInput(keep)}.`,
  );
}
