import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode, entity, field } from '../../src/schema/index.ts';
import { anySpecimen, Specimen } from '../schema/arbitraries.ts';
import { ex, SEED } from '../support.ts';
import { findPeer, pythonWith, runPeer } from './peer.ts';

const PYYAML = pythonWith('yaml');

const Sample = entity(ex('Sample'), {
  key: field.bytes(ex('key')),
  empty: field.bytes(ex('empty')),
  big: field.bigint(ex('big')),
  floats: field.float(ex('floats')).list(),
  words: field.string(ex('words')).list(),
  time: field.time(ex('time')),
  date: field.date(ex('date')),
});

const SAMPLE = {
  key: Uint8Array.from({ length: 256 }, (_, byte) => byte),
  empty: new Uint8Array(),
  big: 2n ** 70n,
  floats: [-0, 7, 1e21, 1e-7, -Infinity],
  words: [
    'no',
    'On',
    '~',
    '010',
    '1_000',
    '1:30',
    '=',
    '<<',
    '2031-03-04',
    'a: b',
    'a #b',
    '\x85\u2028\x7f𝄞',
  ],
  time: new Date('2031-03-04T05:06:07.500Z'),
  date: '2031-03-04',
};

const SAMPLE_IN_PYTHON = String.raw`
import datetime, sys, yaml
sample = {
  'key': bytes(range(256)), 'empty': b'', 'big': 2 ** 70,
  'floats': [-0.0, 7.0, 1e21, 1e-7, float('-inf')],
  'words': ['no', 'On', '~', '010', '1_000', '1:30', '=', '<<', '2031-03-04', 'a: b', 'a #b', '\x85\u2028\x7f\U0001d11e'],
  'time': '2031-03-04T05:06:07.500Z', 'date': '2031-03-04',
}
`;

test('PyYAML reads our YAML as the same values, of the same types', (context) => {
  const script = `${SAMPLE_IN_PYTHON}print(ascii(yaml.safe_load(sys.stdin.buffer))); print(ascii(sample))`;
  const output = runPeer(findPeer(context, PYYAML), ['-c', script], encode(Sample, SAMPLE, 'yaml'));
  const [read, expected] = output.split('\n');
  expect(read).toBe(expected);
});

test('we read the !!binary, timestamps and numbers of PyYAML', (context) => {
  const script = `${SAMPLE_IN_PYTHON}
sample['time'] = datetime.datetime.fromisoformat('2031-03-04T14:06:07.500+09:00')
sample['date'] = datetime.date(2031, 3, 4)
print(yaml.safe_dump(sample))`;
  const text = runPeer(findPeer(context, PYYAML), ['-c', script]);
  expect(text).toContain('key: !!binary |');
  expect(decode(Sample, text, 'yaml')).toStrictEqual(SAMPLE);
});

test('random objects come back equal after PyYAML has read and written them', (context) => {
  // In quotes, since PyYAML leaves bare some text that is a number in YAML 1.2, such as 1e3.
  const script = `
import json, sys, yaml
print(json.dumps([yaml.safe_dump(yaml.safe_load(text), default_style='"') for text in json.load(sys.stdin.buffer)]))`;
  const specimens = fc.sample(anySpecimen, { seed: SEED, numRuns: 60 });
  specimens.push({ ...specimens[0], json: { ['a long key '.repeat(200)]: 1 } });
  const texts = JSON.stringify(specimens.map((specimen) => encode(Specimen, specimen, 'yaml')));
  const rewritten: string[] = JSON.parse(runPeer(findPeer(context, PYYAML), ['-c', script], texts));
  expect(rewritten.map((text) => decode(Specimen, text, 'yaml'))).toStrictEqual(specimens);
});
