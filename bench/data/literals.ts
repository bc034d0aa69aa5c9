// Random literals in N-Quads syntax. Each is spelled as a store that keeps only its value would write it
// back, so that the answers of different systems can be compared as text.
import type { Random } from './random.ts';

const SYLLABLES = 'ba da el fi go ha in jo ka lu mi no or pe ra si tu ul ve wa xi yo za ren'.split(' ');
const FLOURISHES = { en: '', de: 'ß', fr: 'é', ja: 'の記' };
const LANGUAGES = ['en', 'en', 'en', 'de', 'fr', 'ja'] as const;

export function typed(lexical: string | number, datatype: string): string {
  return `"${lexical}"^^<http://www.w3.org/2001/XMLSchema#${datatype}>`;
}

function word(random: Random): string {
  let text = '';
  for (let left = 2 + random.below(3); left > 0; left--) text += random.pick(SYLLABLES);
  return text;
}

function capitalised(random: Random): string {
  const text = word(random);
  return text[0].toUpperCase() + text.slice(1);
}

/** An ISO timestamp, to the second and without its zone, in [from, to) years. */
function instant(random: Random, from: number, to: number): string {
  const start = Date.UTC(from, 0);
  return new Date(start + random.below(Date.UTC(to, 0) - start)).toISOString().slice(0, 19);
}

export function name(random: Random): string {
  return `"${capitalised(random)} ${capitalised(random)}"`;
}

export function sentence(random: Random): string {
  const language = random.pick(LANGUAGES);
  const count = 1 + random.below(6);
  let words = word(random);
  for (let done = 1; done < count; done++) words += ` ${word(random)}`;
  const rest = random.chance(0.05) ? `\\"${words}\\"` : words;
  return `"${capitalised(random)}${FLOURISHES[language]} ${rest}"@${language}`;
}

export function integer(value: number): string {
  return typed(value, 'integer');
}

/** In (0, 1000), with at most three decimals, so never with an exponent. */
export function double(random: Random): string {
  return typed((1 + random.below(999_999)) / 1000, 'double');
}

/** Never ends in a zero. */
export function decimal(random: Random): string {
  return typed(`${random.below(500)}.${random.below(10)}${1 + random.below(9)}`, 'decimal');
}

export function date(random: Random, from: number, to: number): string {
  return typed(instant(random, from, to).slice(0, 10), 'date');
}

export function dateTime(random: Random, from: number, to: number): string {
  return typed(`${instant(random, from, to)}Z`, 'dateTime');
}

/** From 16 bytes to about 1 KiB, mostly short. */
export function bytes(random: Random): string {
  const content = Buffer.allocUnsafe(16 + random.skewed(1024));
  for (let at = 0; at < content.length; at++) content[at] = random.below(256);
  return typed(content.toString('base64'), 'base64Binary');
}
