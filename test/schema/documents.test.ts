import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { blank, float, int, open, QuadratError } from '../../src/index.ts';
import { collection, decode, encode, entity, field, type Input } from '../../src/schema/index.ts';
import { ex, failureOf, holds, tempFolder } from '../support.ts';
import { anySpecimen, Specimen } from './arbitraries.ts';

const FORMATS = ['json', 'yaml', 'otlp'] as const;

const File = entity(ex('File'), { name: field.string(ex('name')), data: field.bytes(ex('data')) });

const Stop = entity(ex('Stop'), {
  name: field.string(ex('name')).optional(),
  get next() {
    return field.link(ex('next'), Stop).list();
  },
});

const Box = entity(ex('Box'), {
  json: field.json(ex('json')).optional(),
  values: field.value(ex('values')).list(),
  ['__proto__']: field.string(ex('proto')).optional(),
});

function chainOf(length: number): Input<typeof Stop> {
  let stop: Input<typeof Stop> = { name: 'last', next: [] };
  for (let count = 1; count < length; count++) stop = { next: [stop] };
  return stop;
}

test('bytes are spelled as bytes even when they are printable, and text that looks like base64 as text', () => {
  const file = { id: 'urn:f', name: 'aGk=', data: new TextEncoder().encode('hi') };
  expect(JSON.parse(encode(File, file, 'json'))).toEqual({ ...file, data: { binary: true, value: 'aGk=' } });
  expect(encode(File, file, 'yaml')).toBe('id: urn:f\nname: aGk=\ndata: !!binary aGk=\n');
  expect(JSON.parse(encode(File, file, 'otlp')).kvlistValue.values).toEqual([
    { key: 'id', value: { stringValue: 'urn:f' } },
    { key: 'name', value: { stringValue: 'aGk=' } },
    { key: 'data', value: { bytesValue: 'aGk=' } },
  ]);
});

test('bytes that are not UTF-8 go from YAML into a store, and out through JSON, OTLP and a file', async () => {
  const base64 = '3MVDvBtP9PuCY9YwoZkmiBZrwIRbcRJAJMOpRNk34vw=';
  const files = collection(await open(), File);
  const stored = await files.get(
    await files.save(decode(File, `name: key\ndata: !!binary ${base64}`, 'yaml')),
  );
  if (!stored) throw new Error('The file was not saved.');
  const [json, otlp] = [encode(File, stored, 'json'), encode(File, stored, 'otlp')];
  expect(JSON.parse(json).data.value).toBe(base64);
  expect(otlp).toContain(`{"bytesValue":"${base64}"}`);
  const path = join(tempFolder(), 'key');
  writeFileSync(path, decode(File, encode(File, decode(File, json, 'json'), 'otlp'), 'otlp').data);
  expect(readFileSync(path, 'base64')).toBe(base64);
});

test('a wrong format, entity or source is refused by name', async () => {
  expect((await failureOf(() => decode(File, '{}', 'toString' as never))).message).toContain(
    'json, yaml, otlp',
  );
  expect((await failureOf(() => decode({} as never, '{}', 'json'))).message).toContain('needs an entity');
  expect((await failureOf(() => decode(File, {} as never, 'json'))).message).toContain(
    'string or a Uint8Array',
  );
});

test('a reader that rounds numbers can pass on our JSON without harm', async () => {
  const passedOn = (text: string): string => JSON.stringify(JSON.parse(text));
  const values = [int(2n ** 53n + 1n), int(7), float(7), float(0.5), float(1e21), float(Number.NaN)];
  for (const format of ['json', 'otlp'] as const) {
    expect(decode(Box, passedOn(encode(Box, { values }, format)), format)).toEqual({ values });
  }
});

