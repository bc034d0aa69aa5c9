/** The derived index of vectors: a tree of their signs, and one of the rest of their codes. The floats stay in the dictionary. */
import { NO_ROWS } from '../../ids/rows.ts';
import type { VectorDefinition } from '../../search/request.ts';
import { numberProblem, rotationOf, shapeProblem, widthsOf, writeCodes } from '../../search/vectors/codes.ts';
import { withRoom } from '../../value/packed.ts';
import { type Misfit, objectIndex, type RowMaker } from './object-index.ts';

const misfit = (reason: string): Misfit => ({ code: 'INVALID_VALUE', reason });

class VectorRows implements RowMaker {
  readonly #definition: VectorDefinition;
  readonly #widths: readonly number[];
  #rows = [NO_ROWS, NO_ROWS];
  #count = 0;

  constructor(definition: VectorDefinition) {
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
    const length = rotation.turn(floats);
    if (!Number.isFinite(length)) return misfit(numberProblem(floats));
    const count = ++this.#count;
    const [signs, details] = this.#widths.map((width, tree) => {
      this.#rows[tree] = withRoom(this.#rows[tree], count * width);
      return this.#rows[tree].subarray((count - 1) * width, count * width);
    });
    signs[0] = details[0] = id;
    writeCodes(rotation.direction, metric === 'cosine' ? 1 : length, signs, details);
    return undefined;
  }

  async take(): Promise<Uint32Array[]> {
    const rows = this.#widths.map((width, tree) => this.#rows[tree].subarray(0, this.#count * width));
    [this.#rows, this.#count] = [[NO_ROWS, NO_ROWS], 0];
    return rows;
  }
}

export const VECTOR_INDEX = objectIndex<VectorDefinition>(
  {
    codeVersion: 1,
    shapesOf: (definition) =>
      widthsOf((definition as VectorDefinition).dimensions).map((width) => ({ width, idColumns: [0] })),
  },
  (definition) => new VectorRows(definition),
);
