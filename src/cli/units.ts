import type { Keep } from '../index.ts';
import { formatKeep } from '../server/common/versions.ts';

const SIZE_UNITS = ['kB', 'MB', 'GB', 'TB'];

/** A count with commas, such as `471,705`, whatever the locale. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** A count and its noun, such as `1 quad` or `1,024 bytes`. */
export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A rounded size, such as `48.2 MB`. */
export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(bytes) / 3), SIZE_UNITS.length);
  return power < 1
    ? countOf(bytes, 'byte')
    : `${(bytes / 1000 ** power).toFixed(1)} ${SIZE_UNITS[power - 1]}`;
}

/** A rounded time, such as `0.4 ms`, `12 ms` or `3.2 s`. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds >= 999.5) return `${(milliseconds / 1000).toFixed(1)} s`;
  return `${milliseconds.toFixed(milliseconds < 9.95 ? 1 : 0)} ms`;
}

/** What a history keeps, such as `all`, `100 versions` or `30d`. */
export function describeKeep(keep: Keep): string {
  return typeof keep === 'object' && 'versions' in keep
    ? countOf(keep.versions, 'version')
    : formatKeep(keep);
}