describe.each(FORMATS)('in %s', (format) => {
  test('random objects of every kind of field come back equal', async () => {
    await holds(
      fc.property(anySpecimen, (specimen) => {
        expect(decode(Specimen, encode(Specimen, specimen, format), format)).toStrictEqual(specimen);
      }),
      150,
    );
  });

  test('a damaged document is read or refused, and nothing else is thrown', async () => {
    const damage = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom('', ...'"{}[]:,-&*!|#?%\\\n\t0e\ud800'));
    await holds(
      fc.property(anySpecimen, damage, (specimen, [seed, cut, inserted]) => {
        const text = encode(Specimen, specimen, format);
        const at = seed % text.length;
        try {
          decode(Specimen, text.slice(0, at) + inserted + text.slice(at + cut), format);
        } catch (error) {
          expect(error).toBeInstanceOf(QuadratError);
        }
      }),
    );
  });

  test('JSON that looks like bytes, a merge or a prototype is only JSON', () => {
    const json = JSON.parse(
      `{"__proto__": {"a": 1}, "<<": {"binary": true, "value": "aGk="}, "1": null, "": [-0, "\\ud800"]}`,
    );
    const box = { json, values: [blank('b')], ['__proto__']: 'a field' };
    const decoded = decode(Box, encode(Box, box, format), format);
    expect(Object.entries(decoded)).toEqual(Object.entries(box));
    expect(Object.keys(decoded.json ?? {})).toEqual(Object.keys(json));
    expect(decode(Box, encode(Box, { json: null }, format), format)).toEqual({ json: null, values: [] });
  });

  test('cycles and shared objects come back shared, and a bare link stays bare', () => {
    const [first, second] = [
      { id: 'urn:a', next: [] as object[] },
      { id: 'urn:b', next: [] as object[] },
    ];
    first.next.push({ next: [second] }, second, { id: 'urn:b' });
    second.next.push(first);
    const decoded = decode(Stop, encode(Stop, first as never, format), format) as typeof first;
    expect(decoded).toStrictEqual(first);
    const [detour, direct] = decoded.next as (typeof first)[];
    expect(detour.next[0]).toBe(direct);
    expect(direct.next[0]).toBe(decoded);
  });

  test('an object that occurs twice needs an id of its own', async () => {
    const [nameless, named] = [{ name: 'a' }, { id: 'urn:a', name: 'a' }];
    for (const next of [
      [nameless, nameless],
      [named, named, { ...named }],
    ]) {
      expect((await failureOf(() => encode(Stop, { next }, format))).message).toMatch(
        /^Stop\.next\[1\]: .* needs an id/,
      );
    }
  });

  test('what nests up to the limit is written and read, and anything deeper is a LIMIT', async () => {
    expect(decode(Stop, encode(Stop, chainOf(128), format), format)).toEqual(chainOf(128));
    for (const length of [129, 20_000]) {
      expect((await failureOf(() => encode(Stop, chainOf(length), format))).code).toBe('LIMIT');
    }
    expect(await failureOf(() => decode(Stop, `\n${'['.repeat(5_000_000)}`, format))).toMatchObject({
      code: 'LIMIT',
      line: 2,
    });
  });

  test('an object that does not fit is refused with its path', async () => {
    const { message } = await failureOf(() => encode(File, { name: 'a', data: 'aGk=' as never }, format));
    expect(message).toContain('File.data: Expected bytes');
  });

  test('a byte order mark, UTF-16 and other line ends change nothing', () => {
    const file = { name: 'ø€𝄞\r\n\ufeff', data: Uint8Array.of(0xff) };
    const clean = encode(File, file, format);
    for (const text of [clean, clean.replaceAll('\n', '\r\n'), clean.replaceAll('\n', '\r')]) {
      for (const marked of [text, `\ufeff${text}`]) {
        const utf16 = (): Buffer => Buffer.from(marked, 'utf16le');
        for (const source of [marked, Buffer.from(marked), utf16(), utf16().swap16()]) {
          expect(decode(File, source, format)).toStrictEqual(file);
        }
      }
    }
  });

  test.each([
    ['not valid UTF-8', Buffer.from('{\r\n\r\n"name": "caf\xe9"\n}', 'latin1'), 3],
    ['not valid UTF-8', Buffer.from('{}\n€').subarray(0, -1), 2],
    ['not valid UTF-16LE', Buffer.from('\ufeff{\n"\ud800"\n}', 'utf16le'), 2],
    ['UTF-32', Uint8Array.of(0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0), 1],
  ])('bytes that are %s are an error at their line (%#)', async (problem, bytes, line) => {
    const error = await failureOf(() => decode(File, bytes, format));
    expect(error).toMatchObject({ code: 'SYNTAX', line, message: expect.stringContaining(problem) });
  });
});
