/** Lists of ids from the indexes, in one array, where they take a quarter of the room and need no search. */
import { LAYOUT, type QuadIndex } from '../../ids/layout.ts';
import { NO_ID } from '../../ids/reserved.ts';
import { NO_ROWS, passingArray } from '../../ids/rows.ts';
import { withRoom, withRoomPaced } from '../../value/packed.ts';
import { type Batch, batchOf, gather, idsOf, keepRows, sequence } from '../batch.ts';
import type { Execution } from '../execution.ts';
import type { Share } from '../memory.ts';
import { keysFor } from '../operators/lookup.ts';
import type { IdList } from '../physical.ts';
import type { Probe } from '../source/quad-source.ts';
import { flagFirsts, Keys } from './keys.ts';

/** About how many rows can be scanned in the time that it takes to look for one list. */
const SCANNED_PER_LIST = 64;

/** The lists of one index and predicate, or whatever else is constant. */
interface Family {
  /** The keys that have been read, and by those the numbers of their lists. */
  readonly keys: Keys;
  numbers: Uint32Array;
  /** What reading all of it would take, in integers. */
  readonly wholeSize: number;
  /** Once all of it has been read, the list of a key's id has that number plus this. */
  first: number | undefined;
}

function numbersFrom(first: number, ids: Uint32Array, idCount: number): Uint32Array {
  const numbers = passingArray(ids.length);
  for (let row = 0; row < ids.length; row++) numbers[row] = first + (ids[row] < idCount ? ids[row] : NO_ID);
  return numbers;
}

/** Sorted lists, one after another. They are looked for one by one, until a scan of all would have been as quick. */
export class IdLists {
  ids: Uint32Array = new Uint32Array(16);
  /** List `n` ends where the next starts. */
  starts: Uint32Array = new Uint32Array(16);
  readonly #execution: Execution;
  readonly #share: Share;
  readonly #families = new Map<string, Family>();
  #count = 0;
  /** What has been granted for whole families, which could be done without. */
  #wholeBytes = 0;

  constructor(execution: Execution) {
    this.#execution = execution;
    this.#share = execution.memory.buffer();
  }

  /** Without what has been granted for whole families. */
  get bytes(): number {
    let bytes = this.ids.byteLength + this.starts.byteLength;
    for (const { keys, numbers } of this.#families.values()) bytes += keys.bytesWith(0) + numbers.byteLength;
    return Math.max(bytes - this.#wholeBytes, 0);
  }

  /** The number of each row's list. */
  async numbersFor(batch: Batch, list: IdList): Promise<Uint32Array> {
    const { index, shape } = list;
    const positions = LAYOUT[index].slice(0, 2);
    const variables = positions.flatMap((position) => shape.variables[position] ?? []);
    const constants = positions.map((position) => shape.constants[position]);
    const family = await this.#familyOf(index, constants);
    const isDue = family.first === undefined && family.keys.count * SCANNED_PER_LIST >= family.wholeSize;
    // Arrays grow by doubling.
    if (isDue && this.#share(this.#wholeBytes + family.wholeSize * 8)) {
      this.#wholeBytes += family.wholeSize * 8;
      family.first = this.#count;
      await this.#read(index, Uint32Array.of(constants[0]), 1, this.#execution.terms.space.firstCount);
    }
    if (family.first !== undefined)
      return numbersFrom(family.first, idsOf(batch, variables[0]), this.#execution.terms.space.firstCount);
    const known = family.keys.count;
    const columns = variables.map((variable) => batch.columns[variable]);
    const numbers = await family.keys.add(batchOf(batch.length, columns));
    const fresh =
      family.keys.count > known ? keepRows(batch, variables, flagFirsts(numbers, known)) : undefined;
    if (fresh) {
      family.numbers = withRoom(family.numbers, family.keys.count);
      family.numbers.set(sequence(fresh.length, this.#count), known);
      await this.#read(index, keysFor(fresh, shape, list), 2, fresh.length);
    }
    return gather(family.numbers, numbers, numbers.length);
  }

  clear(): void {
    for (const { keys } of this.#families.values()) keys.clear();
    this.#share(0);
  }

  async #familyOf(index: QuadIndex, constants: readonly number[]): Promise<Family> {
    const name = [index, ...constants].join();
    const known = this.#families.get(name);
    if (known) return known;
    const { source, terms } = this.#execution;
    const variables = [...constants.filter((id) => id === NO_ID).keys()];
    const isScannable = constants[0] !== NO_ID && constants[1] === NO_ID;
    const rows = isScannable ? await source.count(index, Uint32Array.of(constants[0])) : Infinity;
    const keys = new Keys(this.#execution, variables);
    const family = { keys, numbers: NO_ROWS, wholeSize: rows + terms.space.firstCount, first: undefined };
    this.#families.set(name, family);
    return family;
  }

  /** Adds `count` lists: one for each key of two columns, or for each id that could follow a key of one. */
  async #read(index: QuadIndex, keys: Uint32Array, keyLength: 1 | 2, count: number): Promise<void> {
    const { source, pacer } = this.#execution;
    const first = this.#count;
    this.#count += count;
    this.starts = await withRoomPaced(this.starts, this.#count + 1, pacer);
    const probe = source.probe(index, keyLength, source.namedQuadCount > 0 ? 3 : 4, false);
    let [list, length] = [first, this.starts[first]];
    for (probe.start(keys, keys.length / keyLength); !probe.isDone; ) {
      const found = await probe.next();
      this.ids = await withRoomPaced(this.ids, length + found, pacer);
      list = this.#append(probe, found, keyLength === 1, first, list, length);
      length += found;
      if (pacer.due) await pacer.pause();
    }
    this.starts.fill(length, list + 1, this.#count + 1);
  }

  /** Gives the number of the last list that it has added to. */
  #append(
    { rows, sources }: Probe,
    found: number,
    isWhole: boolean,
    first: number,
    open: number,
    length: number,
  ): number {
    const { ids, starts } = this;
    let list = open;
    for (let row = 0; row < found; row++) {
      const own = first + (isWhole ? rows[row * 4 + 1] : sources[row]);
      while (list < own) starts[++list] = length + row;
      ids[length + row] = rows[row * 4 + 2];
    }
    return list;
  }
}
