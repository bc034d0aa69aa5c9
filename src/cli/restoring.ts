/** From the stream of a backup into a new store. */
import { type CallOptions, open, QuadratError, type WriteResult } from '../index.ts';
import { fillStore } from '../store/fill.ts';
import { restoreBackup } from '../transfer/backup-stream.ts';
import { readRecords } from '../transfer/record-stream.ts';
import { ScratchLevel } from '../transfer/scratch-level.ts';

export function restoreInto(
  location: string,
  backup: AsyncIterable<Uint8Array>,
  options: CallOptions,
): Promise<WriteResult> {
  return fillStore(location, async (target) => {
    if ((await target.count()) === 0) return restoreBackup(target, backup, options);
    throw new QuadratError('CONFLICT', `The store at ${location} already has quads. Back up to a new place.`);
  });
}

/** The location is not touched before all the records have arrived. */
export async function restoreHistoryInto(
  location: string,
  records: AsyncGenerator<Uint8Array>,
  options: CallOptions,
): Promise<WriteResult> {
  const level = await ScratchLevel.create();
  try {
    await readRecords(records, level);
    const copy = await open(level, { readOnly: true });
    return await copy.backup(location, { ...options, history: true }).finally(() => copy.close());
  } finally {
    await level.close();
  }
}
