import assert from 'node:assert/strict';
import { wordsOf } from '../target.ts';

export const JSON_WORDS = wordsOf(String.raw`{ } [ ] [] {} , : " "" \ \" \u0000 \ud800 \n null true false
  0 -0 - . 1.5 1e400 1e-400 9007199254740993 "a":1, "__proto__":{}, [[ ]] "urn:a" "_:b"`);

/** Holds a parser to `JSON.parse`. It may refuse more only for a reason that it gives: `stricter`. */
export function checkJsonParser(text: string, parse: () => unknown, stricter: RegExp): void {
  const outcomeOf = (call: () => unknown): unknown => {
    try {
      return call();
    } catch (error) {
      return error;
    }
  };
  const [found, model] = [outcomeOf(parse), outcomeOf(() => JSON.parse(text))];
  if (!(found instanceof Error)) assert.deepEqual(found, model);
  else if (!(model instanceof Error)) assert.match(found.message, stricter);
}
