/** The derived index of vectors: a tree of their signs, and one of the rest of their codes. The floats stay in the dictionary. */
import { NO_ROWS } from '../../ids/rows.ts';
import type { VectorDefinition } from '../../search/request.ts';
import {
  type Centre,
  centreOf,
  numberProblem,
  rotationOf,
  shapeProblem,
  widthsOf,
  writeCodes,
} from '../../search/vectors/codes.ts';
import { withRoom } from '../../value/packed.ts';
import { findIris } from '../dictionary/find.ts';
import { readValues, sliceBySize } from '../dictionary/read.ts';
import type { State } from '../state.ts';
import { RowCopier } from '../tree/copier.ts';
import { rangeOf } from '../tree/cursor.ts';
import { type Misfit, objectIndex, type RowMaker } from './object-index.ts';

const misfit = (reason: string): Misfit => ({ code: 'INVALID_VALUE', reason });

class VectorRows implements RowMaker {
  readonly #definition: VectorDefinition;
  readonly #centre: Centre | undefined;
  readonly #widths: readonly number[];
  #rows = [NO_ROWS, NO_ROWS];
  #count = 0;

  constructor(definition: VectorDefinition, centre: Centre | undefined) {
    this.#centre = centre;
    this.#definition = definition;
    this.#widths = widthsOf(definition.dimensions);
  }

  get length(): number {
    return this.#count * (this.#widths[0] + this.#widths[1]);
  }

  takes(typeId: number, size: number): true | Misfit {
    const problem = shapeProblem(typeId, size, this.#definition.dimensions);
    return problem === undefined || misfit(problem);
  }

  add(id: number, bytes: Uint8Array, start: number, end: number): Misfit | undefined {
    const { dimensions, metric } = this.#definition;
    const [rotation, floats] = [rotationOf(dimensions), bytes.subarray(start + 1, end)];
    const length = rotation.turn(floats, this.#centre);
    if (!Number.isFinite(length)) return misfit(numberProblem(floats));
    const count = ++this.#count;
    const [signs, details] = this.#widths.map((width, tree) => {
      this.#rows[tree] = withRoom(this.#rows[tree], count * width);
      return this.#rows[tree].subarray((count - 1) * width, count * width);
    });
    signs[0] = details[0] = id;
    writeCodes(rotation, metric === 'cosine' ? 1 : length, signs, details);
    return undefined;
  }

  async take(): Promise<Uint32Array[]> {
    const rows = this.#widths.map((width, tree) => this.#rows[tree].subarray(0, this.#count * width));
    [this.#rows, this.#count] = [[NO_ROWS, NO_ROWS], 0];
    return rows;
  }
}

const SAMPLE_SIZE = 256;

/** Two leaves of quads. */
const dueAt = ({ posg }: State): number => 2 * posg.leafRows;

async function sampledCentre(
  { predicate, dimensions }: VectorDefinition,
  state: State,
): Promise<Centre | undefined> {
  const { start, end } = await rangeOf(state.posg, await findIris(state, [predicate]));
  if (end - start < dueAt(state)) return undefined;
  const count = Math.min(SAMPLE_SIZE, end - start);
  const [ranks, rows] = [new Uint32Array(count), new Uint32Array(4 * count)];
  await new RowCopier(state.posg, rows).copyEach(ranks.map((_, at) => start + (at * (end - start)) / count));
  const sample: Uint8Array[] = [];
  // The objects have not been checked yet, and may be of any size.
  for (const ids of await sliceBySize(
    state,
    ranks.map((_, at) => rows[4 * at + 1]),
    1,
  ))
    for (const value of await readValues(state, ids))
      if (value?.kind === 'bytes' && value.value.length === 4 * dimensions) sample.push(value.value);
  return centreOf(sample, dimensions);
}

export const VECTOR_INDEX = objectIndex(
  {
    codeVersion: 1,
    fitting: { dueAt, of: (definition, state) => sampledCentre(definition as VectorDefinition, state) },
    shapesOf: (definition) =>
      widthsOf((definition as VectorDefinition).dimensions).map((width) => ({ width, idColumns: [0] })),
  },
  ({ definition, fit }) => new VectorRows(definition as VectorDefinition, fit as Centre | undefined),
);
