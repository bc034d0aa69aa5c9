import { constants } from 'node:buffer';
import { QuadratError } from '../../errors.ts';
import { LF } from '../../format/ascii.ts';
import type { Address } from './address.ts';
import { cutOff, notQuadrat } from './failures.ts';

/** The lines of UTF-8 text, without their breaks, in batches as they arrive. No batch is empty. */
export async function* linesOf(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<string[], undefined> {
  let held: Uint8Array[] = [];
  let length = 0;
  for await (const piece of pieces) {
    length += piece.length;
    if (length > constants.MAX_STRING_LENGTH)
      throw new QuadratError(
        'LIMIT',
        'A row of the answer is over 512 MiB. Ask for fewer large values a row.',
      );
    const end = piece.lastIndexOf(LF);
    if (end < 0) {
      held.push(piece);
      continue;
    }
    const text = Buffer.concat([...held, piece.subarray(0, end)]).toString();
    held = [piece.subarray(end + 1)];
    length = held[0].length;
    yield text.split('\n');
  }
  if (length > 0) yield [Buffer.concat(held).toString()];
}

/** How a route lays out a JSON list: a first line, an item on each of the next, and a last line. */
interface Listing<Item> {
  readonly route: string;
  readonly start: string;
  readonly end: string;
  /** `undefined` for a line that holds none. */
  itemIn(line: string): Item | undefined;
}

/** The items of such a list, in batches as they arrive. */
export async function* itemsOf<Item>(
  address: Address,
  body: AsyncIterable<Uint8Array>,
  { route, start, end, itemIn }: Listing<Item>,
): AsyncGenerator<Item[]> {
  let last: string | undefined;
  for await (const lines of linesOf(body)) {
    const items = lines.filter((line) => line !== start && line !== end).map(itemIn);
    if (!items.every((item) => item !== undefined))
      throw notQuadrat(address, `its answer to /${route} is not what Quadrat sends`);
    last = lines.at(-1);
    yield items;
  }
  if (last !== end) throw cutOff(address, undefined);
}
