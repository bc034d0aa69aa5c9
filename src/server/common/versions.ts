/** Versions, and how many of them to keep, as people write them. */
import { excerpt, QuadratError } from '../../errors.ts';
import type { CallOptions, Keep, Snapshot, Store, VersionName } from '../../index.ts';

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** The largest first. */
const UNITS = Object.entries({ d: 86_400_000, h: 3_600_000, min: 60_000, s: 1000, ms: 1 });
const MILLISECONDS = new Map([...UNITS, ['m', 60_000], ['w', 7 * 86_400_000]]);

/** Without an offset it is UTC, so that it means the same to a command and to a server. */
function timeOf(text: string): Date | undefined {
  const [, day, clock = '00:00', offset = 'Z'] = ISO_TIME.exec(text) ?? [];
  const time = new Date(`${day}T${clock}${offset}`);
  // A Date would take the 30th of February for a day in March.
  return !Number.isNaN(time.getTime()) && new Date(day).toISOString().startsWith(day) ? time : undefined;
}

/** The tag of that name if there is one; or else a whole number; or else an ISO date, with or without a time. */
export async function versionNamed(store: Store, text: string, options?: CallOptions): Promise<VersionName> {
  if (Object.hasOwn(await store.tags(options), text)) return text;
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  const time = timeOf(text);
  if (time) return time;
  const advice = "Give a tag, a version's number, or a time such as 2026-06-30 or 2026-06-30T12:00Z.";
  const hint = timeOf(text.replace(/ (?=\d\d:\d\d$)/, '+')) ? ' In a URL, write + as %2B.' : '';
  throw new QuadratError('NOT_FOUND', `There is no tag "${excerpt(text)}". ${advice}${hint}`);
}

/** The version that a text names, or without one the present. */
export async function snapshotAt(
  store: Store,
  text: string | undefined,
  options: CallOptions,
): Promise<Snapshot> {
  const at = text === undefined ? undefined : await versionNamed(store, text, options);
  return store.snapshot({ ...options, at });
}

export function parseKeep(text: string): Keep {
  if (text === 'all' || text === 'none') return text;
  const [, number, unit] = /^(\d+(?:\.\d+)?)([a-z]*)$/.exec(text) ?? [];
  const amount = unit ? Math.ceil(Number(number) * (MILLISECONDS.get(unit) ?? 0)) : Number(number);
  if (Number.isSafeInteger(amount) && amount > 0) return unit ? { ms: amount } : { versions: amount };
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `Keep all, none, a number of versions from 1, or a time such as 12h or 30d, not "${excerpt(text)}".`,
  );
}

/** As `parseKeep` reads it. */
export function formatKeep(keep: Keep): string {
  if (typeof keep === 'string') return keep;
  if ('versions' in keep) return String(keep.versions);
  const [unit, length] = UNITS.find(([, length]) => keep.ms % length === 0) ?? ['ms', 1];
  return `${keep.ms / length}${unit}`;
}
