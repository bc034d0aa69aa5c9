import fc from 'fast-check';
import { RE2JS } from 're2js';
import { describe, expect, test } from 'vitest';
import { cached } from '../../src/engine/expression/regex/cache.ts';
import type { Meter } from '../../src/engine/expression/regex/limits.ts';
import { LinearSearcher, loadRe2, spellForRe2 } from '../../src/engine/expression/regex/linear.ts';
import { NativeSearcher } from '../../src/engine/expression/regex/native.ts';
import { parsePattern } from '../../src/engine/expression/regex/parse.ts';
import { matchesOf, type Searcher } from '../../src/engine/expression/regex/searcher.ts';
import { ALL_PLANES } from '../../src/engine/expression/regex/unicode.ts';
import { REGEX_FUNCTIONS } from '../../src/engine/expression/regex-functions.ts';
import { iri, lang, toValue, type ValueInput } from '../../src/index.ts';
import { codeOf, holds, SEED } from '../support.ts';

await loadRe2();

const call =
  (name: string) =>
  (...args: ValueInput[]) =>
    REGEX_FUNCTIONS[name](...args.map(toValue))?.value;
const [regex, replace] = [call('regex'), call('replace')];
const re2 = (text: string, pattern: string) => call('re2')(text, pattern, false);

describe('REGEX', () => {
  test.each<[pattern: string, flags: string, matching: string[], others: string[]]>([
    ['', '', ['', 'a'], []],
    ['^a.c$', '', ['abc', 'a𝄞c', 'a\u2028c'], ['a\nc', 'a\rc', 'abc\n']],
    ['a.c', 's', ['a\nc', 'a\rc'], ['ac']],
    ['^b$', 'm', ['a\nb\nc'], ['a\rb', 'a\u2028b']],
    ['^straße$', 'i', ['STRAẞE'], ['STRASSE']],
    ['^[A-Z]$', 'i', ['q', '\u212a'], ['é']],
    ['[^Q]', 'i', ['r'], ['q', 'Q']],
    ['[A-Z-[IO]]', 'i', ['a'], ['i', 'O']],
    ['\\p{Lu}', 'i', ['A'], ['a']],
    ['a b\n[ ]\\ s', 'x', ['ab \t'], ['a b \t', 'ab\t']],
    ['a. (', 'qxi', ['A. ('], ['ab (', 'a.(']],
    ['^\\d+$', '', ['19', '٤٢', '𝟗'], ['Ⅷ']],
    ['^\\w+$', '', ['été', '+', '漢'], ['_', '-', ' ']],
    ['\\s', '', ['\t'], ['\f', '\u00a0']],
    ['^\\D\\W\\S$', '', ['a-b'], ['1-b', 'aab', 'a- ']],
    ['^\\i\\c*$', '', ['_a-1.b', 'é:x'], ['1a', 'a b']],
    ['^\\I\\C$', '', ['1 '], ['a ', '11']],
    ['^[a-z-[aeiou-[e]]]+$', '', ['bed'], ['bad']],
    ['^[^a-c-[x]]$', '', ['d'], ['a', 'x']],
    ['[a-[a]]', '', [], ['', 'a']],
    ['^[-a][a-][\\^\\]][$.|]$', '', ['--]|'], ['b-]|']],
    ['^\\p{IsBasicLatin}\\P{IsGreek}\\p{IsLatin-1Supplement}$', '', ['abé'], ['aβé']],
    ['^\\p{Cn}\\p{Co}\\p{C}$', '', ['\u{50000}\u{f0000}\n'], ['\u{f0000}\u{f0000}\n']],
    ['^(?:ab){2,3}?$', '', ['abab'], ['ab']],
    ['^a{1001,2500}$', '', ['a'.repeat(1001), 'a'.repeat(2500)], ['a'.repeat(1000), 'a'.repeat(2501)]],
    ['a\\/b', '', ['a/b'], []],
    ['^[a&&b]$', '', ['a', '&'], ['c']],
    ['^[:alpha:]$', '', [':', 'l'], ['b']],
    ['^a#b$', 'x', ['a#b'], ['a']],
    ['^\\p{IsGreek}$', '', ['β', 'ϣ'], ['ἀ']],
    ['[ -\uffff]', '', ['é'], ['𝄞']],
    ['^\u212aſŸ$', 'i', ['ksÿ'], ['ksy']],
  ])('/%s/%s has the meaning that XPath gives it', (pattern, flags, matching, others) => {
    expect([...matching, ...others].filter((text) => regex(text, pattern, flags) !== false)).toEqual(
      matching,
    );
    expect(matching.filter((text) => regex(text, pattern, flags) !== true)).toEqual([]);
  });

  test.each(['L', 'Lo', 'Cn', 'Co', 'sc=Han', 'sc=Hangul', 'Alphabetic'])(
    '\\p{%s} is as in JavaScript',
    (name) => {
      const codes = fc.sample(fc.oneof(fc.nat(0xd7ff), fc.integer({ min: 0xe000, max: 0x3ffff })), {
        seed: SEED,
        numRuns: 2000,
      });
      const characters = [...codes, 0xe0041, 0xfffff, 0x10fffd].map((code) => String.fromCodePoint(code));
      const property = new RegExp(`\\p{${name}}`, 'u');
      expect(characters.filter((each) => regex(each, property.source) !== property.test(each))).toEqual([]);
    },
  );

  test('only text is searched, with a plain pattern and known flags', () => {
    expect(regex(lang('chat', 'fr'), 'ha')).toBe(true);
    const wrong = [
      regex(iri('urn:a'), 'a'),
      regex(1, '1'),
      regex('a', lang('a', 'en')),
      regex('a', 'a', 'g'),
    ];
    expect(wrong).toEqual([undefined, undefined, undefined, undefined]);
  });
});

