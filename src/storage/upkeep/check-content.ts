/** Checks that parts whose pages are sound agree with one another. */

import type { Pacer } from '../../pacer.ts';
import { compareBytes } from '../../value/byte-buffer.ts';
import { toValue } from '../../value/convert.ts';
import { decodeValue, encodeValue } from '../../value/encoding.ts';
import { hashAll } from '../../value/hash.ts';
import { PAGE_VALUES, storedIds } from '../dictionary/entries.ts';
import { findEncoded } from '../dictionary/find.ts';
import { readEncodings, sliceBySize } from '../dictionary/read.ts';
import type { State } from '../state.ts';
import type { Report } from './check-pages.ts';

function isValidEncoding(bytes: Uint8Array): boolean {
  try {
    return compareBytes(encodeValue(toValue(decodeValue(bytes))), bytes) === 0;
  } catch {
    return false;
  }
}

/** Every value must be valid, and be found by its hash under its own id. */
export async function checkDictionary(state: State, pacer: Pacer, report: Report): Promise<void> {
  const { valueCount, hashes, values } = state;
  if (hashes.count !== valueCount || values.count !== Math.ceil(valueCount / PAGE_VALUES)) {
    return report(`hashes: ${hashes.count} rows and ${values.count} pages do not fit ${valueCount} values`);
  }
  for (const all of storedIds(state)) {
    for (const ids of await sliceBySize(state, all, 1)) {
      const encodings = await readEncodings(state, ids);
      const found = new Uint32Array(ids.length);
      await findEncoded(state, encodings, hashAll(encodings), found);
      for (const [at, id] of ids.entries()) {
        const bytes = encodings.bytes.subarray(encodings.offsets[at], encodings.offsets[at + 1]);
        if (!isValidEncoding(bytes)) report(`values: value ${id} is not valid`);
        else if (found[at] !== id) report(`hashes: value ${id} is not found by its hash, or is stored twice`);
      }
      await pacer.pause();
    }
  }
}
