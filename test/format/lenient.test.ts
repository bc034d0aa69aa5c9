import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatValue, open, type SkippedLine } from '../../src/index.ts';
import { anyQuad } from '../arbitraries.ts';
import { contentOf, failureOf, holds, lineOf } from '../support.ts';
import { cut } from './documents.ts';

const BAD_LINES = [
  '<urn:s> <urn:p> <http://t.example/red barn> .',
  '<urn:s> <urn:p> "open .',
  '<urn:s> <urn:p> "\xff" .',
  '\xe2\x82',
  '<urn:s> <urn:p> "\\q" .',
  '<relative> <urn:p> "x" .',
  '<urn:s> <urn:p> "x"@ .',
  '<urn:s> <urn:p>',
  '"s" <urn:p> "o" .',
].map((line) => Buffer.from(line, 'latin1'));

test('a lenient load stores exactly the good lines, and reports each bad one with its number', async () => {
  const anyLine = fc.oneof(anyQuad.map(lineOf), fc.constantFrom(...BAD_LINES));
  const sizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(
    fc.array(anyLine, { maxLength: 20 }),
    fc.constantFrom('\n', '\r\n', '\r'),
    sizes,
    async (lines, lineBreak, sizes) => {
      const document = Buffer.concat(
        lines.flatMap((line) => [
          typeof line === 'string' ? Buffer.from(line.trimEnd()) : line,
          Buffer.from(lineBreak),
        ]),
      );
      const [store, reported] = [await open(), [] as SkippedLine[]];
      const onSkip = (line: SkippedLine) => reported.push(line);
      const { skipped } = await store.load(cut(document, sizes), {
        lenient: true,
        keepBlankLabels: true,
        onSkip,
      });
      expect(await contentOf(store)).toEqual(
        [...new Set(lines.filter((line) => typeof line === 'string'))].sort(),
      );
      const bad = lines.flatMap((line, at) => (typeof line === 'string' ? [] : [[at + 1, line]]));
      expect(reported.map(({ line, bytes }) => [line, Buffer.from(bytes)])).toEqual(bad);
      expect(skipped).toBe(bad.length);
    },
  );
  await holds(property, 200);
});

test('the reason is that of a strict load, and a throw from onSkip stores nothing', async () => {
  const document = `<urn:a> <urn:p> "1" .\n${BAD_LINES[0]}\n<urn:b> <urn:p> "2" .\n`;
  const store = await open();
  const strict = await failureOf(store.load(document));
  const onSkip = ({ reason }: SkippedLine) => {
    throw new Error(reason);
  };
  await expect(store.load(document, { lenient: true, onSkip })).rejects.toThrow(
    strict.message.replace('Line 2: ', ''),
  );
  expect(await store.count()).toBe(0);
});

test('Turtle stays strict, and says so', async () => {
  const error = await failureOf((await open()).load('<urn:a> ; .', { format: 'turtle', lenient: true }));
  expect(error.message).toContain('Only N-Quads and N-Triples');
});

test('ill-formed literals are reported, and kept', async () => {
  const literals = ['"12.50"', '"12"', '"012"'].map(
    (text) => `${text}^^<http://www.w3.org/2001/XMLSchema#integer>`,
  );
  const reported: string[] = [];
  const result = await (await open()).load(
    literals.map((literal) => `<urn:s> <urn:p> ${literal} .\n`).join(''),
    {
      onIllFormed: (literal) => reported.push(formatValue(literal)),
    },
  );
  expect([result.added, reported]).toEqual([3, [literals[0]]]);
});
