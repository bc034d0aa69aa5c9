import assert from 'node:assert/strict';
import fc from 'fast-check';
import type { ReadOptions } from '../../../src/format/read.ts';
import type { Quad } from '../../../src/index.ts';
import { cut, lineOf, read, SEED } from '../../format/documents.ts';
import { anyTrig, BASE, readByN3, sameQuads } from '../../format/turtle-model.ts';
import { attempt, isRefusal, type Target, wordsOf } from '../target.ts';
import { TERM_WORDS } from './nquads.ts';

const WORDS = wordsOf(
  `' ''' """ [ ] ( ) { } {| |} ~ ; , a true 1 1. .5 e + p: :a @prefix PREFIX @base GRAPH`,
);

/** Keeps the input from being taken for an archive, another encoding or another format. */
const FIRST_LINE = Buffer.from('<urn:first> <urn:line> "of the document" .\n');

const withoutLabels = (quads: readonly Quad[]): string[] =>
  quads.map((each) => lineOf(each).replace(/_:\S+/g, '_'));

/** Reads a document whole and in small pieces, which must agree on the quads and on the lines of the faults. */
async function readEitherWay(document: Buffer, lenient: boolean) {
  const outcomes = [];
  for (const source of [document, cut(document, [1, 2, 7 + (document.length >> 3)])]) {
    const skipped: number[] = [];
    const options: Partial<ReadOptions> = {
      format: 'trig',
      base: BASE,
      lenient,
      onSkip: ({ line }) => skipped.push(line),
    };
    const result = await attempt(() => read(source, options));
    if (isRefusal(result)) assert.match(result.code, /^(?:SYNTAX|LIMIT)$/);
    outcomes.push({
      result,
      skipped,
      summary: [isRefusal(result) ? result.line : withoutLabels(result), skipped],
    });
  }
  assert.deepEqual(outcomes[1].summary, outcomes[0].summary);
  return outcomes[0];
}

function modelOf(document: Buffer): Quad[] | undefined {
  try {
    return readByN3(new TextDecoder('utf-8', { fatal: true }).decode(document));
  } catch {
    return undefined;
  }
}

/** `n3` knows nothing of files that were joined, and forgets the graph after a triple term in a list. */
const BEYOND_MODEL = /\ufeff|\(.*<</s;

export const turtleTarget = (): Target => ({
  samples: fc.sample(anyTrig, { seed: SEED, numRuns: 60 }),
  words: [...TERM_WORDS, ...WORDS],
  async check(input) {
    const document = Buffer.concat([FIRST_LINE, input]);
    const [strict, lenient] = [await readEitherWay(document, false), await readEitherWay(document, true)];
    if (isRefusal(strict.result)) {
      const isInComment = /not valid UTF-8|surrogate/.test(strict.result.message);
      assert.ok(isInComment || isRefusal(lenient.result) || lenient.skipped.length > 0);
      return false;
    }
    assert.deepEqual(lenient.summary, strict.summary);
    const model = modelOf(document);
    if (model && !BEYOND_MODEL.test(input.toString())) assert.ok(sameQuads(strict.result, model));
    return true;
  },
});

/** Any bytes under any name are read, or refused with a cause. */
export const recogniseTarget = (): Target => ({
  samples: [
    '@prefix : <urn:x:> .\n:a :b 1 .',
    '<urn:s> <urn:p> "o" <urn:g> .\n',
    '<?xml version="1.0"?><!DOCTYPE r [<!ENTITY a "b">]><!-- c --><r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>',
    '{"@id": "urn:s", "urn:p": 1}',
    '<!doctype html><meta charset="latin1"><script type="application/ld+json">{"urn:p": 1}</script>',
    'PREFIX : <urn:x:>\nSELECT * {}',
    'id,name\n1,Ada\n',
  ],
  words: [...TERM_WORDS, ...WORDS, '<!--', '-->', '<?', '<html>', 'xmlns="', 'Ontology', 'Prefix('],
  async check(input) {
    const namedFormat = ([undefined, 'rdfxml', 'turtle', 'ntriples', 'jsonld', 'html'] as const)[
      input.length % 6
    ];
    return !isRefusal(await attempt(() => read(input, { format: undefined, namedFormat, base: BASE })));
  },
});
