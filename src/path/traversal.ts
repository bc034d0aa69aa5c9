import type { QueryLimits } from '../engine/memory.ts';
import type { Results } from '../storage/results.ts';
import type { ValueInput } from '../value/convert.ts';
import type { Quad, Value } from '../value/value.ts';

/** The ways to run a path. */
export interface Traversal<Tags, Via> extends Results<Value> {
  /** The number of rows, repeats included. */
  count(options?: QueryLimits): Promise<number>;
  /** Each row as its node, under `id`, and its tags. */
  rows(options?: QueryLimits): Results<{ readonly id: Value } & Readonly<Tags>>;
  /**
   * The quads, in order, of one shortest route from any of the nodes to `to`, from subject to object
   * along `via`. It is empty if one of the nodes is `to`, and `undefined` if there is no route.
   */
  shortestPath(to: ValueInput, via?: Via, options?: QueryLimits): Promise<Quad[] | undefined>;
  /** The plan as text. With `analyze` the path is run, and the text has the real rows and times too. */
  explain(options?: QueryLimits & { readonly analyze?: boolean }): Promise<string>;
}
