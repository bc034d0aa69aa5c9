/** LevelDB's logs and manifests: their records, and the damage that it would take for a crash. */
import CRC32C from 'crc-32/crc32c.js';
import { systemCode } from '../../errors.ts';
import { requireNodeModule } from '../../platform.ts';

/** A log or manifest is a row of blocks, and each block a row of records: checksum, length, type, content. */
const BLOCK_BYTES = 32_768;
const HEADER_BYTES = 7;
const LENGTH_AT = 4;
const TYPE_AT = 6;

/** A record that does not fit its block is cut into parts. */
const PART = { padding: 0, whole: 1, first: 2, last: 4 } as const;

const isJournal = (name: string): boolean => /^(?:\d+\.log|MANIFEST-\d+)$/.test(name);

/** The checksum as LevelDB stores it. */
const masked = (sum: number): number => (((sum >>> 15) | (sum << 17)) + 0xa282ead8) >>> 0;

export function hasChecksum(bytes: Uint8Array, stored: number): boolean {
  return masked(CRC32C.buf(bytes)) === stored;
}

/** The parts of one block. After a damaged one, which is `undefined`, the rest of the block cannot be found. */
function* partsOf(block: Buffer): Generator<{ type: number; content: Buffer } | undefined> {
  for (let at = 0; at + HEADER_BYTES <= block.length; ) {
    const [type, end] = [block[at + TYPE_AT], at + HEADER_BYTES + block.readUInt16LE(at + LENGTH_AT)];
    const isCutShort = end > block.length && block.length < BLOCK_BYTES;
    if (isCutShort || (type === PART.padding && end === at + HEADER_BYTES)) return;
    if (end > block.length || !hasChecksum(block.subarray(at + TYPE_AT, end), block.readUInt32LE(at)))
      return yield undefined;
    yield { type, content: block.subarray(at + HEADER_BYTES, end) };
    at = end;
  }
}

/** The records of a file, without a last one that a crash has cut short. `onDamage` is told of any other that is lost. */
export function* recordsOf(file: Buffer, onDamage: () => void): Generator<Buffer> {
  let begun: Buffer[] | undefined;
  for (let at = 0; at < file.length; at += BLOCK_BYTES) {
    for (const part of partsOf(file.subarray(at, at + BLOCK_BYTES))) {
      const isStart = part?.type === PART.whole || part?.type === PART.first;
      if (!part || isStart === (begun !== undefined)) {
        onDamage();
        begun = undefined;
      }
      if (isStart) begun = [];
      if (!part || !begun) continue;
      begun.push(part.content);
      if (part.type !== PART.whole && part.type !== PART.last) continue;
      yield begun.length === 1 ? begun[0] : requireNodeModule('node:buffer').Buffer.concat(begun);
      begun = undefined;
    }
  }
}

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
 * delete the evidence.
 */
export async function hiddenLoss(folder: string, files: readonly string[]): Promise<string | undefined> {
  // LevelDB makes a new log before it deletes the old one.
  if (!files.some((name) => name.endsWith('.log'))) return `the .log file in ${folder} is missing`;
  for (const name of files.filter(isJournal)) {
    const path = requireNodeModule('node:path').join(folder, name);
    // Where there is no lock, a writer may have deleted it since the listing.
    const block = await lastBlockOf(path).catch((error) =>
      systemCode(error) === 'ENOENT' ? undefined : Promise.reject(error),
    );
    if (block && hasWrongLength(block)) return `a record in ${path} has a wrong length`;
  }
  return undefined;
}
