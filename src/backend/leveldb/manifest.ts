/** LevelDB's manifest: a journal of edits to the list of its tables. */
import { ByteReader } from '../../value/byte-buffer.ts';
import { recordsOf } from './journal.ts';
import { untagged } from './table.ts';

export interface TableFile {
  readonly level: number;
  readonly number: number;
  readonly size: number;
  readonly firstKey: string;
  readonly lastKey: string;
}

export interface Manifest {
  /** The number of the first log whose writes are in no table. */
  readonly firstLog: number;
  readonly tables: readonly TableFile[];
}

const FIELD = {
  comparator: 1,
  firstLog: 2,
  nextFile: 3,
  lastSequence: 4,
  compactionPoint: 5,
  removedTable: 6,
  addedTable: 7,
  earlierLog: 9,
} as const;

/** Damage is a `RangeError`. */
export function readManifest(file: Buffer): Manifest {
  const tables = new Map<string, TableFile>();
  let firstLog: number | undefined;
  const fail = (): never => {
    throw new RangeError('its manifest cannot be read');
  };
  for (const record of recordsOf(file, fail)) {
    for (const edit = new ByteReader(record); edit.at < edit.end; ) {
      switch (edit.varint()) {
        case FIELD.comparator:
          edit.sized();
          break;
        case FIELD.firstLog:
          firstLog = edit.varint();
          break;
        case FIELD.nextFile:
        case FIELD.lastSequence:
        case FIELD.earlierLog:
          edit.varint();
          break;
        case FIELD.compactionPoint:
          edit.varint();
          edit.sized();
          break;
        case FIELD.removedTable:
          tables.delete(`${edit.varint()} ${edit.varint()}`);
          break;
        case FIELD.addedTable: {
          const [level, number, size] = [edit.varint(), edit.varint(), edit.varint()];
          const [firstKey, lastKey] = [untagged(edit.sized()), untagged(edit.sized())];
          tables.set(`${level} ${number}`, { level, number, size, firstKey, lastKey });
          break;
        }
        default:
          fail();
      }
    }
  }
  return { firstLog: firstLog ?? fail(), tables: [...tables.values()] };
}
