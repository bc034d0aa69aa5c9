/**
 * Writes canonical N-Quads by RDFC-1.0 (https://www.w3.org/TR/rdf-canon/), with SHA-256.
 *
 * Blank nodes are labelled `c14n0`, `c14n1` and so on, each distinct quad is one line, and the lines are in the
 * order of their code points. So equal data gives equal bytes, whatever its labels, order and repeats.
 *
 * The standard is for RDF 1.1. Base directions and triple terms are written as canonical N-Quads 1.2 has them,
 * and count as any other term does. A blank node within a triple term is `UNSUPPORTED`.
 *
 * The dataset is held in memory, and nothing is written until it is labelled. These get `LIMIT`:
 * - more than 20 million quads, 5 million blank nodes or 1 GiB of distinct terms;
 * - blank nodes that look so alike that the standard's work explodes, such as ten that all link to each other.
 *   The work also grows with the square of a run of equal items in a list, which may be some 5,000 long.
 *
 * The package `rdf-canonize` is the model in the tests. It cannot do the job: it loses directions, sorts by
 * UTF-16, takes cubic time on a list and factorial time on a tree, and recurses as deep as a list is long.
 */
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { Pacer } from '../../pacer.ts';
import { nodeModule } from '../../platform.ts';
import { ByteWriter } from '../../value/byte-buffer.ts';
import type { QuadChunks } from '../../value/chunk.ts';
import type { Digest } from './blank-nodes.ts';
import { collectDataset } from './dataset.ts';
import { canonicalLabels } from './labels.ts';
import { numbersBelow, sortPaced } from './sort.ts';

const PIECE_BYTES = 256 * 1024;

const crypto = nodeModule('node:crypto');

const sha256Hex: Digest = crypto?.hash
  ? (data) => crypto.hash('sha256', data)
  : (data) => bytesToHex(sha256(typeof data === 'string' ? utf8ToBytes(data) : data));

/** The place of each number below `count` when they are sorted as text: 0, 1, 10, 11, 2 and so on. */
function textualRanks(count: number): Uint32Array {
  const ranks = new Uint32Array(count);
  for (let rank = 1, number = 1; rank < count; rank++) {
    ranks[number] = rank;
    if (number * 10 < count) number *= 10;
    else {
      while (number % 10 === 9 || number + 1 >= count) number = Math.floor(number / 10);
      number++;
    }
  }
  return ranks;
}

/** The canonical document of these quads. `digest` is for another hash function than the standard's default. */
export async function* writeCanonical(
  chunks: QuadChunks,
  pacer = new Pacer(),
  digest = sha256Hex,
): AsyncIterable<Uint8Array> {
  const dataset = await collectDataset(chunks, pacer);
  const labels = await canonicalLabels(dataset, digest, pacer);
  const ranks = textualRanks(labels.length);
  const order = dataset.lineOrder((node) => ranks[labels[node]]);
  const labelOf = (node: number): string => `_:c14n${labels[node]} `;
  let lines = new ByteWriter();
  for (const quad of await sortPaced(numbersBelow(dataset.quads.length / 4), order, pacer)) {
    dataset.writeLine(lines, quad, labelOf);
    if (lines.length < PIECE_BYTES) continue;
    yield lines.view();
    lines = new ByteWriter(2 * PIECE_BYTES);
    await pacer.pause();
  }
  if (lines.length > 0) yield lines.view();
}
