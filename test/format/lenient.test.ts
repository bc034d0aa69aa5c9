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

const BAD_STATEMENTS = [
  ':s :p "lost", <http://t.example/red barn> ;\n  :q "lost too" .',
  ':s :p "open .',
  ':s :p <urn:open .',
  ':s :p "\xff" .',
  ':s :p "\\q" .',
  'nowhere:s :p [ :q ( 1 2 ) ] .',
  ':s :p [ :q ( 1 2 ] .',
  ':s :p 1 ;\n:t :p 2 .',
  ':s :p :St.(John) .',
  ':s :p :J.R. Smith .',
  ':s :p 3. 14 .',
  '/*\n:old :p 1 .\n:old :p 2 .\n*/',
  ':s :p "say "hi . :x :y :z . ok" .',
  '"s" :p :o .',
  ':s :p """two\nlines"""@ .',
];

test.each(['turtle', 'trig'])('a lenient load of %s stores exactly the good statements', async (format) => {
  const good = fc.nat(99).map((at) => `:s${at} :p ${at}, "a . b" ;\n  :q """\n:x :y :z .\n""" .`);
  const property = fc.asyncProperty(
    fc.array(fc.oneof(good, fc.constantFrom(...BAD_STATEMENTS)), { maxLength: 12 }),
    fc.constantFrom('\n', '\r\n', '\r', ' # \xe9\n'),
    fc.integer({ min: 1, max: 200 }),
    async (statements, lineBreak, size) => {
      const documentOf = (parts: string[]) => {
        const body = parts.map((part) => part + (/open|say/.test(part) ? '\n' : lineBreak)).join('');
        return Buffer.from(`@prefix : <urn:x:> .\n${format === 'trig' ? `:g {\n${body}}` : body}`, 'latin1');
      };
      const [store, clean, reported] = [await open(), await open(), [] as string[]];
      const onSkip = ({ bytes }: SkippedLine) => reported.push(Buffer.from(bytes).toString('latin1'));
      await store.load(cut(documentOf(statements), [size]), { format, lenient: true, onSkip });
      const rest = documentOf(statements.filter((statement) => !BAD_STATEMENTS.includes(statement)));
      await clean.load(rest, { format, encoding: 'latin1' });
      expect(await contentOf(store)).toEqual(await contentOf(clean));
      expect(reported).toEqual(statements.filter((statement) => BAD_STATEMENTS.includes(statement)));
    },
  );
  await holds(property, 150);
});

test.each([
  ['a prefix that is declared again, badly', '@prefix : <urn:y: .\n:a :b 1 .', [2, 3]],
  ['a misspelt directive', '@prefx : <urn:y:> .\n:a :b 1 .', [2, 3]],
  ['a prefix without angle brackets', '@prefix : http://y.example/ .\n:a :b 1 .', [2, 3]],
  ['a base without them', 'BASE http://y.example/\n<a> :b 1 .', [2, 3]],
  ['a misspelt base', '@bas <http://y.example/> .\n<a> :b 1 .', [2, 3]],
  ['a dot after the name of a graph', ':g . {\n:a :b 1 .\n}', [2]],
  ['a bad base', '@base <urn:a b> .\n<a> :b 1 .', [2, 3]],
  ['a directive without its dot', '@prefix : <urn:y:>', [2]],
  ['a statement without its dot, before a directive', ':a :b 1\n@prefix y: <urn:y:> .', [3]],
  ['a rule', '{ :a :b 1 .\n:c :d 2 .\n} => {\n:e :f 3 .\n:g :h 4 .\n} .', [2]],
  ['a formula', ':a :says { :b :c 1 .\n:d :e 2 .\n} .', [2]],
])('lenient Turtle invents nothing after %s', async (_, bad, lines) => {
  const [store, reported] = [await open(), [] as number[]];
  const text = `@prefix : <urn:x:> .\n${bad}\n<urn:s> <urn:p> <urn:o> .`;
  await store.load(text, {
    name: 'a.n3',
    base: 'urn:base',
    lenient: true,
    onSkip: ({ line }) => reported.push(line),
  });
  expect([await contentOf(store), reported]).toEqual([['<urn:s> <urn:p> <urn:o> .\n'], lines]);
});

test('a graph with a bad name is skipped whole', async () => {
  const store = await open();
  const text =
    '<urn:a b> {\n<urn:s> <urn:p> 1 .\n<urn:s> <urn:p> 2 .\n}\n<urn:g> { <urn:s> <urn:p> <urn:o> }';
  expect(await store.load(text, { format: 'trig', lenient: true })).toMatchObject({ skipped: 1 });
  expect(await contentOf(store)).toEqual(['<urn:s> <urn:p> <urn:o> <urn:g> .\n']);
});

test.each([
  ':g { :a :b 1 .\n:h { :a :b 2 . }\n:a :b 3 .',
  ':g { :a :b 1 .\n:a :b 2 .',
  ':g :a :b 1 .\n:a :b 2 .\n}',
  ':g { :a :b "1 } .\n:a :b 2 .',
  ':a :b """one .\n:a :b """like\n:x :y :z .\n:x :y :z .\n""" .\n:a :b """two .',
])('where a brace or long quotes are missing, even a lenient load stops: %j', async (text) => {
  const error = await failureOf(
    (await open()).load(`PREFIX : <urn:x:>\n${text}`, { format: 'trig', lenient: true }),
  );
  expect(error.message).toContain('cannot be read safely');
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
