/** Pages as bytes. `docs/format.md` describes the layout. */
import type { ByteReader, ByteWriter } from '../../value/byte-buffer.ts';
import type { Packed } from '../../value/packed.ts';
import { readRows, writeRows } from './columns.ts';
import { Branch, ChunkPage, Leaf, type Page, ValuePage } from './page.ts';

const PAGE_TYPE = { leaf: 1, branch: 2, values: 3, chunk: 4 } as const;

/** Reads a number of items that take at least a byte each. */
export function readCount(reader: ByteReader): number {
  const count = reader.varint();
  if (count > reader.end - reader.at) throw new RangeError('it ends too early');
  return count;
}

function writePacked(writer: ByteWriter, { count, bytes, offsets }: Packed): void {
  writer.varint(count);
  for (let at = 0; at < count; at++) writer.varint(offsets[at + 1] - offsets[at]);
  writer.append(bytes, 0, offsets[count]);
}

function readPacked(reader: ByteReader): Packed {
  const count = readCount(reader);
  const offsets = new Uint32Array(count + 1);
  for (let at = 0; at < count; at++) offsets[at + 1] = offsets[at] + readCount(reader);
  return { count, offsets, bytes: reader.take(offsets[count]) };
}

function writeBranch(writer: ByteWriter, branch: Branch): void {
  writer.varint(branch.width);
  writer.varint(branch.children.length);
  branch.children.forEach((child, at) => {
    writer.varint(child as number);
    writer.varint(branch.ends[at] - branch.startOf(at));
  });
  writeRows(writer, branch.keys, branch.width);
}

function readBranch(reader: ByteReader): Branch {
  const width = reader.varint();
  const ends = new Float64Array(readCount(reader));
  const children: number[] = [];
  for (let at = 0, total = 0; at < ends.length; at++) {
    children.push(reader.varint());
    total += reader.varint();
    ends[at] = total;
  }
  const keys = readRows(reader, width);
  if (ends.length === 0 || keys.length !== ends.length * width)
    throw new RangeError('its keys do not fit its children');
  return new Branch(width, children, keys, ends);
}

/** The children of a branch must be stored already. */
export function writePage(writer: ByteWriter, page: Page): void {
  writer.byte(PAGE_TYPE[page.kind]);
  switch (page.kind) {
    case 'leaf':
      writer.varint(page.width);
      writeRows(writer, page.rows, page.width);
      break;
    case 'branch':
      writeBranch(writer, page);
      break;
    case 'values':
      writePacked(writer, page.entries);
      break;
    case 'chunk':
      writer.sized(page.bytes);
      break;
  }
}

export function readPage(reader: ByteReader): Page {
  switch (reader.byte()) {
    case PAGE_TYPE.leaf: {
      const width = reader.varint();
      return new Leaf(width, readRows(reader, width));
    }
    case PAGE_TYPE.branch:
      return readBranch(reader);
    case PAGE_TYPE.values:
      return new ValuePage(readPacked(reader));
    case PAGE_TYPE.chunk:
      return new ChunkPage(reader.sized());
    default:
      throw new RangeError('its type is unknown');
  }
}
