/** What patterns take from Java and Rust on top of XPath, and what is said of those that are not valid. */
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: a replacement names a group so.
import { describe, expect, test } from 'vitest';
import { loadRe2 } from '../../src/engine/expression/regex/linear.ts';
import { REGEX_FUNCTIONS } from '../../src/engine/expression/regex-functions.ts';
import { iri, toValue } from '../../src/index.ts';
import { failureOf } from '../support.ts';

await loadRe2();

const { raw } = String;
const regex = (...args: string[]) => REGEX_FUNCTIONS.regex(...args.map(toValue))?.value;
const replace = (...args: string[]) => REGEX_FUNCTIONS.replace(...args.map(toValue))?.value;
const problem = (name: string, ...args: (string | undefined)[]) =>
  REGEX_FUNCTIONS[name].problem?.(
    undefined,
    ...args.map((each) => (each === undefined ? each : toValue(each))),
  );

/** A repeated group in front leaves a pattern to re2js. */
const onBothEngines = (pattern: string): string[] => [pattern, `(?:¤¤)*${pattern}`];

test.each<[pattern: string, matching: string[], others: string[], flags?: string]>([
  [raw`\boak\b`, ['oak', 'an oak.', '𝄞oak'], ['cloak', 'oak_', 'éoak', 'oak1', '𝐀oak']],
  ['\\bcafé\\b', ['café', 'un café noir'], ['cafés', 'caféé']],
  ['\\bÉcole', ['école', 'l’École'], ['préécole'], 'i'],
  ['\\bдуб\\b', ['дуб', 'старый дуб!'], ['дубы', 'падуб']],
  [raw`e\B`, ['eé', 'e\u0301'], ['e', 'e-']],
  [raw`\B`, ['', '𝄞'], ['a𝄞a', '𝐀']],
  [raw`\b{start}a|b\b{end}`, ['a', 'éb'], ['éa', 'bé']],
  [raw`\Aa\z`, ['a'], ['\na', 'a\n'], 'm'],
  [raw`a\Z`, ['a', 'a\n', 'a\r\n'], ['a\n\n', 'a\nb']],
  ['(?i)oak', ['OAK'], ['elm']],
  ['a(?i)b|c', ['aB', 'C'], ['AB']],
  ['(a(?i)b)c', ['aBc'], ['aBC']],
  ['(?i:a)b', ['Ab'], ['AB']],
  ['a(?-i)b', ['Ab'], ['AB'], 'i'],
  ['(?ms)^a.b$', ['x\na\nb\ny'], ['xa\nb']],
  ['(?iu)é', ['É'], ['e']],
  ['(?d)a.', ['a\r'], ['a\n']],
  [raw`(?U)^\w+\s\p{Alpha}$`, ['é_\u00a0é'], ['+ a']],
  ['(?x) ^ a + # any number\n [b c] \\  \\# $', ['aab #'], ['a  #']],
  [raw`a\ b \Q c\E`, ['a b c'], ['ab c'], 'x'],
  ['^\\u00a7\\x41\\x{1D11E}\\u{e9}\\U0001D11E\\uD834\\uDD1E$', ['§A𝄞é𝄞𝄞'], []],
  ['\\uD834', [], ['𝄞']],
  ['^[\\u0430-\\u044f]+$', ['дуб', 'ДУБ'], ['oak'], 'i'],
  ['^\\f\\v\\a\\e\\011\\0101$', ['\f\v\x07\x1b\tA'], []],
  [raw`^\h\H\v\V$`, ['\u00a0a\na'], ['\na\na']],
  [raw`^[\v-\r]$`, ['\f'], ['\n', '-']],
  [raw`^a\Rb$`, ['a\r\nb', 'a\nb', 'a\u2028b'], ['a\n\nb']],
  [raw`^\Qa.(\E+[\Q]^\E]\Q*`, ['a.((]*'], ['ab(]*']],
  ['^[[:alpha:]][[:^digit:]][x[:punct:]]$', ['ab$'], ['éb$', 'a1$']],
  ['^[[:upper:]-[:digit:]]+$', ['a-1'], ['.'], 'i'],
  [raw`^\p{Alpha}\p{Punct}\P{XDigit}$`, ['a+g'], ['é+g', 'a+f']],
  [raw`^\pL\PL\p{Letter}\p{IsLu}\p{lowercase letter}$`, ['é1ЖЖж'], ['é1Жжж']],
  [raw`^\p{Greek}\p{greek}\p{IsLatin}\p{InCyrillic}$`, ['ἀβéж'], ['ϣβéж']],
  [raw`^\p{Script=Han}\p{sc=Cyrl}\p{gc!=L}\p{block=Basic Latin}$`, ['𠀀ж1a'], ['𠀀жaa']],
  [raw`^\p{IsAlphabetic}\p{IsWhite_Space}\p{Inherited}\p{Any}$`, ['Ⅷ \u0301\u{10ffff}'], ['1 \u0301a']],
  ['^(?<first>a)(?P<second>b)$', ['ab'], []],
  ['^[a-z&&[^aeiou]]+$', ['xyz'], ['a', '&']],
  ['^[[a-c][x-z]]$', ['b', 'y'], ['m', '[']],
  ['^[^a[b]]$', ['c'], ['a', 'b']],
  [raw`^[\p{L}--\p{Lu}][[a-c]~~[b-d]]$`, ['aa', 'ad'], ['Aa', 'ab']],
  ['^\\ \\"\\_\\é\\<$', [' "_é<'], []],
  [raw`^a]\{a}$`, ['a]{a}'], []],
  ['^[]a][^]a]$', [']b', 'ab'], ['a]']],
  [raw`^[\w-.]+$`, ['a-b.c'], ['a,b']],
  ['^{a}x{$', ['{a}x{'], []],
  ['^a{1, 2}b{2}{2}$', ['aabbbb'], ['abb']],
])('/%s/ matches %j, and not %j', (pattern, matching, others, flags = '') => {
  for (const each of onBothEngines(pattern)) {
    expect(problem('regex', each, flags)).toBeUndefined();
    expect([...matching, ...others].map((text) => [text, regex(text, each, flags)])).toEqual([
      ...matching.map((text) => [text, true]),
      ...others.map((text) => [text, false]),
    ]);
  }
});

