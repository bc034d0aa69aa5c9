/** The file that marks a folder as a store, and witnesses its last checkpoint or recovery. */
import CRC32 from 'crc-32';
import { QuadratError } from '../errors.ts';
import { requireNodeModule } from '../platform.ts';
import { FORMAT_VERSION } from './backend.ts';

export const MARKER_NAME = 'QUADRAT';
export const MARKER_DRAFT = 'QUADRAT.tmp';

/** An empty file, as in a store that is being created, has no field. */
export interface Marker {
  readonly format?: number | undefined;
  readonly version?: number | undefined;
  /** Damage that was seen once and would leave no trace for the next opening. */
  readonly damage?: string | undefined;
}

export function markerPath(folder: string): string {
  return requireNodeModule('node:path').join(folder, MARKER_NAME);
}

export function newerFormat(location: string, format: number): QuadratError {
  return new QuadratError(
    'UNSUPPORTED',
    `The store at ${location} has format ${format}, and this release of Quadrat reads up to format ${FORMAT_VERSION}. Upgrade Quadrat.`,
  );
}

function parseJson(text: string): Record<string, unknown> | null {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

const checksumOf = (fields: object): number => CRC32.str(JSON.stringify(fields)) >>> 0;

export async function readMarker(folder: string): Promise<Marker> {
  const text = await requireNodeModule('node:fs/promises').readFile(markerPath(folder), 'utf8');
  if (text.trim() === '') return {};
  const { checksum, ...fields } = parseJson(text) ?? {};
  const { format, version, damage } = fields;
  // Without this, a flipped bit could pass for a newer format.
  const isIntact = checksum === undefined || checksum === checksumOf(fields);
  if (isIntact && typeof format === 'number' && format > FORMAT_VERSION) throw newerFormat(folder, format);
  if (!isIntact || !Number.isInteger(format) || (format as number) < 1 || !Number.isSafeInteger(version)) {
    const advice = 'If this folder is a store, empty that file and open it again.';
    throw new QuadratError('CORRUPT', `The marker file ${markerPath(folder)} is damaged. ${advice}`);
  }
  return {
    format: format as number,
    version: version as number,
    damage: typeof damage === 'string' ? damage : undefined,
  };
}

/** Replaces the marker whole. Only the holder of LevelDB's lock may call this. */
export async function writeMarker(folder: string, marker: Marker): Promise<void> {
  const fs = requireNodeModule('node:fs/promises');
  const draft = requireNodeModule('node:path').join(folder, MARKER_DRAFT);
  const fields = { format: marker.format ?? FORMAT_VERSION, version: marker.version, damage: marker.damage };
  await fs.writeFile(draft, `${JSON.stringify({ ...fields, checksum: checksumOf(fields) })}\n`, {
    flush: true,
  });
  await fs.rename(draft, markerPath(folder));
}
