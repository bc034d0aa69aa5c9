import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { type LoadOptions, open } from '../../src/index.ts';
import { contentOf, failureOf, tempFolder } from '../support.ts';
import { cut } from './documents.ts';

const FIRST = '<urn:a> <urn:p> "ø€𝄞 \ufeff \ufffd" .\n';
const SECOND = '<urn:b> <urn:p> "two" .\n';
const CLEAN = FIRST + SECOND;
const BOM = '\ufeff';

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');

async function loaded(bytes: Uint8Array | string, options: LoadOptions = {}): Promise<string[]> {
  const [whole, inPieces] = [await open(), await open()];
  await whole.load(bytes, options);
  await inPieces.load(typeof bytes === 'string' ? [...bytes] : cut(bytes, [1]), options);
  expect(await contentOf(inPieces)).toEqual(await contentOf(whole));
  return contentOf(whole);
}

async function refusal(bytes: Uint8Array | string, options: LoadOptions = {}) {
  const store = await open();
  const error = await failureOf(store.load(bytes, { name: 'data', ...options }));
  expect(await store.count()).toBe(0);
  return error;
}

describe.each(['nquads', 'turtle'])('%s gives the same quads', (format) => {
  test.each<[string, Uint8Array | string]>([
    ['with a byte order mark', Buffer.from(BOM + CLEAN)],
    ['with a mark at the join of two files', Buffer.from(BOM + FIRST + BOM + SECOND)],
    ['with a mark after a file that has no last newline', Buffer.from(FIRST.trimEnd() + BOM + SECOND)],
    ['with the marks of empty files', Buffer.from(BOM + BOM + FIRST + BOM + BOM + SECOND + BOM)],
    ['in UTF-16LE', utf16(BOM + CLEAN)],
    ['in UTF-16BE', utf16(BOM + CLEAN).swap16()],
    ['in UTF-16LE without a mark', utf16(CLEAN)],
    ['in UTF-16BE without a mark', utf16(CLEAN).swap16()],
    ['in joined UTF-16 files', utf16(BOM + FIRST + BOM + SECOND)],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', `# first\n${CLEAN}`.replaceAll('\n', '\r')],
    ['with no last newline', CLEAN.trimEnd()],
    ['with blank lines, comments and tabs', `\n# a\n\t${FIRST}  \n${SECOND.replaceAll(' ', '\t')}# b`],
    ['in gzip of several members', Buffer.concat([gzipSync(FIRST), gzipSync(SECOND)])],
    ['in gzip twice', gzipSync(gzipSync(CLEAN))],
    ['in gzipped UTF-16', gzipSync(utf16(BOM + CLEAN))],
  ])('%s', async (_, document) => {
    expect(await loaded(document, { format })).toEqual([FIRST, SECOND]);
  });
});

test('a mark at the start of a line within a Turtle literal is kept, and one before a directive is not', async () => {
  const document = `<urn:a> <urn:p> """x.\n${BOM}y""" .\n${BOM}@prefix u: <urn:> .\nu:b u:p 1 .`;
  expect((await loaded(document, { format: 'turtle' }))[0]).toBe(`<urn:a> <urn:p> "x.\\n${BOM}y" .\n`);
});

describe('the encoding option', () => {
  test.each([
    ['windows-1252', '\x80\x93\xf8\x94', '€“ø”'],
    ['latin1', 'caf\xe9', 'café'],
    ['iso-8859-2', '\xb3\xf3d\xbc', 'łódź'],
    ['shift_jis', '\x95\x5c\x8e\xa6', '表示'],
  ])('reads %s', async (encoding, bytes, text) => {
    const lines = await loaded(latin1(`<urn:a> <urn:p> "${bytes}" .`), { encoding });
    expect(lines).toEqual([`<urn:a> <urn:p> "${text}" .\n`]);
  });

  test('gives way to a byte order mark, and leaves a string alone', async () => {
    for (const document of [Buffer.from(BOM + CLEAN), utf16(BOM + CLEAN), CLEAN]) {
      expect(await loaded(document, { encoding: 'windows-1252' })).toEqual([FIRST, SECOND]);
    }
  });

  test('must name an encoding', async () => {
    expect((await refusal(Buffer.from(CLEAN), { encoding: 'klingon' })).code).toBe('INVALID_ARGUMENT');
  });
});

test.each([
  ['cp949', '8c63b0a1', '똠가'],
  ['big5-hkscs', '9defa440', '嘅一'],
  ['cp932', '87401c', '①\x1c'],
  ['iso-8859-16', 'baa4', 'ș€'],
])('%s is read as the Encoding Standard says', async (encoding, hex, text) => {
  const bytes = Buffer.concat([
    Buffer.from('<urn:s> <urn:p> "'),
    Buffer.from(hex, 'hex'),
    Buffer.from('" .'),
  ]);
  const store = await open();
  await store.load(cut(bytes, [1]), { encoding });
  expect((await store.match().first())?.object.value).toBe(text);
});

