import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { ReadOptions } from '../../src/format/read.ts';
import { iri, open } from '../../src/index.ts';
import { cut, failure, read, SEED } from './documents.ts';
import { BASE, cellsOf, rowsIn, spell } from './table-model.ts';

const PEOPLE = [
  { id: '1', name: 'Ada' },
  { id: '2', name: 'Alan' },
];

async function outcomeOf(source: string | Uint8Array, options: Partial<ReadOptions> = {}) {
  const [warnings, skipped]: [string[], [number, string][]] = [[], []];
  const rows = await rowsIn(source, {
    ...options,
    warn: (message) => warnings.push(message),
    onSkip: ({ line, bytes }) => skipped.push([line, Buffer.from(bytes).toString('latin1')]),
  });
  return { rows, warnings, skipped };
}

describe('the layout of a table', () => {
  test.each([
    'id,name\n1,Ada\n2,Alan',
    '\ufeffid;name\r\n1;Ada\r\n2;Alan\r\n',
    'id\tname\r1\tAda\r2\tAlan\r',
    'id|name\n1|Ada\r\n2|Alan\r',
    '\ufeffsep=:\r\nid:name\r\n1:Ada\r\n2:Alan',
    '"sep=;";\nid;name\n1;Ada\n2;Alan',
    '\n,,\n id , name ,,\n\n1,Ada,,\n,,,\n  \n2,Alan,,\n,\n',
    ',id,name\n,1,Ada\n,2,Alan',
    'id, name\n1,Ada,\n2,Alan,',
    '"id","name"\r\r\n"1","Ada"\r\r\n"2","Alan"',
  ])('%j reads as the plain table does', async (text) => {
    expect(await outcomeOf(text)).toEqual({ rows: PEOPLE, warnings: [], skipped: [] });
  });

  test.each([
    ['People\nid,name\n1,Ada\n2,Alan', 'Line 1 is'],
    ['People;\n;\nid;name\n1;Ada\n2;Alan', 'Line 1 is'],
    ['"People, all",\n2024,\nid,name\n1,Ada\n2,Alan', 'Lines 1 to 2 are'],
    ['People, all\nid;name\n1;Ada\n2;Alan', 'Line 1 is'],
    ['People, all\n\nid,name\n1,Ada\n2,Alan', 'Line 1 is'],
    ['sep=;\nPeople\nid;name\n1;Ada\n2;Alan', 'Line 2 is'],
    ['# Exported: today\n# Source: Oslo, Norway\nid,name\n1,Ada\n2,Alan', 'Lines 1 to 2 are'],
  ])('the title of %j is passed over, with a warning', async (text, lines) => {
    const { rows, warnings } = await outcomeOf(text);
    expect(rows).toEqual(PEOPLE);
    expect(warnings).toEqual([expect.stringContaining(`${lines} passed over as a title`)]);
  });

  test.each([
    [
      'id;price\n1;2,5\n2;3,5',
      [
        { id: '1', price: '2,5' },
        { id: '2', price: '3,5' },
      ],
    ],
    ['id,tags\n1,a;b;c', [{ id: '1', tags: 'a;b;c' }]],
    ['name\nAda\n\n"Turing, Alan"', [{ name: 'Ada' }, { name: 'Turing, Alan' }]],
    ['#,name\n1,Ada', [{ '#': '1', name: 'Ada' }]],
    ['a,b\nx,\n\ny,z', [{ a: 'x' }, { a: 'y', b: 'z' }]],
    ['"first\r\n  name",b\n 007 ,5" pipe', [{ 'first name': ' 007 ', b: '5" pipe' }]],
    ['id,name', []],
    ['', []],
  ])('no row of %j is a title, and no cell is changed', async (text, rows) => {
    expect(await outcomeOf(text)).toEqual({ rows, warnings: [], skipped: [] });
  });

  test.each([
    [
      'name;price, EUR\nTea;1,5',
      /Both commas and semicolons.*--delimiter/,
      { delimiter: ';' },
      { name: 'Tea', 'price, EUR': '1,5' },
    ],
    ['Year,2024\na,b,c\n1,2,', /may be a title.*--header-line/, { headerLine: 2 }, { a: '1', b: '2' }],
    ['price\n1,5\n2,5', /one column/, { delimiter: 'tab' }, { price: '1,5' }],
    ['name\nLovelace, Ada\nTuring, Alan', /one column/, { delimiter: ';' }, { name: 'Lovelace, Ada' }],
    ['Prices\n1;2\n3;4', /may be a title/, { headerLine: 2 }, { 1: '3', 2: '4' }],
  ])('%j is ambiguous until an option settles it', async (text, message, options, row) => {
    expect((await failure(rowsIn(text, { lenient: true }))).message).toMatch(message);
    expect((await rowsIn(text, options))[0]).toEqual(row);
  });

  test.each([
    ['a,b\n1,2\n\nx,y,z\nu,v,w', 4],
    ['name\nAda\n\nTuring, Alan', 4],
    ['name,\nAda,\nAlan,note\nCy,', 3],
    ['id,name\n\n1,Ada,x\n2,Alan,y', 3],
  ])('the rows of %j are not taken for titles of a wider one', async (text, line) => {
    expect((await failure(rowsIn(text))).line).toBe(line);
  });

  test.each([
    ['1,Ada\n2,Alan', /^Line 1: .*"1" looks like data.*--header-line 0/],
    ['People\n\nname\nAda', /^Line 1: .*like a title/],
    ['# People\nname\nAda', /^Line 2: .*Line 1 is passed over/],
  ])('%j loads with a doubt about its header', async (text, message) => {
    expect((await outcomeOf(text)).warnings).toEqual([expect.stringMatching(message)]);
  });

  test('a table with no header has letters for names', async () => {
    expect(await rowsIn('1;Ada\n2;', { headerLine: 0 })).toEqual([{ a: '1', b: 'Ada' }, { a: '2' }]);
  });

  test.each([{ delimiter: '"' }, { delimiter: ',,' }, { headerLine: -1 }, { headerLine: 1.5 }])(
    '%j is refused',
    async (options) => {
      expect((await failure(rowsIn('a,b', options))).code).toBe('INVALID_ARGUMENT');
    },
  );

  test('any table reads the same however a spreadsheet saves it', async () => {
    const cell = fc.string({ unit: fc.constantFrom(...'ab1 ,;|"\t\n\ré😀\ufeff#'), maxLength: 5 });
    const saving = fc.record({
      width: fc.integer({ min: 2, max: 4 }),
      rows: fc.array(fc.array(cell, { minLength: 4, maxLength: 4 }), { maxLength: 8 }),
      delimiter: fc.constantFrom(',', ';', '\t'),
      lineBreak: fc.constantFrom('\n', '\r\n', '\r'),
      start: fc.constantFrom('', '\ufeff'),
      hasHint: fc.boolean(),
      hasTitle: fc.boolean(),
      quotesAll: fc.boolean(),
      padding: fc.array(fc.constant(''), { maxLength: 2 }),
      piece: fc.integer({ min: 1, max: 40 }),
    });
    await fc.assert(
      fc.asyncProperty(saving, async ({ width, delimiter, padding, ...how }) => {
        const names = ['id', 'full name', 'größe', 'note'].slice(0, width);
        const rows = how.rows.map((row) => row.slice(0, width));
        const title = how.hasTitle
          ? [names.map((_, at) => (at === 0 ? 'Report, final' : '')), names.map(() => '')]
          : [];
        const lines = [...title, names, ...rows].map((row) =>
          spell([...row, ...padding], delimiter, how.quotesAll),
        );
        const text = how.start + [...(how.hasHint ? [`sep=${delimiter}`] : []), ...lines].join(how.lineBreak);
        // Between tabs, cells with tabs and line breaks may look like several rows.
        const quotes = (/\t/.test(rows.join()) && /[\r\n]/.test(rows.join())) || undefined;
        expect(await rowsIn(cut(Buffer.from(text), [how.piece]), { quotes })).toEqual(cellsOf(names, rows));
      }),
      { seed: SEED, numRuns: 500 },
    );
  });
});