describe('REPLACE', () => {
  test.each<[string, string, string, string, string | undefined]>([
    ['abracadabra', 'a.*?a', '*', '', '*c*bra'],
    ['abracadabra', 'a(.)', 'a$1$1', '', 'abbraccaddabbra'],
    ['abcd', '(ab)|(a)', '[1=$1][2=$2]', '', '[1=ab][2=]cd'],
    ['abab', '(a|b)+', '$1', '', 'b'],
    ['ab', '(a)', '$0|$2|$12|$01|$23', '', 'a||a2|a|3b'],
    ['abcdefghijk', '(.)'.repeat(11), '$11$12$110', '', 'ka2k0'],
    ['a', 'a', '\\$\\\\', '', '$\\'],
    ['a.b', '.', '$\\', 'q', 'a$\\b'],
    ['𝄞é', '.', '<$0>', '', '<𝄞><é>'],
    ['a\na', '^A', '', 'mi', '\n'],
    ['a', 'a', '$', '', undefined],
    ['b', 'a', '\\n', '', undefined],
  ])('in %j, /%s/ by %j with flags %j gives %j', (text, pattern, replacement, flags, expected) => {
    expect(replace(text, pattern, replacement, flags)).toBe(expected);
  });

  test('keeps the language and the direction', () => {
    const result = REGEX_FUNCTIONS.replace(lang('ab', 'ar', 'rtl'), toValue('a'), toValue('c'));
    expect(result).toEqual(lang('cb', 'ar', 'rtl'));
  });
});