test.each([
  ['12.5 MW', raw`([\d.]*).*`, '$1', '12.5'],
  ['abc', '.*', 'x', 'x'],
  ['', '.*', 'x', 'x'],
  ['abc', '^', '>', '>abc'],
  ['abc', '$', '<', 'abc<'],
  ['abc', 'b*', '-', '-a-c-'],
  ['a𝄞b', '', '-', '-a-𝄞-b-'],
  ['été 𝐀', raw`\b`, '|', '|été| |𝐀|'],
  ['ab', '(?<one>a)(b)', '${2}${one}${1}0${3}', 'baa0'],
])('in %j, REPLACE of /%s/ by %j gives %j', (text, pattern, replacement, expected) => {
  for (const each of onBothEngines(pattern)) expect(replace(text, each, replacement)).toBe(expected);
});

test.each([
  ['a(?=b)', 'look-around (?=…)'],
  ['a(?!b)', 'look-around (?!…)'],
  ['(?<=a)b', 'look-around (?<=…)'],
  ['(?<!a)b', 'look-around (?<!…)'],
  ['(?>a)', 'atomic group'],
  ['a*+', 'possessive quantifier *+'],
  ['a{2}+', 'possessive quantifier {2}+'],
  [raw`(a)\1`, raw`back-reference \1`],
  [raw`(?<n>a)\k<n>`, raw`back-reference \k<n>`],
  ['(?P<n>a)(?P=n)', 'back-reference (?P=n)'],
])('/%s/ is refused by name', async (pattern, name) => {
  const { code, message } = await failureOf(() => regex('aa', pattern));
  expect([code, message]).toEqual(['UNSUPPORTED', expect.stringContaining(name)]);
  expect(problem('regex', pattern)).toBeUndefined();
});

