/** The tests of RDF Dataset Canonicalization, from a checkout of w3c/rdf-canon. */
import { deepStrictEqual } from 'node:assert';
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { QuadratError } from '../../src/errors.ts';
import type { Digest } from '../../src/format/canonical/blank-nodes.ts';
import { collectDataset } from '../../src/format/canonical/dataset.ts';
import { canonicalLabels } from '../../src/format/canonical/labels.ts';
import { writeCanonical } from '../../src/format/canonical/write.ts';
import { readDocument } from '../../src/format/read.ts';
import { writeDocument } from '../../src/format/write.ts';
import { Pacer } from '../../src/pacer.ts';
import type { QuadChunks } from '../../src/value/chunk.ts';
import { MF, type TestCase } from './manifest.ts';
import type { Area, Runner } from './runner.ts';

const RDFC = 'https://w3c.github.io/rdf-canon/tests/vocab#';

async function inputOf({ node }: TestCase): Promise<QuadChunks> {
  const text = await readFile(node.one(`${MF}action`).path);
  return readDocument(text, { format: 'nquads', keepBlankLabels: true, pacer: new Pacer() });
}

const expectedOf = ({ node }: TestCase): Promise<string> => readFile(node.one(`${MF}result`).path, 'utf8');

const algorithmOf = ({ node }: TestCase): string | undefined => node.all(`${RDFC}hashAlgorithm`)[0]?.value;

function digestBy(algorithm = 'SHA256'): Digest {
  return (data) => createHash(algorithm).update(data).digest('hex');
}

async function canonicalText(test: TestCase): Promise<string> {
  const [chunks, algorithm] = [await inputOf(test), algorithmOf(test)];
  const document = algorithm
    ? writeCanonical(chunks, new Pacer(), digestBy(algorithm))
    : writeDocument(chunks, { format: 'nquads', canonical: true });
  const pieces: Uint8Array[] = [];
  for await (const piece of document) pieces.push(piece);
  return Buffer.concat(pieces).toString();
}

const writes: Runner = async (test, note) => {
  const [expected, actual] = [await expectedOf(test), await canonicalText(test)];
  note('Expected', expected);
  note('Got', actual);
  if (actual !== expected) throw new Error('The canonical form differs.');
};

const labels: Runner = async (test) => {
  const dataset = await collectDataset(await inputOf(test), new Pacer());
  const numbers = await canonicalLabels(dataset, digestBy(algorithmOf(test)), new Pacer());
  const issued = Array.from(numbers, (number, node) => [
    dataset.textOf(dataset.groundCount + node).slice('_:'.length),
    `c14n${number}`,
  ]);
  deepStrictEqual(Object.fromEntries(issued), JSON.parse(await expectedOf(test)));
};

const refuses: Runner = async (test) => {
  try {
    await canonicalText(test);
  } catch (error) {
    if (error instanceof QuadratError && error.code === 'LIMIT') return;
    throw error;
  }
  throw new Error('A dataset that should get LIMIT was written.');
};

export const rdfCanon: Area = {
  suite: 'rdf-canon',
  manifests: ['tests/manifest.ttl'],
  runners: {
    [`${RDFC}RDFC10EvalTest`]: writes,
    [`${RDFC}RDFC10MapTest`]: labels,
    [`${RDFC}RDFC10NegativeEvalTest`]: refuses,
  },
};
