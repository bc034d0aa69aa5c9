import assert from 'node:assert/strict';
import fc from 'fast-check';
import { formatValue, parseValue, toTerm, toValue } from '../../../src/index.ts';
import { decodeValue, encodeValue } from '../../../src/value/encoding.ts';
import { anyValue } from '../../arbitraries.ts';
import { read, SEED } from '../../format/documents.ts';
import { attempt, isRefusal, type Target } from '../target.ts';
import { TERM_WORDS } from './nquads.ts';

/** `parseValue` is held to the scanner of N-Quads, which has a grammar of its own. */
export const termsTarget = (): Target => ({
  samples: fc.sample(anyValue, { seed: SEED, numRuns: 80 }).map((value) => formatValue(value)),
  words: TERM_WORDS,
  async check(input) {
    const text = input.toString();
    const value = await attempt(() => parseValue(text));
    if (!/[\r\n]/.test(text)) {
      const quads = await attempt(() => read(`<urn:s> <urn:p> ${text} .`, { format: 'ntriples' }));
      const isOneTerm = !isRefusal(quads) && quads.length === 1 && !/\.[ \t]*[#\ufeff]/.test(text);
      if (isOneTerm || !isRefusal(value)) assert.deepEqual(value, isRefusal(quads) ? quads : quads[0].object);
    }
    if (isRefusal(value)) {
      assert.match(value.code, /^(?:SYNTAX|LIMIT)$/);
      return false;
    }
    assert.deepEqual(parseValue(formatValue(value)), value);
    assert.deepEqual(decodeValue(encodeValue(value)), value);
    assert.deepEqual(toValue(toTerm(value)), value);
    return true;
  },
});
