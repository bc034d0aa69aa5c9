/** The kernel against the plain parser, on lines that are made to be nearly right. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FORMATS } from '../../src/format/formats.ts';
import { kernelParser } from '../../src/format/nquads/kernel.ts';
import { type QuickParser, scanLines } from '../../src/format/nquads/scanner.ts';
import { StatementParser } from '../../src/format/nquads/statement.ts';
import type { LineContext } from '../../src/format/reader.ts';
import { decodeChunk } from '../../src/value/chunk.ts';
import { ex, holds, lineOf } from '../support.ts';

const XSD = 'http://www.w3.org/2001/XMLSchema#';
/** The kernel starts only in a long document. */
const PADDING = Buffer.from(`#${'-'.repeat(70_000)}\n`);

const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((all) => all.join(''));
const runOf = (...words: string[]) =>
  fc.array(fc.constantFrom(...words), { maxLength: 5 }).map((all) => all.join(''));
const { constant, constantFrom, oneof } = fc;

const anyIri = joined(
  constantFrom('<urn:', '<http://example.org/a/long/path/', '<a+1.-:', '<', '</'),
  runOf('a', 'b', '/', 'é', '.', '#', '?', '_', '~', ':', '\\u0041'),
  constant('>'),
);
const anyBlank = joined(constantFrom('_:a', '_:1', '_:_', '_:'), runOf('b', '.', '-', '0', 'é'));
const anyLiteral = joined(
  constant('"'),
  oneof(
    runOf(
      'a',
      'sixteen bytes of',
      'é😀',
      '\\n',
      '\\r',
      '\\t',
      '\\"',
      "\\'",
      '\\\\',
      '\\b',
      '\\u00e9',
      '\t',
      '>',
    ),
    runOf('0', '1', '-', '+', '.5'),
    constantFrom('true', '2020-01-01T00:00:00Z', 'AA=='),
  ),
  constant('"'),
  constantFrom(
    ...[
      '',
      '',
      '@en',
      '@EN-gb',
      '@ar--rtl',
      '@',
      ' @en',
      '^^<urn:t>',
      '^^<t>',
      '^^ <urn:t>',
      `^^<urn:${'t'.repeat(106)}>`,
    ],
    ...['integer', 'integer', 'string', 'double', 'boolean', 'dateTime', 'base64Binary'].map(
      (name) => `^^<${XSD}${name}>`,
    ),
  ),
);
const space = constantFrom(' ', ' ', '', '\t ');
const anyStatement = joined(
  space,
  oneof(anyIri, anyBlank),
  space,
  anyIri,
  space,
  oneof(anyIri, anyBlank, { weight: 4, arbitrary: anyLiteral }),
  space,
  oneof(constant(''), anyIri, anyBlank),
  constantFrom(' .', '.', ' . # "', ' .\t'),
);
const anyDamaged = fc
  .tuple(anyStatement, fc.nat(), fc.nat(127), fc.nat(1))
  .map(([line, at, code, cut]) =>
    [...line].toSpliced(at % line.length, cut, String.fromCharCode(code)).join(''),
  );
const anyLine = oneof(
  { weight: 60, arbitrary: anyStatement },
  { weight: 30, arbitrary: anyDamaged },
  { weight: 4, arbitrary: constantFrom('', ' # a comment', 'VERSION "1.2"') },
  constantFrom('<urn:s> <urn:p> <<( _:a <urn:p> "o" )>> .', '\ufeff<urn:s> <urn:p> "o" .'),
);
const anyContext = fc.record({
  format: constantFrom(FORMATS.nquads, FORMATS.nquads, FORMATS.ntriples),
  base: constantFrom(
    undefined,
    'http://base.example/a/b?c',
    'urn:base',
    `http://base.example/${'b'.repeat(5000)}/`,
  ),
  graph: constantFrom(undefined, ex('g')),
  labelPrefix: constantFrom('', 'doc_'),
  lenient: constantFrom(true, true, false),
});