describe('the warning', () => {
  test.each([
    ['(a', 'a ( is not closed', 1],
    ['𝄞)', 'a ) closes nothing', 2],
    ['a[b', 'a [ is not closed', 2],
    ['[a-', 'a [ is not closed', 1],
    ['[]', 'a [ is not closed', 1],
    ['[^]', 'a [ is not closed', 1],
    ['[z-a]', 'a range ends before it starts', 2],
    [raw`[a-\d]`, 'a range ends with a class', 2],
    ['[a-[b]c]', 'a subtraction must end its class', 7],
    ['[[:vowel:]]', 'there is no class [:vowel:]', 2],
    ['*a', 'there is nothing to repeat', 1],
    ['(?i){2}', 'there is nothing to repeat', 5],
    ['a{,2}', 'a count needs its least number, as in {0,2}', 2],
    ['a{3,2}', 'the count {3,2} ends before it starts', 2],
    ['a\\', 'nothing follows the last \\', 2],
    [raw`\Qab\E\y`, raw`\y means nothing here`, 7],
    [raw`[\b]`, raw`\b means nothing here`, 2],
    ['\\u12', '\\u lacks its hex digits', 1],
    ['\\x{110000}', '\\x{110000} is beyond Unicode', 1],
    ['\\1', '\\1 refers to no group', 1],
    [raw`\p{IsNowhere}`, raw`there is no property \p{IsNowhere}`, 1],
    [raw`\p{L`, raw`\p lacks a name in { }`, 1],
    [raw`\b{middle}`, raw`there is no anchor \b{middle}`, 1],
    ['(?g)a', 'there is no inline flag g', 1],
    ['(?#a)', '(? is followed by neither flags, a colon nor a <name>', 1],
    ['(?<n>a)(?<n>b)', 'two groups are named n', 8],
  ])('for /%s/, which is a type error, says that %s', (pattern, clause, place) => {
    const sentence = `The regular expression /${pattern}/ is not valid: ${clause}, at character ${place}.`;
    expect([regex('a', pattern), replace('a', pattern, '')]).toEqual([undefined, undefined]);
    expect([problem('regex', pattern), problem('replace', pattern, '')]).toEqual([sentence, sentence]);
  });

  test('counts the white space that the flag x drops', () => {
    expect(problem('regex', 'a  (', 'x')).toContain('at character 4');
  });

  test('names a wrong flag, and a wrong part of a replacement', () => {
    expect([
      problem('regex', 'a', 'ig'),
      problem('replace', 'a', 'US$'),
      problem('replace', '(?<n>a)', '${m}'),
      problem('replace', undefined, '\\1'),
    ]).toEqual([
      'The flags "ig" of the regular expression /a/ are not valid: "g" is none of s, m, i, x and q.',
      'The replacement "US$" for the regular expression /a/ is not valid: a $ by itself is written \\$, at character 3.',
      'The replacement "${m}" for the regular expression /(?<n>a)/ is not valid: no group is named m, at character 1.',
      'The replacement "\\1" for a regular expression is not valid: a \\ by itself is written \\\\, at character 1.',
    ]);
  });

  test('is silent about what is valid, not known yet, or of the wrong kind', () => {
    const problems = [
      problem('regex', undefined),
      problem('regex', '(', undefined),
      problem('replace', '(', '$', 'q'),
      problem('replace', 'a', undefined),
      problem('replace', undefined, '${n}'),
      REGEX_FUNCTIONS.regex.problem?.(undefined, iri('urn:a')),
    ];
    expect(problems.filter(Boolean)).toEqual([]);
  });
});
