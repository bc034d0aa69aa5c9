import assert from 'node:assert/strict';
import { Pacer } from '../../../src/pacer.ts';
import { parse, parserOf } from '../../../src/sparql/parse/parse.ts';
import { OPTIONS, randomTokens } from '../../sparql/parse/texts.ts';
import { Dice } from '../../sparql/random/dice.ts';
import { attempt, isRefusal, type Target, wordsOf } from '../target.ts';

/** Far more than any input needs, so a `TIMEOUT` is a find. */
const TIMEOUT_MS = 5000;
const LONGEST_MESSAGE = 1500;

/** A text parses, or is refused with a short, printable message about a place that it has. */
export function sparqlTarget(): Target {
  const dice = new Dice(1);
  const texts = Array.from({ length: 200 }, () => randomTokens(dice)).filter(({ length }) => length < 80);
  return {
    samples: texts.map((tokens) => tokens.join(dice.pick([' ', ' ', '\n', ' # c\r']))),
    words: [
      ...new Set(texts.flat()),
      ...wordsOf(String.raw`LATERAL ADJUST( NOT DISTINCT " ' """ \ \u \uD800 \U00110000 % %4 # @ @a-- _: $ & <
        > .5 1e :: :a:b <a:b “ ” – （ ） constructor: toString`),
      ...'\u00a0\u200b\u200d',
    ],
    async check(input) {
      const text = input.toString();
      const outcome = await attempt(() =>
        parse(parserOf(text, OPTIONS), new Pacer({ timeoutMs: TIMEOUT_MS })),
      );
      if (!isRefusal(outcome)) return true;
      const { code, message, line = 0, column = 0 } = outcome;
      assert.match(code, /^(?:SYNTAX|LIMIT)$/);
      const content = text.split(/\r\n?|\n/)[line - 1];
      assert(content !== undefined && column >= 1 && column <= [...content].length + 1, message);
      assert(
        message.startsWith(`Line ${line}, column ${column}: `) && message.length < LONGEST_MESSAGE,
        message,
      );
      assert.doesNotMatch(message, /[\p{Cc}\p{Cs}]/u);
      return false;
    },
  };
}
