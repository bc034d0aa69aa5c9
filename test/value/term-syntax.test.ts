import fc from 'fast-check';
import { expect, test } from 'vitest';
import { QuadratError } from '../../src/errors.ts';
import { parseValue } from '../../src/value/parse-value.ts';
import { formatValue } from '../../src/value/term-syntax.ts';
import { anyValue } from '../arbitraries.ts';
import { holds, refusalOf } from './support.ts';

test.each([
  [' <urn:\\u00F8>\n', '<urn:ø>'],
  ['"a"@EN-gb--ltr', '"a"@en-gb--ltr'],
  ['"a"^^<http://www.w3.org/2001/XMLSchema#string>', '"a"'],
  [String.raw`"\u0008\u0009\u000a\u000c\u000d\u0022\u005c\'"`, String.raw`"\b\t\n\f\r\"\\'"`],
  [String.raw`"\u0000\u000b\u001f\u007f\ufffe\U0001D11E"`, String.raw`"\u0000\u000B\u001F\u007F\uFFFE𝄞"`],
  ['<<(_:a<urn:p><<(_:a.b<urn:p>_:c)>>)>>', '<<( _:a <urn:p> <<( _:a.b <urn:p> _:c )>> )>>'],
])('%s is written as %s', (text, canonical) => {
  expect(formatValue(parseValue(text))).toBe(canonical);
});

test.each([
  '',
  'urn:x',
  '7',
  '<x>',
  '<urn:x',
  '<urn:x> .',
  '<urn:a\\n>',
  '<urn:a\\u0020b>',
  '_:',
  '"a',
  '"a\\',
  '"a\nb"',
  '"a"@',
  '"a"@en--up',
  '"a"@en--LTR',
  '"a"^^xsd:int',
  '"\\x"',
  '"\\u12"',
  '"\\uD834\\uDD1E"',
  '"\\U00110000"',
  '<<( "s" <urn:p> "o" )>>',
  '<<( <urn:s> <urn:p> "o"',
  '<< <urn:s> <urn:p> "o" >>',
])('%j is a syntax error', (text) => {
  expect(refusalOf(() => parseValue(text)).code).toBe('SYNTAX');
});

test('a damaged term is either read or refused, and never crashes the parser', () => {
  const damage = fc.constantFrom('', ...'<>"\\@^-_:() \n\ud800');
  holds(
    fc.property(anyValue, fc.nat(), damage, (value, position, character) => {
      const text = formatValue(value);
      const at = position % text.length;
      try {
        formatValue(parseValue(text.slice(0, at) + character + text.slice(at + 1)));
      } catch (error) {
        expect(error instanceof QuadratError && error.code).toBe('SYNTAX');
      }
    }),
    2000,
  );
});

test('endless nesting is refused before the stack runs out', () => {
  expect(refusalOf(() => parseValue('<<( <urn:s> <urn:p> '.repeat(100_000))).code).toBe('LIMIT');
});

test('a literal of 17 million characters is written and read', () => {
  const text = `${'z'.repeat(17_000_000)}\n`;
  expect(parseValue(formatValue(text)).value === text).toBe(true);
});