describe('the native engine', () => {
  const atoms = ['a', 'b', 'K', '𝄞', '.', '\\n', '[ab]', '[^a]', '\\s', '\\d', '[a-z-[b]]', '^', '$'];
  atoms.push('\\b', '\\B', '\\Z', 'é');
  const counts = ['', '', '', '', '?', '??', '*', '*?', '+', '+?', '{2}', '{1,2}', '{0,2}?', '{0}', '{1}'];
  const { choice: patterns } = fc.letrec<{ choice: string; piece: string }>((tie) => ({
    choice: fc
      .array(fc.array(tie('piece'), { maxLength: 4 }), { minLength: 1, maxLength: 2 })
      .map((branches) => branches.map((pieces) => pieces.join('')).join('|')),
    piece: fc.oneof(
      { maxDepth: 2 },
      {
        weight: 5,
        arbitrary: fc
          .tuple(fc.constantFrom(...atoms), fc.constantFrom(...counts))
          .map((parts) => parts.join('')),
      },
      {
        weight: 1,
        arbitrary: fc
          .tuple(tie('choice'), fc.constantFrom(...counts))
          .map(([body, count]) => `(${body})${count}`),
      },
    ),
  }));
  const texts = fc.string({ unit: fc.constantFrom(...'aaabbk\u212aé𝄞\n\r 1'), maxLength: 12 });

  function outcome(searcher: Searcher, text: string, groupCount: number): unknown {
    const meter = { spend() {} } as unknown as Meter;
    const groups = Array.from({ length: groupCount + 1 }, (_, index) => index);
    const found = Array.from(matchesOf(searcher, text, meter), (match) => [
      match.start,
      groups.map(match.group),
    ]);
    return [searcher.test(text, meter), found];
  }

  function compare(pattern: string, flags: string, samples: readonly string[]): number {
    const { tree, groups } = parsePattern(pattern, flags, ALL_PLANES);
    const { source, borrowed } = spellForRe2(pattern, tree);
    const [native, linear] = [NativeSearcher.of(tree, ALL_PLANES), new LinearSearcher(source, borrowed)];
    const accepted = samples.filter((text) => native?.accepts(text));
    for (const text of accepted)
      expect(outcome(native as Searcher, text, groups.count)).toEqual(outcome(linear, text, groups.count));
    return accepted.length;
  }

  test('finds the same matches and groups as re2js', async () => {
    let compared = 0;
    const flags = fc.subarray([...'smi']).map((letters) => letters.join(''));
    await holds(
      fc.property(patterns, flags, fc.array(texts, { minLength: 5 }), (pattern, flags, samples) => {
        compared += compare(pattern, flags, samples);
      }),
      2000,
    );
    expect(compared).toBeGreaterThan(5000);
  });

  test('replaces as re2js does', async () => {
    await holds(
      fc.property(patterns, texts, (pattern, text) => {
        // A repeated group, which never matches, leaves the pattern to re2js.
        const [native, linear] = [pattern, `${pattern}|(?:xy)+`].map((each) =>
          replace(text, each, '\\$$0$1$2.0'),
        );
        expect(native).toBe(linear);
      }),
      1000,
    );
  });

  test('finds the same across the windows of a long text', () => {
    const text = fc.sample(texts, { seed: SEED, numRuns: 8000 }).join('').replaceAll('𝄞', 'é');
    // A branch that never matches, but whose many steps make the windows narrow.
    for (const pattern of ['^a', 'a$', 'k(.)', '[^\\n]+', '(ab|a)[^b]{0,3}$'])
      for (const flags of ['', 'm']) expect(compare(`${pattern}|x{400}`, flags, [text])).toBe(1);
    for (const pattern of ['\\bab?\\b', '.\\Z', 'b?'])
      expect(compare(`x{250}|${pattern}`, '', [text])).toBe(1);
    expect(compare('(a+)|x{400}', '', [`b${'a'.repeat(20_000)}b`])).toBe(1);
  });

  test.each(['(a+)+$', '(a|a)*b', `${'a?'.repeat(30)}a{30}`, 'a*a*a*a*a*b'])(
    'is not trusted with %s',
    (pattern) => {
      const { tree } = parsePattern(pattern, '', ALL_PLANES);
      expect(NativeSearcher.of(tree, ALL_PLANES)?.accepts('a'.repeat(40))).toBeFalsy();
    },
  );
});

