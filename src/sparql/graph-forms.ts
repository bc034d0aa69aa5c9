/** `CONSTRUCT` and `DESCRIBE`, whose answers are sets of triples. */
import type { Execution } from '../engine/execution.ts';
import { join, type Plan, Variables, valuesOf } from '../engine/plan.ts';
import { runRows } from '../engine/run.ts';
import { ByteWriter } from '../value/byte-buffer.ts';
import { writeValue } from '../value/encoding.ts';
import { PackedSet } from '../value/packed.ts';
import { defaultGraph, isResource, type Quad, type Value } from '../value/value.ts';
import type { QueryRequest } from './request.ts';
import { fill } from './template.ts';

const BATCH_QUADS = 1024;

/** Gives a test of whether a list of values is seen for the first time. */
function firstSighting({ memory }: Execution): (...values: Value[]) => boolean {
  const account = memory.account('removing repeated triples');
  const [seen, key] = [new PackedSet(), new ByteWriter()];
  return (...values) => {
    key.length = 0;
    for (const value of values) {
      writeValue(key, value);
      // Only the last value can hold this byte.
      key.byte(0xff);
    }
    const known = seen.list.count;
    const isNew = seen.intern(key.bytes, 0, key.length) === known;
    if (isNew) account(seen.list.bytes.length + known * 40);
    return isNew;
  };
}

export async function* constructQuads(
  execution: Execution,
  { query, template }: QueryRequest & { form: 'construct' },
): AsyncGenerator<Quad[]> {
  const isNew = firstSighting(execution);
  for await (const rows of runRows(execution, query)) {
    let [quads, made]: [Quad[], number] = [[], 0];
    for (const quad of fill(template, rows)) {
      if (isNew(quad.subject, quad.predicate, quad.object)) quads.push(quad);
      if (++made % BATCH_QUADS > 0) continue;
      yield quads;
      quads = [];
    }
    yield quads;
  }
}

/** The triples of each resource, and in turn those of the blank nodes that they lead to. */
export async function* describeQuads(
  execution: Execution,
  { query, resources, graphs }: QueryRequest & { form: 'describe' },
): AsyncGenerator<Quad[]> {
  const isNew = firstSighting(execution);
  const pending = resources.filter((resource) => isNew(resource));
  for await (const { values } of query.outputs.length > 0 ? runRows(execution, query) : []) {
    for (const value of values) if (value && isResource(value) && isNew(value)) pending.push(value);
  }
  const variables = new Variables();
  const outputs = [variables.fresh(), variables.fresh(), variables.fresh()];
  const pattern: Plan = {
    kind: 'pattern',
    subject: outputs[0],
    predicate: outputs[1],
    object: outputs[2],
    graphs,
  };
  while (pending.length > 0) {
    const plan = join(valuesOf(outputs[0], pending.splice(-BATCH_QUADS)), pattern);
    for await (const rows of runRows(execution, { plan, outputs, variables })) {
      const quads = [...fill([[0, 1, 2, defaultGraph]], rows)];
      for (const { object } of quads) if (object.kind === 'blank' && isNew(object)) pending.push(object);
      yield quads;
    }
  }
}
