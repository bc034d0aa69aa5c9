/** Random patterns against a backtracking matcher that shares nothing with the engines, and against Oxigraph. */
import fc from 'fast-check';
import { Store } from 'oxigraph';
import { expect, test } from 'vitest';
import { loadRe2 } from '../../src/engine/expression/regex/linear.ts';
import { REGEX_FUNCTIONS } from '../../src/engine/expression/regex-functions.ts';
import { toValue } from '../../src/index.ts';
import { holds } from '../support.ts';

await loadRe2();

interface Model {
  readonly source: string;
  readonly canBeEmpty: boolean;
  /** Where a match from `at` can end, the preferred first. */
  ends(text: string[], at: number, ignoresCase: boolean): number[];
}

const distinct = (places: number[]) => [...new Set(places)];
const isWord = (character?: string) => character !== undefined && 'abAéÉжЖ𝐀_1'.includes(character);

const set = (source: string, members: string, isNegated = false): Model => ({
  source,
  canBeEmpty: false,
  ends(text, at, ignoresCase) {
    const fold = (each: string) => (ignoresCase ? each.toLowerCase() : each);
    return at < text.length && fold(members).includes(fold(text[at])) !== isNegated ? [at + 1] : [];
  },
});

const anchor = (source: string, isHere: (before?: string, after?: string) => boolean): Model => ({
  source,
  canBeEmpty: true,
  ends: (text, at) => (isHere(text[at - 1], text[at]) ? [at] : []),
});

const sequence = (parts: Model[]): Model => ({
  source: parts.map(({ source }) => source).join(''),
  canBeEmpty: parts.every(({ canBeEmpty }) => canBeEmpty),
  ends: (text, at, ignoresCase) =>
    parts.reduce(
      (places, part) => distinct(places.flatMap((place) => part.ends(text, place, ignoresCase))),
      [at],
    ),
});

const group = (opening: string, branches: Model[]): Model => ({
  source: `${opening}${branches.map(({ source }) => source).join('|')})`,
  canBeEmpty: branches.some(({ canBeEmpty }) => canBeEmpty),
  ends: (text, at, outer) =>
    distinct(
      branches.flatMap((branch) =>
        branch.ends(text, at, /-i/.test(opening) ? false : outer || /i/.test(opening)),
      ),
    ),
});

const COUNTS = { '?': [0, 1], '*': [0, Infinity], '+': [1, Infinity], '{2}': [2, 2], '{1,2}': [1, 2] };

function repeat(body: Model, count: keyof typeof COUNTS, isLazy: boolean): Model {
  const [min, max] = COUNTS[count];
  const ends = (text: string[], at: number, ignoresCase: boolean, done = 0): number[] => {
    const next = done < max ? body.ends(text, at, ignoresCase) : [];
    const longer = next.flatMap((place) => ends(text, place, ignoresCase, done + 1));
    return distinct(done < min ? longer : isLazy ? [at, ...longer] : [...longer, at]);
  };
  // Engines differ on a turn that matches nothing.
  return body.canBeEmpty
    ? body
    : { source: body.source + count + (isLazy ? '?' : ''), canBeEmpty: min === 0, ends };
}

const LEAVES = [
  set('a', 'a'),
  set('b', 'b'),
  set('\\x41', 'A'),
  set('\\u00e9', 'é'),
  set('ж', 'ж'),
  set('\\x{1D11E}', '𝄞'),
  set('\\ ', ' '),
  set('.', '\n', true),
  set('[^aЖ]', 'aЖ', true),
  set('[[:alpha:]]', 'abA'),
  set('[[:^digit:]]', '1', true),
  set('[a-z&&[^a]]', 'b'),
  set('[]_]', '_'),
  set('\\pL', 'abAéÉжЖ𝐀'),
  set('\\p{Cyrillic}', 'жЖ'),
  anchor('\\b', (before, after) => isWord(before) !== isWord(after)),
  anchor('\\B', (before, after) => isWord(before) === isWord(after)),
  anchor('\\A', (before) => before === undefined),
  anchor('\\z', (_, after) => after === undefined),
  anchor('(?m:$)', (_, after) => after === undefined || after === '\n'),
];

const { pattern: models } = fc.letrec<{ pattern: Model; atom: Model }>((tie) => ({
  pattern: fc
    .array(
      fc.oneof(
        tie('atom'),
        fc
          .tuple(
            tie('atom'),
            fc.constantFrom(...(Object.keys(COUNTS) as (keyof typeof COUNTS)[])),
            fc.boolean(),
          )
          .map((parts) => repeat(...parts)),
      ),
      { maxLength: 3 },
    )
    .map(sequence),
  atom: fc.oneof(
    { maxDepth: 2 },
    { weight: 3, arbitrary: fc.constantFrom(...LEAVES) },
    {
      weight: 1,
      arbitrary: fc
        .tuple(
          fc.constantFrom('(', '(?:', '(?i:', '((?i)', '(?-i:'),
          fc.array(tie('pattern'), { minLength: 1, maxLength: 2 }),
        )
        .map((parts) => group(...parts)),
    },
  ),
}));

// One for each reach of the Unicode tables.
const texts = fc.oneof(
  ...['aabAéÉ_1 \n', 'aabAéжЖ \n', 'abéж𝐀𝄞 '].map((units) =>
    fc.string({ unit: fc.constantFrom(...units), maxLength: 8 }),
  ),
);

/** The text with each match in brackets. */
function marked(model: Model, whole: string): string {
  const text = [...whole];
  let [result, lastEnd] = ['', -1];
  for (let at = 0; at <= text.length; ) {
    const [end = -1] = model.ends(text, at, false);
    if (end > lastEnd) [result, lastEnd] = [`${result}<${text.slice(at, end).join('')}>`, end];
    if (end > at) at = end;
    else result += text[at++] ?? '';
  }
  return result;
}

const call = (name: string, ...args: string[]) => REGEX_FUNCTIONS[name](...args.map(toValue))?.value;

test('both engines match and replace as the model does', async () => {
  await holds(
    fc.property(models, fc.array(texts, { minLength: 4, maxLength: 4 }), (model, samples) => {
      // A repeated group in front leaves a pattern to re2js.
      for (const pattern of [model.source, `(?:xy)*${model.source}`]) {
        for (const text of samples) {
          const expected = marked(model, text);
          expect([pattern, call('regex', text, pattern), call('replace', text, pattern, '<$0>')]).toEqual([
            pattern,
            expected !== text,
            expected,
          ]);
        }
      }
    }),
    600,
  );
});

test('Oxigraph replaces the same', async () => {
  const oxigraph = new Store();
  await holds(
    fc.property(models, texts, ({ source }, text) => {
      const args = [text, source, '<$0>'];
      const query = `SELECT (REPLACE(${args.map((each) => JSON.stringify(each))}) AS ?r) {}`;
      const [row] = oxigraph.query(query) as Map<string, { value: string }>[];
      expect([source, call('replace', ...args)]).toEqual([source, row.get('r')?.value]);
    }),
    400,
  );
});