describe('the cause is named', () => {
  const tar = Buffer.concat([latin1('a.nq'), Buffer.alloc(253), latin1('ustar\0'), Buffer.alloc(300)]);
  test.each<[string, Uint8Array | string, RegExp, LoadOptions?]>([
    ['invalid UTF-8', latin1(`${SECOND}<urn:a> <urn:p> "\xe9" .\n`), /^data:2: .*0xE9.*--encoding/],
    [
      'the same in Turtle',
      latin1(`${SECOND}<urn:a> <urn:p> "\xe9" .\n`),
      /^data:2: .*--encoding/,
      { format: 'turtle' },
    ],
    [
      'bytes that a code page lacks',
      latin1(`${SECOND}"\x81\x20"\n`),
      /^data:2: .*encoding/,
      { encoding: 'shift_jis' },
    ],
    ['a lone surrogate in UTF-16', utf16(`${SECOND}"\ud800"\n`), /^data:2: .*surrogate/],
    ['UTF-32', Buffer.from('fffe00003c000000', 'hex'), /UTF-32/],
    ['a truncated file', CLEAN.slice(0, -6), /^data:2: .*truncated/],
    ['truncated Turtle', CLEAN.slice(0, -6), /^data:2: .*truncated/, { format: 'turtle' }],
    ['a truncated character', Buffer.from(`${SECOND}<urn:€`).subarray(0, -1), /^data:2: .*truncated/],
    ['truncated UTF-16', utf16(CLEAN).subarray(0, -1), /truncated/],
    ['a truncated archive', gzipSync(CLEAN).subarray(0, -9), /gzip.*truncated/],
    ['Turtle in N-Triples', '# c\n@prefix u: <urn:> .\n', /^data:2: .*format turtle/, { format: 'ntriples' }],
    [
      'the same in a lenient load',
      'PREFIX u: <urn:>\nu:a u:b u:c .\n',
      /format turtle/,
      { lenient: true, format: 'nquads' },
    ],
    ['an HTML page', '<!DOCTYPE html>\n<html><body>Not found</body></html>', /HTML page/, { lenient: true }],
    ['a bare HTML page', '<html>\r\n<head><title>502</title></head>', /HTML page/, { format: 'turtle' }],
    ['RDF/XML', '<?xml version="1.0"?>\n<rdf:RDF/>', /format rdfxml/, { format: 'nquads' }],
    ['JSON-LD', '[\n{ "@id": "urn:a" }]', /format jsonld/, { format: 'trig' }],
    ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\n', /git lfs pull/],
    ['bzip2', latin1('BZh91AY&SY\0\0'), /bzip2 -dc data \| quadrat load/],
    ['xz', latin1('\xfd7zXZ\0\0\x04'), /xz -dc data \|/],
    ['zip', latin1('PK\x03\x04\x14\0\0\0'), /unzip -p data \|/],
    ['a gzipped tar', gzipSync(tar), /tar -xOf data \|/],
    ['a relative IRI', '<a> <urn:p> "x" .', /^data:1: <a> is a relative IRI.*--base/],
  ])('for %s', async (_, document, message, options) => {
    expect(await refusal(document, options)).toMatchObject({
      code: 'SYNTAX',
      message: expect.stringMatching(message),
    });
  });

  test('but an IRI called html is no page', async () => {
    expect(await loaded('<html> <is> <markup> .', { base: 'https://example.org/' })).toHaveLength(1);
  });
});

describe('a folder', () => {
  function folderOf(files: Record<string, string | Uint8Array>): string {
    const folder = tempFolder();
    mkdirSync(join(folder, 'below'));
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    return folder;
  }

  test('gives its RDF files at any depth, each with blank nodes of its own', async () => {
    const line = '_:n <urn:p> "x" .';
    const folder = folderOf({
      'A.NT': line,
      'below/b.ttl.gz': gzipSync(line),
      README: 'Hello',
      '._A.NT': '\0',
    });
    symlinkSync(folder, join(folder, 'below', 'loop'));
    expect(await (await open()).loadFile(folder)).toMatchObject({ added: 2 });
  });

  test('loads whole or not at all, and does not pass over an archive that it cannot read', async () => {
    const store = await open();
    const error = await failureOf(store.loadFile(folderOf({ 'a.nq': CLEAN, 'b.nq.bz2': 'BZh91AY&SY' })));
    expect(error.message).toMatch(/b\.nq\.bz2:1: .*bzip2/);
    expect(await store.count()).toBe(0);
  });

  test('whose names show no format needs one', async () => {
    const [store, folder] = [await open(), folderOf({ 'part-0': FIRST, 'part-1': SECOND })];
    expect((await failureOf(store.loadFile(folder))).code).toBe('NOT_FOUND');
    expect(await store.loadFile(folder, { format: 'nquads' })).toMatchObject({ added: 2 });
  });
});
