/** Checks what the calls on the history take. */
import { describeInput, excerpt, printable, QuadratError } from '../errors.ts';
import type { Keep } from '../storage/history/history.ts';
import type { VersionName } from '../storage/history/past.ts';

const MAX_TAG_LENGTH = 255;

export function checkVersionName(name: VersionName): VersionName {
  if (typeof name === 'string' || (Number.isSafeInteger(name) && (name as number) >= 0)) return name;
  const isDate = Object.prototype.toString.call(name) === '[object Date]';
  // It is copied, since results are read later.
  if (isDate && !Number.isNaN(Number(name))) return new Date(name);
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `A version is a whole number from 0, a tag or a valid Date, not ${describeInput(name)}.`,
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
    `keep is 'none', 'all', { versions: a whole number from 1 } or { ms: a number from 0 }, not ${describeInput(keep)}.`,
  );
}