describe('quotes between tabs', () => {
  test('enclose a cell as in a spreadsheet, and are text where they do not', async () => {
    const text = 'a\tb\n"x\ty"\t"1\n""2"""\n"Weird Al" Y\t3\n"open\t4\nshut"\t5\n"last\t6';
    const { rows, warnings } = await outcomeOf(text, { format: 'tsv' });
    expect(rows.map(Object.values)).toEqual([
      ['x\ty', '1\n"2"'],
      ['"Weird Al" Y', '3'],
      ['"open', '4'],
      ['shut"', '5'],
      ['"last', '6'],
    ]);
    expect(warnings).toEqual([expect.stringMatching(/^Line 4: A quote that encloses no cell/)]);
  });

  test('are all text with quotes: false', async () => {
    expect(await rowsIn('a\tb\n"x"\t"', { format: 'tsv', quotes: false })).toEqual([{ a: '"x"', b: '"' }]);
  });
});

describe('a bad row', () => {
  test.each([
    ['9,Cy,x', /has 3 cells, but the header on line 1 has 2/],
    ['9', /has 1 cell,/],
    ['9,"Cy', /never closed/],
    ['9,"Cy" x', /goes on after its closing quote/],
    ['9,"said "hi" and\r\n8,more"', /goes on after its closing quote/],
    ['9,"Cy\n8,Di\n7,Ed" x', /goes on after its closing quote/],
    ['9,Ren\xe9e', /0xE9 is not valid UTF-8/],
  ])('%j fails at its line, or is skipped whole', async (row, message) => {
    for (const last of ['2,Alan', '2,"Alan"']) {
      const bytes = Buffer.from(`id,name\r\n\r\n1,Ada\r\n${row}\r\n${last}`, 'latin1');
      expect(await failure(rowsIn(bytes))).toMatchObject({
        code: 'SYNTAX',
        line: 4,
        message: expect.stringMatching(message),
      });
      expect(await outcomeOf(bytes, { lenient: true })).toEqual({
        rows: PEOPLE,
        warnings: [],
        skipped: [[4, row]],
      });
    }
  });

  test.each([
    ['a,b,a\n1,2,3', 1, /Columns 1 and 3 are both named "a"/],
    ['a,,c\n1,,3\n1,2,3', 3, /Column 2 holds "2", but has no name/],
    ['a,"b\n1,2', 1, /never closed/],
    ['a,b\n"1\n2","3\n4\n', 3, /never closed/],
  ])('%j is refused at line %i', async (text, line, message) => {
    expect(await failure(rowsIn(text))).toMatchObject({ line, message: expect.stringMatching(message) });
  });

  test('with a quote that stays open is refused at the limit, though the text has no end', async () => {
    const more = Buffer.from(`2,${'x'.repeat(1000)}\n`.repeat(64));
    function* endless(): Iterable<Uint8Array> {
      yield Buffer.from('id,name\n1,"Ada\n');
      for (;;) yield more;
    }
    expect(await failure(rowsIn(endless()))).toMatchObject({ code: 'LIMIT', line: 2 });
  });

  test.each([
    ['a,b\n1,2\na,b', /^Line 3: .*repeats the header/],
    ['a,b\n1,2\nTotal,2', /^Line 3: .*like a total/],
    ['a, b\n1, 2\n3, 4', /^Line 2: A space follows each separator/],
  ])('that is only odd, as in %j, is loaded with a warning', async (text, message) => {
    const { rows, warnings } = await outcomeOf(text);
    expect(rows).toHaveLength(2);
    expect(warnings).toEqual([expect.stringMatching(message)]);
  });
});

describe('a table without a map', () => {
  test.each([
    ['https://example.org/t#', 'https://example.org/t#a%20b%2F%C3%A9'],
    ['https://example.org/t', 'https://example.org/t#a%20b%2F%C3%A9'],
    ['urn:t:', 'urn:t:a%20b%2F%C3%A9'],
  ])('has its predicates under %s', async (base, predicate) => {
    expect((await read('a b/é\n1', { format: 'csv', base }))[0].predicate.value).toBe(predicate);
  });

  test('needs a base', async () => {
    expect((await failure(read('a\n1', { format: 'csv' }))).message).toMatch(
      /--base.*base option.*--map.*map option/,
    );
  });

  test('fills many chunks, in the graph given, with blank nodes of its own', async () => {
    const store = await open();
    const text = `a,b\n${Array.from({ length: 10_000 }, (_, at) => `${at},x\n`).join('')}`;
    const options = { format: 'csv', base: BASE, graph: iri('urn:g'), keepBlankLabels: true };
    for (let load = 0; load < 2; load++) expect((await store.load(text, options)).added).toBe(20_000);
    expect(await store.count({ predicate: iri(`${BASE}b`), object: 'x', graph: iri('urn:g') })).toBe(20_000);
    await store.close();
  });
});
