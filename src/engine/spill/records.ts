/**
 * Batches as bytes, for a file that only this process reads. A record is a head of four words, the weights, the
 * columns, and the offsets and encodings of the computed values, whose ids it numbers afresh.
 */
import type { ByteWriter } from '../../value/byte-buffer.ts';
import { PackedList } from '../../value/packed.ts';
import { type Batch, batchOf, type Columns, idsOf } from '../batch.ts';
import type { Variable } from '../plan.ts';
import { Encoded } from '../terms/holders.ts';
import { type IdSpace, Loan } from '../terms/id-space.ts';

const HEAD_WORDS = 4;

function put(writer: ByteWriter, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
  writer.append(new Uint8Array(buffer, byteOffset, byteLength));
}

function renumbered(
  space: IdSpace,
  ids: Uint32Array,
  values: PackedList,
  numbers: Map<number, number>,
): Uint32Array {
  if (space.findLoose(ids) < 0) return ids;
  return ids.map((id) => {
    if (id < space.firstLoose) return id;
    if (!numbers.has(id)) {
      space.encode(id, values.writer);
      numbers.set(id, values.end());
    }
    return space.firstLoose + (numbers.get(id) as number);
  });
}

/** Appends a record, whose length is a multiple of 8. */
export function writeRecord(
  writer: ByteWriter,
  space: IdSpace,
  batch: Batch,
  variables: readonly Variable[],
): void {
  const [values, numbers] = [new PackedList(), new Map<number, number>()];
  const columns = variables.map((variable) => renumbered(space, idsOf(batch, variable), values, numbers));
  put(
    writer,
    Uint32Array.of(batch.length, Number(batch.weights !== undefined), values.count, values.writer.length),
  );
  if (batch.weights) put(writer, batch.weights);
  for (const column of columns) put(writer, column);
  put(writer, values.offsets.subarray(0, values.count + 1));
  writer.append(values.writer.view());
  while (writer.length % 8 !== 0) writer.byte(0);
}

/** The batches of some records that start a buffer. Each has its values until the next is asked for. */
export function* readRecords(
  bytes: Uint8Array,
  space: IdSpace,
  variables: readonly Variable[],
): Generator<Batch> {
  let at = 0;
  const words = (count: number): Uint32Array => {
    at += count * 4;
    return new Uint32Array(bytes.buffer, at - count * 4, count);
  };
  while (at < bytes.length) {
    const [length, hasWeights, count, valueBytes] = words(HEAD_WORDS);
    const weights = hasWeights
      ? new Float64Array(bytes.buffer, words(length * 2).byteOffset, length)
      : undefined;
    const lists = variables.map(() => words(length));
    const offsets = words(count + 1);
    const loan = new Loan(space, new Encoded({ count, offsets, bytes: bytes.subarray(at, at + valueBytes) }));
    at = Math.ceil((at + valueBytes) / 8) * 8;
    const columns: Columns = [];
    for (const [place, ids] of lists.entries()) {
      for (let row = 0; count > 0 && row < length; row++)
        if (ids[row] >= space.firstLoose) ids[row] = loan.idOf(ids[row] - space.firstLoose);
      columns[variables[place]] = ids;
    }
    try {
      yield batchOf(length, columns, weights);
    } finally {
      loan.end();
    }
  }
}
