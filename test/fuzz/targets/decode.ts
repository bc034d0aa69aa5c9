import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseJsonTree } from '../../../src/schema/documents/json-parser.ts';
import { MAX_DEPTH, type Node } from '../../../src/schema/documents/tree.ts';
import { decode, encode } from '../../../src/schema/index.ts';
import { anySpecimen, Specimen } from '../../schema/arbitraries.ts';
import { SEED } from '../../support.ts';
import { attempt, isRefusal, type Target } from '../target.ts';
import { checkJsonParser, JSON_WORDS } from './json-model.ts';

const FORMATS = ['json', 'otlp', 'yaml'] as const;

function plainOf(node: Node): unknown {
  if (node.kind === 'map')
    return Object.fromEntries([...node.members].map(([key, each]) => [key, plainOf(each)]));
  if (node.kind === 'list') return node.items.map(plainOf);
  return node.kind === 'null' ? null : node.kind === 'number' ? Number(node.numeral) : node.value;
}

/** An object that is decoded must come back the same from every format. */
export const decodeTarget = (): Target => ({
  samples: fc
    .sample(anySpecimen, { seed: SEED, numRuns: 8 })
    .flatMap((specimen) => FORMATS.map((format) => encode(Specimen, specimen, format)))
    .map((text) => (text.startsWith('{') ? text.replace(/\n */g, '') : text)),
  words: [
    ...JSON_WORDS,
    '"binary":true',
    '"intValue"',
    '"NaN"',
    '=',
    '&a ',
    '*a',
    '!!binary ',
    '- ',
    '<<: ',
    '~',
  ],
  async check(input) {
    const text = input.toString().replaceAll('\r', '\n');
    checkJsonParser(text, () => plainOf(parseJsonTree(text, MAX_DEPTH)), /is repeated|may nest/);
    const format = input.includes('kvlistValue') ? 'otlp' : text.startsWith('{') ? 'json' : 'yaml';
    const object = await attempt(() => decode(Specimen, input, format));
    if (isRefusal(object)) return false;
    for (const other of FORMATS)
      assert.deepEqual(decode(Specimen, encode(Specimen, object, other), other), object);
    return true;
  },
});
