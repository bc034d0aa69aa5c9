import { Readable } from 'node:stream';
import type * as RDF from '@rdfjs/types';
import fc from 'fast-check';
import { Parser } from 'n3';
import { SparqlJsonParser } from 'sparqljson-parse';
import { SparqlXmlParser } from 'sparqlxml-parse';
import { expect, test } from 'vitest';
import { type ResultFormat, type Row, writeBoolean, writeRows } from '../../src/format/results/write.ts';
import {
  blank,
  float,
  formatValue,
  int,
  iri,
  lang,
  string,
  toValue,
  triple,
  typed,
} from '../../src/index.ts';
import type { Value } from '../../src/value/value.ts';
import { DATATYPE } from '../../src/value/xsd/datatypes.ts';
import { anyValue } from '../arbitraries.ts';
import { collect, failureOf, holds } from '../support.ts';

const FORMATS: ResultFormat[] = ['json', 'xml', 'csv', 'tsv'];

async function write(format: ResultFormat, variables: string[], rows: Row[], raw = false): Promise<string> {
  const batches = Readable.from([[], rows.slice(0, 1), rows.slice(1)]);
  return (await collect(writeRows(variables, batches, { format, raw }))).join('');
}

async function csvField(value: Value, raw = false): Promise<string> {
  return (await write('csv', ['x'], [{ x: value }], raw)).slice('x\r\n'.length, -'\r\n'.length);
}

function toRow(bindings: Record<string, RDF.Term>): Row {
  return Object.fromEntries(Object.entries(bindings).map(([name, term]) => [name, toValue(term)]));
}

const rowsOf = (value: fc.Arbitrary<Value>): fc.Arbitrary<Row[]> =>
  fc.array(fc.record({ a: value, b: value }, { requiredKeys: [], noNullPrototype: true }), { maxLength: 4 });

test('JSON reads back as the same rows', () =>
  holds(
    fc.asyncProperty(rowsOf(anyValue), async (rows) => {
      const document = JSON.parse(await write('json', ['a', 'b'], rows));
      expect(document.head.vars).toEqual(['a', 'b']);
      expect(new SparqlJsonParser().parseJsonResults(document).map(toRow)).toEqual(rows);
    }),
  ));

test('XML reads back as the same rows', () => {
  const fitsXml = (value: Value): boolean =>
    !/\\(?:u00[01]|uFFF|b|f)|[\ufffe\uffff]/.test(formatValue(value));
  return holds(
    fc.asyncProperty(rowsOf(anyValue.filter(fitsXml)), async (rows) => {
      const document = Readable.from([await write('xml', ['a', 'b'], rows)]);
      const read = new SparqlXmlParser().parseXmlResultsStream(document) as Readable;
      expect((await read.toArray()).map(toRow)).toEqual(rows);
    }),
  );
});

test('each field of TSV reads back as Turtle', () =>
  holds(
    fc.asyncProperty(anyValue, async (value) => {
      fc.pre(!/_:\S*\.\./.test(formatValue(value)));
      const [head, line, end] = (await write('tsv', ['a', 'b'], [{ b: value }])).split('\n');
      expect([head, line.split('\t').length, end]).toEqual(['?a\t?b', 2, '']);
      const [{ object }] = new Parser({ blankNodePrefix: '' }).parse(`<urn:s> <urn:p> ${line} .`);
      expect(toValue(object)).toEqual(value);
    }),
  ));

test('TSV drops the quotes of a number only where the datatype survives', async () => {
  const values = [int(4), typed('5.5', DATATYPE.decimal), typed('5', DATATYPE.decimal), float(1.5)];
  const rows = values.map((x) => ({ x }));
  expect(await write('tsv', ['x'], rows)).toBe(
    `?x\n4\n5.5\n"5"^^<${DATATYPE.decimal}>\n"1.5"^^<${DATATYPE.double}>\n`,
  );
});

test.each(['\0', '\x1b', '\ufffe'])(
  'XML refuses the character %j, and names a way out',
  async (character) => {
    const error = await failureOf(write('xml', ['x'], [{ x: string(`a${character}`) }]));
    expect(error.code).toBe('UNSUPPORTED');
    expect(error.message).toMatch(/U\+[0-9A-F]{4} .* json/);
  },
);

test.each<[Value, string]>([
  [iri('urn:a,b'), '"urn:a,b"'],
  [blank('b1'), '_:b1'],
  [lang('say "ø"\n', 'nb', 'ltr'), '"say ""ø""\n"'],
  [string(''), '""'],
  [string('a;=1'), '"a;=1"'],
  [triple(blank('b'), iri('urn:p'), 'o'), '"<<( _:b urn:p ""o"" )>>"'],
  [int(-5), '-5'],
  [float(-1e-7), '-1e-7'],
  [typed('+1.50', DATATYPE.decimal), '+1.50'],
])('CSV writes %o as %j', async (value, field) => {
  expect(await csvField(value)).toBe(field);
});

test.each(['=1+1', '+A1', '-2+3', '@SUM(A1)', ' =1', '＝1'])(
  'CSV keeps %j from running as a formula, unless it is raw',
  async (text) => {
    expect(await csvField(string(text))).toBe(`'${text}`);
    expect(await csvField(typed(text, DATATYPE.integer))).toBe(`'${text}`);
    expect(await write('csv', [text], [])).toBe(`'${text}\r\n`);
    expect(await csvField(string(text), true)).toBe(text);
  },
);

test.each(FORMATS)('in %s, names that objects inherit are variables like any other', async (format) => {
  const written = (names: string[]): Promise<string> =>
    write(format, names, [{}, Object.fromEntries(names.map((name) => [name, int(1)]))]);
  const plain = await written(['AA', 'BB']);
  expect(await written(['__proto__', 'constructor'])).toBe(
    plain.replaceAll('AA', '__proto__').replaceAll('BB', 'constructor'),
  );
});

test.each(FORMATS)('%s writes nothing for a query that fails before its first row', async (format) => {
  async function* failing(): AsyncGenerator<Row[]> {
    yield [];
    throw new Error('Failed');
  }
  await expect(writeRows(['x'], failing(), { format })[Symbol.asyncIterator]().next()).rejects.toThrow();
});

test.each(FORMATS)('%s streams an endless answer in bounded pieces, and lets go of it', async (format) => {
  const batch = Array<Row>(5000).fill({ x: string('x'.repeat(100)) });
  let isReleased = false;
  async function* endless(): AsyncGenerator<Row[]> {
    try {
      for (;;) yield batch;
    } finally {
      isReleased = true;
    }
  }
  for await (const piece of writeRows(['x'], endless(), { format })) {
    expect(piece.length).toBeLessThan(70_000);
    break;
  }
  expect(isReleased).toBe(true);
});

test.each([true, false])('the answer %s reads back', async (answer) => {
  expect(new SparqlJsonParser().parseJsonBoolean(JSON.parse(writeBoolean(answer, 'json')))).toBe(answer);
  const xml = Readable.from([writeBoolean(answer, 'xml')]);
  expect(await new SparqlXmlParser().parseXmlBooleanStream(xml)).toBe(answer);
  expect([writeBoolean(answer, 'csv'), writeBoolean(answer, 'tsv')]).toEqual([
    `${answer}\r\n`,
    `${answer}\n`,
  ]);
});
