/** `DESCRIBE`. */
import type { Execution } from '../engine/execution.ts';
import { join, type Plan, Variables, valuesOf } from '../engine/plan.ts';
import { runRows } from '../engine/run.ts';
import { defaultGraph, isResource, type Quad } from '../value/value.ts';
import type { QueryRequest } from './request.ts';
import { Sightings } from './sightings.ts';
import { fill } from './template.ts';

const BATCH_QUADS = 1024;

/** The triples of each resource, and in turn those of the blank nodes that they lead to. */
export async function* describeQuads(
  execution: Execution,
  { query, resources, graphs }: QueryRequest & { form: 'describe' },
): AsyncGenerator<Quad[]> {
  const sightings = new Sightings(execution.memory.account('the resources to describe'));
  const pending = resources
    .map((resource) => execution.substitutes.get(resource) ?? resource)
    .filter((resource) => sightings.isFirst(resource));
  for await (const { values } of query.outputs.length > 0 ? runRows(execution, query) : []) {
    for (const value of values)
      if (value && isResource(value) && sightings.isFirst(value)) pending.push(value);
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
      const quads = [...fill([{ slots: [0, 1, 2, defaultGraph] }], rows, execution.diagnostics)];
      for (const { object } of quads)
        if (object.kind === 'blank' && sightings.isFirst(object)) pending.push(object);
      yield quads;
    }
  }
}
