import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { InvalidArgumentError } from 'commander';
import { expect, test } from 'vitest';
import { addBinding, boundValues } from '../../src/cli/query/bindings.ts';
import { markPlace } from '../../src/cli/query/faults.ts';
import { parseDuration, parseOutputFormat, parseSize } from '../../src/cli/query/options.ts';
import { readPrologue } from '../../src/cli/query/prefixes.ts';
import { Ruler } from '../../src/cli/table/ruler.ts';
import { decodeText } from '../../src/format/text.ts';
import { bool, int, iri, lang } from '../../src/index.ts';
import { Pacer } from '../../src/pacer.ts';
import { collect, failureOf } from '../support.ts';

const TEXT = 'ASK {\r\n  ?s ?p "ø𝄞\u0a0a\ufffd" }\n';

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
const decode = async (chunks: Uint8Array[]): Promise<string> =>
  (await collect(decodeText(Readable.from(chunks), { name: 'q.rq', pacer: new Pacer() }))).join('');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE', utf16(`\ufeff${TEXT}`)],
  ['UTF-16 without a mark', utf16(TEXT)],
  ['gzip', gzipSync(TEXT)],
  ['UTF-16BE', utf16(`\ufeff${TEXT}`).swap16()],
])('%s is read, whole or a byte at a time', async (_, bytes) => {
  expect(await decode([bytes])).toBe(TEXT);
  expect(await decode(Array.from(bytes, (byte) => Uint8Array.of(byte)))).toBe(TEXT);
});

test.each([
  ['Latin-1', Buffer.from('a\nb\n"ø"\n', 'latin1'), 'q.rq:3: The byte 0xF8 is not valid UTF-8'],
  ['a character cut short', Buffer.from('a\nø').subarray(0, -1), 'q.rq:2:'],
  ['a lone surrogate', utf16('\ufeffa\n\udc00b'), 'q.rq:2: The text holds a lone surrogate'],
  ['UTF-32', Buffer.from('fffe000041000000', 'hex'), 'UTF-32'],
])('%s is refused, not replaced', async (_, bytes, message) => {
  expect((await failureOf(decode([bytes]))).message).toContain(message);
});

test('the caret stands under its column, after tabs, wide characters and escapes', async () => {
  const source = { text: 'ASK\r\n\t"日😀\x07" ?x\n', firstLine: 9 };
  expect(markPlace(source, 2, 8, await Ruler.load())).toEqual([
    ' 10 |   "日😀\\u0007" ?x',
    `    | ${' '.repeat(15)}^`,
  ]);
});

test('of a long line, only the part around the fault is shown', async () => {
  const text = `${'a'.repeat(5000)}!${'b'.repeat(5000)}`;
  const [line, caret] = markPlace({ text }, 1, 5001, await Ruler.load());
  expect(line).toMatch(/^ 1 \| …a+!b+…$/);
  expect(line.length).toBeLessThan(80);
  expect(caret.indexOf('^')).toBe(line.indexOf('!'));
});

test('times and sizes take units', () => {
  expect(['30', '0.5s', '250ms', '2m'].map(parseDuration)).toEqual([30_000, 500, 250, 120_000]);
  expect(['1kB', '2MiB', '1g'].map(parseSize)).toEqual([1000, 2 ** 21, 2 ** 30]);
  for (const text of ['', '0', '-1', 'soon', '1e3'])
    expect(() => parseDuration(text)).toThrow(InvalidArgumentError);
  expect(() => parseSize('512')).toThrow('unit');
});

test('a format is a name or a media type', () => {
  expect(['CSV', 'text/csv', 'ttl'].map(parseOutputFormat)).toEqual(['csv', 'csv', 'turtle']);
  expect(() => parseOutputFormat('constructor')).toThrow('table');
});

test('a bound term may be a number, a boolean or a prefixed name', () => {
  const prefixes = new Map([['ex', 'urn:ex:']]);
  const terms = ['-5', 'true', 'ex:a', '<ex:a>', 'urn:a', '"ex:a"@en'].map(
    (text) => boundValues(addBinding(`x=${text}`), prefixes).x,
  );
  expect(terms).toEqual([
    int(-5),
    bool(true),
    iri('urn:ex:a'),
    iri('ex:a'),
    iri('urn:a'),
    lang('ex:a', 'en'),
  ]);
  expect(() => addBinding('x=daisy')).toThrow('quotes');
});

function boundWithOwnPrefix(term: string): unknown {
  return boundValues(addBinding(`x=${term}`), new Map([[term.split(':')[0], 'http://e.org/']])).x;
}

test.each([
  'urn:a',
  'URN:isbn:0451450523',
  'mailto:ada@example.org',
  'tel:+1-201-555-0123',
  'geo:48.2,16.4',
  'did:web:example.org',
  'tag:example.org,2005:a',
  'file:/etc/hosts',
  'doi:10.1000/182',
  'data:,hello',
])('%s is refused with both readings where its scheme is also a prefix', (term) => {
  const expanded = `http://e.org/${term.slice(term.indexOf(':') + 1)}`;
  expect(() => boundWithOwnPrefix(term)).toThrow(`'x=<${term}>'`);
  expect(() => boundWithOwnPrefix(term)).toThrow(`'x=<${expanded}>'`);
});

test.each(['schema:name', 'geo:lat', 'data:plot1', 'tag:red', 'file:report', 'tel:Voice', 'http:Request'])(
  '%s is a prefixed name, since no IRI of that scheme looks so',
  (term) => {
    expect(boundWithOwnPrefix(term)).toEqual(iri(`http://e.org/${term.split(':')[1]}`));
  },
);

test('a prefix that stands for its own scheme leaves one reading', () => {
  expect(boundValues(addBinding('x=urn:a'), new Map([['urn', 'urn:']])).x).toEqual(iri('urn:a'));
});

test('only the declarations that start a text count, resolved against its base', () => {
  const prologue = '# PREFIX no: <urn:no>\nBASE <http://b.example/> prefix a:<x#>\nPREFIX : <urn:>';
  const outer = { prefixes: new Map() };
  const { scope, isAll } = readPrologue(`${prologue} ASK { ?s ?p "PREFIX no: <urn:no>" }`, outer);
  expect(Object.fromEntries(scope.prefixes)).toEqual({ a: 'http://b.example/x#', '': 'urn:' });
  expect([isAll, readPrologue(prologue, outer).isAll]).toEqual([false, true]);
  expect(readPrologue('PREFIX a <urn:>', outer)).toMatchObject({ isAll: false });
});
