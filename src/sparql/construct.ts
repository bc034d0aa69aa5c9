/** `CONSTRUCT`. Its answer is a set, so the triples are made as ids, and only the first of each becomes values. */
import { BATCH_ROWS, type Batch, batchOf, idsOf, sliceBatch } from '../engine/batch.ts';
import type { Execution } from '../engine/execution.ts';
import { distinct } from '../engine/operators/subset.ts';
import { runBatches } from '../engine/run.ts';
import { Computed } from '../engine/terms/holders.ts';
import type { Lent } from '../engine/terms/terms.ts';
import { defaultGraph, type Quad, type Value } from '../value/value.ts';
import type { QueryRequest, Slot } from './request.ts';
import { quadOf, RowFiller } from './template.ts';

type Construct = QueryRequest & { form: 'construct' };

/** The columns of the triples, and that of the number of each one's template. */
const TRIPLE = [0, 1, 2];
const ORIGIN = 3;

const isMade = (slot: Slot): boolean =>
  typeof slot === 'object' && (slot.kind === 'fresh' || slot.kind === 'nested');

/** The ids of the slots that are made anew for each row, a row at a time. */
async function madeIds(
  execution: Execution,
  { query }: Construct,
  slots: readonly Slot[],
  batch: Batch,
): Promise<Lent> {
  const made: (Value | undefined)[] = [];
  const hasNested = slots.some((slot) => typeof slot === 'object' && slot.kind === 'nested');
  for await (const rows of slots.length > 0
    ? execution.valueRows(batch, hasNested ? query.outputs : [])
    : []) {
    const filler = new RowFiller(rows);
    for (let row = 0; row < rows.count; row++, filler.nextRow())
      for (const slot of slots) made.push(filler.filled(slot) as Value | undefined);
  }
  return execution.terms.lend(new Computed(made.length, made), hasNested);
}

/** Writes every `step`th id from `first` on to every `stride`th place from `start` on. */
function spread(
  ids: Uint32Array,
  first: number,
  step: number,
  target: Uint32Array,
  start: number,
  stride: number,
): void {
  for (let from = first, to = start; to < target.length; from += step, to += stride) target[to] = ids[from];
}

/** All the template's triples for one row after another. */
async function* tripleIds(execution: Execution, request: Construct): AsyncGenerator<Batch> {
  const { query, template } = request;
  const slots = template.flatMap((each) => each.slots.slice(0, 3));
  const made = slots.filter(isMade);
  const constants = await execution.terms.idsOf(
    slots.map((slot) => (typeof slot === 'number' || isMade(slot) ? undefined : (slot as Value))),
  );
  const [size, numbers] = [Math.ceil(BATCH_ROWS / template.length), Uint32Array.from(template.keys())];
  for await (const whole of runBatches(execution, query)) {
    for (let start = 0; start < whole.length && template.length > 0; start += size) {
      const batch = sliceBatch(whole, start, start + size);
      const { ids, loan } = await madeIds(execution, request, made, batch);
      const columns = [...TRIPLE, ORIGIN].map(() => new Uint32Array(batch.length * template.length));
      for (let at = 0, madeAt = 0; at < slots.length; at++) {
        const [slot, number] = [slots[at], Math.floor(at / 3)];
        const target = [columns[at % 3], number, template.length] as const;
        if (typeof slot === 'number') spread(idsOf(batch, query.outputs[slot]), 0, 1, ...target);
        else if (isMade(slot)) spread(ids, madeAt++, made.length, ...target);
        else spread(constants, at, 0, ...target);
        if (at % 3 === 0) spread(numbers, number, 0, columns[ORIGIN], number, template.length);
      }
      yield batchOf(columns[ORIGIN].length, columns);
      loan.end();
      if (execution.pacer.due) await execution.pacer.pause();
    }
  }
}

export async function* constructQuads(execution: Execution, request: Construct): AsyncGenerator<Quad[]> {
  for await (const batch of distinct(tripleIds(execution, request), execution, TRIPLE, [...TRIPLE, ORIGIN])) {
    const origins = idsOf(batch, ORIGIN);
    for await (const { start, count, values } of execution.valueRows(batch, TRIPLE)) {
      const quads: Quad[] = [];
      for (let row = 0; row < count; row++) {
        const parts = [values[row * 3], values[row * 3 + 1], values[row * 3 + 2], defaultGraph];
        const quad = quadOf(parts, request.template[origins[start + row]], execution.diagnostics);
        if (quad) quads.push(quad);
      }
      yield quads;
    }
  }
}
