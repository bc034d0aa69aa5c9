import { Readable } from 'node:stream';
import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { COMMON_PREFIXES } from '../../src/cli/query/prefixes.ts';
import { FOR_TERMINAL } from '../../src/cli/query/print.ts';
import { writeTable } from '../../src/cli/table/table.ts';
import { printable } from '../../src/errors.ts';
import {
  blank,
  bytes,
  int,
  iri,
  lang,
  type Row,
  string,
  triple,
  typed,
  type Value,
} from '../../src/index.ts';
import * as vocab from '../../vocab/index.ts';
import { anyValue } from '../arbitraries.ts';
import { collect, holds } from '../support.ts';

const { rdf, xsd } = vocab;
const prefixes = new Map([['ex', 'https://example.org/']]);

async function linesOf(variables: string[], rows: Row[], width?: number): Promise<string[]> {
  const pieces = await collect(writeTable(variables, Readable.from([rows]), { prefixes, width }));
  return pieces.join('').split('\n').slice(0, -1);
}

const shown = async (x: Value, width?: number): Promise<string> => (await linesOf(['x'], [{ x }], width))[2];

test('columns line up by their width on screen, with numbers to the right', async () => {
  const rows: Row[] = [
    { name: string('日本'), n: int(5) },
    { name: string('e\u0301'), n: int(120) },
    { n: int(7) },
  ];
  expect(await linesOf(['name', 'n', 'constructor'], rows)).toEqual([
    'name      n  constructor',
    '──────  ───  ───────────',
    '"日本"    5',
    '"e\u0301"     120',
    '          7',
  ]);
});

test.each<[string, Value]>([
  ['ex:a', iri('https://example.org/a')],
  ['<https://example.org/a/b>', iri('https://example.org/a/b')],
  ['rdf:type', rdf.type],
  ['_:b_1', blank('b_1')],
  ['"5"', string('5')],
  ['"a\\n\\u001B\\u202E"@ar--rtl', lang('a\n\x1b\u202e', 'ar', 'rtl')],
  ['2020-01-01', typed('2020-01-01', xsd.date)],
  ['"x"^^xsd:integer', typed('x', xsd.integer)],
  ['0x0000000000000000… (2.0 kB)', bytes(new Uint8Array(2000))],
  ['0x00ff (2 bytes)', typed('00FF', xsd.hexBinary)],
  ['<<( ex:a rdf:type 1 )>>', triple(iri('https://example.org/a'), rdf.type, 1)],
])('a cell shows %s', async (text, value) => {
  expect(await shown(value)).toBe(text);
});

test('a shortened value has an ellipsis, and keeps its telling end', async () => {
  expect(await shown(lang('x'.repeat(5_000_000), 'en'), 14)).toBe('"xxxxxxxx…"@en');
  expect(await shown(iri('http://long.example/path/Name'), 20)).toBe('<http://long.…/Name>');
  expect(await shown(string('日本語'.repeat(9)), 12)).toBe('"日本語日…"');
  expect(await shown(string('x'.repeat(500)))).toHaveLength(120);
});

test('rows with too many columns for the terminal become lists', async () => {
  const value = string('a rather long text');
  expect(await linesOf(['a', 'b', 'c'], [{ a: value, b: value, c: value }], 30)).toEqual([
    '─'.repeat(30),
    ...['a', 'b', 'c'].map((name) => `${name}  "a rather long text"`),
  ]);
});

test('an empty answer is its heading', async () => {
  expect(await linesOf(['a'], [], 80)).toEqual(['a', '─']);
});

test('any values fit any terminal, and send it no control character', () =>
  holds(
    fc.asyncProperty(
      fc.array(anyValue, { maxLength: 6 }),
      fc.integer({ min: 10, max: 100 }),
      async (values, width) => {
        const row = Object.fromEntries(values.map((value, at) => [`\x07${at}`, value]));
        for (const line of await linesOf(Object.keys(row), [row], width)) {
          expect(stringWidth(line.replace(/[©®]/g, 'c'))).toBeLessThanOrEqual(width);
          expect(printable(line)).toBe(line);
        }
      },
    ),
  ));

test('an endless answer is streamed, and a column that grows gets a new heading', async () => {
  async function* endless(): AsyncGenerator<Row[]> {
    for (let text = 'a'; ; text += 'a') yield Array(1000).fill({ x: string(text) });
  }
  const pieces = writeTable(['x'], endless(), { prefixes, width: 80 });
  expect((await pieces.next()).value).toMatch(/^x\n───\n"a"\n/);
  expect((await pieces.next()).value).toMatch(/^\nx\n────\n"aa"\n/);
});

test('the common prefixes are those of the vocabularies', () => {
  // `schemaHttp` is another spelling of `schema`, and no prefix.
  const { namespace, schemaHttp, ...vocabularies } = vocab;
  expect([...COMMON_PREFIXES.keys()].sort()).toEqual(Object.keys(vocabularies).sort());
  for (const [prefix, terms] of Object.entries(vocabularies)) {
    const [[name, term]] = Object.entries(terms);
    expect(namespace(COMMON_PREFIXES.get(prefix) as string)(name)).toEqual(term);
  }
});

test.each([
  ['json', '"\x9b\u202e"\n', '"\\u009B\\u202E"\n'],
  ['xml', '<a>\x9bø𝄞\u202e</a>\n', '<a>&#x9B;ø𝄞&#x202E;</a>\n'],
  ['csv', '"\x1b\r"\r\n', '"\\u001B\\u000D"\n'],
  ['tsv', '"\x9b"\t1\n', '"\\u009B"\t1\n'],
] as const)('for a terminal, %s spells out control characters in its own way', (format, text, expected) => {
  expect(FOR_TERMINAL[format](text)).toBe(expected);
});