async function outcomeOf(pieces: Uint8Array[], settings: LineContext, start?: typeof kernelParser) {
  const [quads, skipped] = [[] as string[], [] as string[]];
  const context: LineContext = {
    ...settings,
    onSkip: ({ line, reason }) => skipped.push(`${line} ${reason}`),
  };
  const source = (async function* () {
    yield* pieces;
  })();
  try {
    for await (const chunk of scanLines(
      source,
      new StatementParser(context),
      context,
      start && (() => start(context)),
    )) {
      const { count, bytes, offsets } = chunk.values;
      const encodings = Array.from({ length: count }, (_, at) =>
        bytes.subarray(offsets[at], offsets[at + 1]).join(),
      );
      expect(new Set(encodings).size).toBe(count);
      quads.push(...decodeChunk(chunk).map((quad) => `${quad.object.kind} ${lineOf(quad)}`));
      chunk.recycle?.();
    }
    return { quads, skipped };
  } catch (error) {
    return { error: (error as Error).message, skipped };
  }
}

test('the kernel gives the quads, the faults and the line numbers of the plain parser', async () => {
  let kernelQuads = 0;
  const counting = async (context: LineContext) => {
    const parser = (await kernelParser(context)) as QuickParser;
    const take = parser.take.bind(parser);
    parser.take = () => {
      const chunk = take();
      kernelQuads += chunk.quads.length / 4;
      return chunk;
    };
    return parser;
  };
  const anyText = fc.array(joined(anyLine, constantFrom('\n', '\n', '\r\n', '\r')), {
    maxLength: 30,
    size: 'max',
  });
  const runs = 1000;
  await holds(
    fc.asyncProperty(anyText, anyContext, fc.nat(), async (lines, context, cut) => {
      const bytes = Buffer.from(lines.join(''));
      const pieces = [
        PADDING,
        bytes.subarray(0, cut % (bytes.length + 1)),
        bytes.subarray(cut % (bytes.length + 1)),
      ];
      expect(await outcomeOf(pieces, context, counting)).toEqual(await outcomeOf(pieces, context));
    }),
    runs,
  );
  expect(kernelQuads).toBeGreaterThan(runs);
});

test('the kernel takes every ASCII byte in an IRI, a label and a text as the plain parser does', async () => {
  const characters = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
  const context = { format: FORMATS.nquads, graph: undefined, labelPrefix: '', lenient: true };
  for (const form of ['<urn:a?b>', '<u?n:a>', '_:a?b', '_:?', '"a?b"', '"\\?"', '"a"@e?n']) {
    const lines = characters.map((each) => `<urn:s> <urn:p> ${form.replace('?', () => each)} .\n`);
    const pieces = [PADDING, Buffer.from(`<urn:s> <urn:p> "first" .\n${lines.join('')}`)];
    expect(await outcomeOf(pieces, context, kernelParser)).toEqual(await outcomeOf(pieces, context));
  }
});

test('chunks that fill with quads, with values or with bytes follow one another', async () => {
  const context = { format: FORMATS.nquads, graph: undefined, labelPrefix: '', lenient: true };
  const lines = [
    ...Array.from({ length: 20_000 }, (_, at) => `_:s${at} <urn:${at}> "${at}" _:g${at} .\n`),
    ...Array.from({ length: 25_000 }, (_, at) => `_:t${at} <urn:t${at}> "t${at}" !\n`),
    ...Array.from({ length: 30 }, (_, at) => `_:s <urn:p> "${at}${'x'.repeat(200_000)}" .\n`),
  ];
  const bytes = Buffer.from(lines.join(''));
  const pieces = Array.from({ length: Math.ceil(bytes.length / 250_000) }, (_, at) =>
    bytes.subarray(at * 250_000, (at + 1) * 250_000),
  );
  const [quick, plain] = [await outcomeOf(pieces, context, kernelParser), await outcomeOf(pieces, context)];
  expect([quick.quads?.length, JSON.stringify(quick) === JSON.stringify(plain)]).toEqual([20_030, true]);
});
