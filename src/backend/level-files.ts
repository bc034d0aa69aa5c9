/** Finds the damage to its files that LevelDB would take for a crash. */
import CRC32C from 'crc-32/crc32c.js';
import { requireNodeModule } from '../platform.ts';

/** A log or manifest is a row of blocks, and each block a row of records: checksum, length, type, content. */
const BLOCK_BYTES = 32_768;
const HEADER_BYTES = 7;
const LENGTH_AT = 4;
const TYPE_AT = 6;

const isJournal = (name: string): boolean => /^(?:\d+\.log|MANIFEST-\d+)$/.test(name);

/** The checksum as LevelDB stores it. */
const masked = (sum: number): number => (((sum >>> 15) | (sum << 17)) + 0xa282ead8) >>> 0;

/**
 * LevelDB takes a record that runs past the end of its file for a write that was cut short, and drops it in
 * silence, with all that follows. If its checksum fits a length that differs in one byte, it was written whole.
 */
function hasWrongLength(block: Uint8Array): boolean {
  const view = new DataView(block.buffer, block.byteOffset, block.length);
  const lengthAt = (at: number): number => view.getUint16(at + LENGTH_AT, true);
  let at = 0;
  while (at + HEADER_BYTES <= block.length && at + HEADER_BYTES + lengthAt(at) <= block.length)
    at += HEADER_BYTES + lengthAt(at);
  for (let length = 0, sum = 0; at + HEADER_BYTES + length <= block.length; length++) {
    sum = CRC32C.buf([block[at + TYPE_AT + length]], sum);
    const difference = length ^ lengthAt(at);
    if ((difference < 256 || difference % 256 === 0) && masked(sum) === view.getUint32(at, true)) return true;
  }
  return false;
}

async function lastBlockOf(path: string): Promise<Uint8Array> {
  const handle = await requireNodeModule('node:fs/promises').open(path, 'r');
  try {
    const { size } = await handle.stat();
    const block = new Uint8Array(size % BLOCK_BYTES);
    const { bytesRead } = await handle.read(block, 0, block.length, size - block.length);
    return block.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}

/**
 * What shows that LevelDB, if it opened these files of a store that was written to, would lose commits and
 * delete the evidence. They must not be in use.
 */
export async function hiddenLoss(folder: string, files: readonly string[]): Promise<string | undefined> {
  // LevelDB makes a new log before it deletes the old one.
  if (!files.some((name) => name.endsWith('.log'))) return `the .log file in ${folder} is missing`;
  for (const name of files.filter(isJournal)) {
    const path = requireNodeModule('node:path').join(folder, name);
    if (hasWrongLength(await lastBlockOf(path))) return `a record in ${path} has a wrong length`;
  }
  return undefined;
}