describe('limits', () => {
  test.each([regex, re2])('a pattern that makes other engines hang has its answer (%#)', (search) => {
    for (const pattern of ['^(a+)+$', '(a|aa)+$', '(.*a){12}$'])
      expect(search(`${'a'.repeat(2000)}!`, pattern)).toBe(false);
  });

  test('so has one with word boundaries', () => {
    expect(regex(`${'é'.repeat(2000)}!`, '\\b(é+\\B?)+\\b$')).toBe(false);
  });

  test('a plain search works on 30 million characters', () => {
    const text = `${'z'.repeat(30e6)}needle`;
    expect([regex(text, 'NEEDLE$', 'i'), regex(text, 'thread'), re2(text, 'needle')]).toEqual([
      true,
      false,
      true,
    ]);
    expect((replace(text, 'needle', 'pin') as string).slice(-5)).toBe('zzpin');
  });

  test.each(['a'.repeat(10_001), `(${'a'.repeat(100)}){1000}`, '\\p{L}'.repeat(100)])(
    'a pattern that is too large is refused in both dialects (%#)',
    async (pattern) => {
      expect([await codeOf(() => regex('a', pattern)), await codeOf(() => re2('a', pattern))]).toEqual([
        'LIMIT',
        'LIMIT',
      ]);
    },
  );

  test.each([
    () => regex('a', `${'('.repeat(101)}${')'.repeat(101)}`),
    () => regex('a', `${'['.repeat(101)}a${']'.repeat(101)}`),
    () => regex('a', `a${'{1}'.repeat(3000)}`),
    () => regex('a', '(^|$|\\b|\\B|\\Z|\\b{end})+'),
    () => regex('a', '(ab){1001}'),
    () => regex('a', `a{${'9'.repeat(400)}}`),
    () => re2('a', `(${'a'.repeat(100)})(?i){1000}`),
    () => re2('a', `(?i)${'[B-\\x{1e942}]'.repeat(100)}`),
    () => replace('a', '(a)'.repeat(300), ''),
    () => replace('a'.repeat(1000), 'a', 'b'.repeat(1e6)),
  ])('so is other excess (%#)', async (run) => {
    expect(await codeOf(run)).toBe('LIMIT');
  });

  test('a search that would take minutes is stopped, and the pattern still works', async () => {
    const noise = Array.from({ length: 200_000 }, (_, at) => at.toString(2)).join('');
    const pattern = '1[01]{999}[01]{999}[01]{999}[23]';
    for (const search of [regex, re2]) {
      expect(await codeOf(() => search(noise, pattern))).toBe('LIMIT');
      expect(search('12', pattern)).toBe(false);
    }
  });

  test('so are the repeated searches of REPLACE, each of which reads the whole text', async () => {
    expect(await codeOf(() => replace('a'.repeat(1e6), 'a.*b|a', ''))).toBe('LIMIT');
  });

  test('the cache forgets its oldest entry', () => {
    const computed: string[] = [];
    const lookUp = cached(2, (key: string) => computed.push(key));
    for (const key of 'ababca') lookUp(key);
    expect(computed.join('')).toBe('abca');
  });
});

test('re2js reads a metered text as it reads a string', async () => {
  const pieces = [
    'a',
    'ab',
    '𝄞',
    '.',
    '\\b',
    '\\B',
    '^',
    '$',
    '(?m)',
    '(?i)',
    '|',
    '(a|b𝄞)+',
    '\\s*',
    '(?:x?){70}',
  ];
  const patterns = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(''));
  const texts = fc.string({ unit: fc.constantFrom(...'aabA𝄞\n ') });
  await holds(
    fc.property(patterns, texts, (pattern, text) => re2(text, pattern) === RE2JS.compile(pattern).test(text)),
    1000,
  );
});

test('a large anchored pattern keeps the numbers of its groups', () => {
  expect(replace(`${'ab'.repeat(100)}c`, '^(ab){100}(c)', '$2$1')).toBe('cab');
});

test('an invalid pattern of a traversal is a syntax error', async () => {
  expect(await codeOf(() => re2('a', '(a)\\1'))).toBe('SYNTAX');
});
