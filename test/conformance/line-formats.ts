/** The tests of N-Quads and N-Triples. */
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { FormatName } from '../../src/format/formats.ts';
import { readDocument } from '../../src/format/read.ts';
import { writeDocument } from '../../src/format/write.ts';
import { Pacer } from '../../src/pacer.ts';
import { MF, RDFT, type TestCase } from './manifest.ts';
import { expectSyntaxError } from './reading.ts';
import type { Area, Runner } from './runner.ts';

/** Reads the test's document and writes it again. */
async function rewrite({ node }: TestCase, format: FormatName): Promise<Buffer> {
  const { path } = node.one(`${MF}action`);
  const options = { format, name: basename(path), keepBlankLabels: true, pacer: new Pacer() };
  const chunks = readDocument(await readFile(path), options);
  const pieces: Uint8Array[] = [];
  for await (const piece of writeDocument(chunks, { format })) pieces.push(piece);
  return Buffer.concat(pieces);
}

function accepts(format: FormatName): Runner {
  return async (test) => {
    await rewrite(test, format);
  };
}

function rejects(format: FormatName): Runner {
  return (test) => expectSyntaxError(rewrite(test, format));
}

function canonicalises(format: FormatName): Runner {
  return async (test) => {
    const expected = await readFile(test.node.one(`${MF}result`).path);
    const actual = await rewrite(test, format);
    if (actual.equals(expected)) return;
    throw new Error(`Expected ${JSON.stringify(`${expected}`)}, but wrote ${JSON.stringify(`${actual}`)}.`);
  };
}

export const lineFormats: Area = {
  manifests: [
    'rdf/rdf11/rdf-n-triples/manifest.ttl',
    'rdf/rdf11/rdf-n-quads/manifest.ttl',
    'rdf/rdf12/rdf-n-triples/manifest.ttl',
    'rdf/rdf12/rdf-n-quads/manifest.ttl',
  ],
  runners: {
    [`${RDFT}TestNTriplesPositiveSyntax`]: accepts('ntriples'),
    [`${RDFT}TestNTriplesNegativeSyntax`]: rejects('ntriples'),
    [`${RDFT}TestNTriplesPositiveC14N`]: canonicalises('ntriples'),
    [`${RDFT}TestNQuadsPositiveSyntax`]: accepts('nquads'),
    [`${RDFT}TestNQuadsNegativeSyntax`]: rejects('nquads'),
    [`${RDFT}TestNQuadsPositiveC14N`]: canonicalises('nquads'),
  },
};
