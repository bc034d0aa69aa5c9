import assert from 'node:assert/strict';
import { toPlain } from '../../../src/format/jsonld/json.ts';
import { JsonParser } from '../../../src/format/jsonld/json-parser.ts';
import { cut, lineOf, read, write } from '../../format/documents.ts';
import { attempt, isRefusal, type Target } from '../target.ts';
import { checkJsonParser, JSON_WORDS } from './json-model.ts';

const KEYWORDS = `base container context direction graph id import included index json language list nest none
  prefix propagate protected reverse set type value version vocab`.split(/\s+/);

const CONTAINERS = ['@list', '@set', '@language', '@index', '@id', '@type', '@graph'];

const SAMPLES = [
  [{ '@id': 'urn:a', '@type': ['urn:T'], 'urn:p': [1, -2.5e30, true, null, 'é\n', { '@id': '_:b' }] }],
  {
    '@context': { '@vocab': 'urn:v:', '@base': 'http://t.example/', '@language': 'en', x: 'urn:x:' },
    '@id': 'g',
    '@graph': [{ '@id': 'x:a', p: { '@value': 'a', '@language': 'ar', '@direction': 'rtl' }, q: 'b' }],
  },
  {
    '@context': { j: { '@id': 'urn:j', '@type': '@json' }, r: { '@reverse': 'urn:r', '@type': '@id' } },
    j: { b: [1.5, {}], a: null },
    r: 'urn:b',
    'urn:l': { '@list': [[1], { '@value': '07', '@type': 'urn:t' }] },
  },
  {
    '@context': { n: '@nest', T: { '@id': 'urn:T', '@context': { p: 'urn:p' } } },
    '@type': 'T',
    n: { p: 1 },
    '@included': [{ '@reverse': { 'urn:p': { '@id': 'urn:c' } } }],
  },
  ...CONTAINERS.map((container) => ({
    '@context': { '@vocab': 'urn:v:', '@base': 'urn:b/', p: { '@container': container } },
    p: { en: container === '@language' ? 'a' : { q: 1 }, fr: [] },
  })),
];

function parseInHalves(text: string): unknown {
  const parser = new JsonParser();
  parser.write(text.slice(0, text.length >> 1));
  parser.write(text.slice(text.length >> 1));
  return toPlain(parser.end());
}

export const jsonLdTarget = (): Target => ({
  samples: SAMPLES.map((sample) => JSON.stringify(sample)),
  words: [
    ...JSON_WORDS,
    ...KEYWORDS.flatMap((word) => [
      `"@${word}"`,
      ...['null', '"urn:k"', '{}', '[]', 'true'].map((value) => `"@${word}":${value},`),
    ]),
  ],
  async check(input) {
    const text = input.toString().replaceAll('\ufeff', '');
    checkJsonParser(text, () => parseInHalves(text), /is repeated|may nest|A number may have/);
    const quads = await attempt(() => read(input, { format: 'jsonld' }));
    const pieced = await attempt(() => read(cut(input, [1, 5 + (input.length >> 3)]), { format: 'jsonld' }));
    assert.equal(isRefusal(pieced), isRefusal(quads));
    let skipped = 0;
    const kept = await attempt(() =>
      read(input, { format: 'jsonld', lenient: true, onSkip: () => skipped++ }),
    );
    assert.equal(isRefusal(kept) || skipped > 0, isRefusal(quads));
    const page = `<html><script type="application/ld+json">${text}</script>`;
    const paged = await attempt(() => read(page, { format: 'html' }));
    if (isRefusal(quads) || isRefusal(pieced) || isRefusal(kept)) return false;
    assert.equal(kept.length, quads.length);
    if (!text.includes('<')) assert.equal(!isRefusal(paged) && paged.length > 0, quads.length > 0);
    assert.equal(pieced.length, quads.length);
    for (const format of ['nquads', 'jsonld'] as const) {
      const again = await read(await write(quads, { format }), { format });
      assert.deepEqual(new Set(again.map(lineOf)), new Set(quads.map(lineOf)));
    }
    return quads.length > 0;
  },
});
