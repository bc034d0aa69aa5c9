/** The words for a fault in a text: what was found, and what its writer may have meant. */
import { excerpt } from '../../errors.ts';

const LONGEST_SHOWN = 40;

/** Characters that cannot be seen, or that pass for one of ASCII, and the one that was probably meant. */
function lookAlike(point: number): readonly [name: string, meant?: string] | undefined {
  // biome-ignore format: a table
  switch (point) {
    case 0x0000: return ['a null character'];
    case 0x000b: return ['a vertical tab', ' '];
    case 0x000c: return ['a form feed', ' '];
    case 0x00a0: return ['a no-break space', ' '];
    case 0x00ab: case 0x00bb: return ['an angle quote', '"'];
    case 0x00ad: return ['a soft hyphen'];
    case 0x00b4: return ['an acute accent', "'"];
    case 0x00d7: return ['a multiplication sign', '*'];
    case 0x037e: return ['a Greek question mark', ';'];
    case 0x200b: return ['a zero-width space'];
    case 0x200c: return ['a zero-width non-joiner'];
    case 0x200d: return ['a zero-width joiner'];
    case 0x200e: case 0x200f: return ['a mark of text direction'];
    case 0x2010: case 0x2011: case 0x2012: return ['a typographic hyphen', '-'];
    case 0x2013: return ['an en dash', '-'];
    case 0x2014: return ['an em dash', '-'];
    case 0x2018: case 0x2019: case 0x201a: return ['a curly quote', "'"];
    case 0x201c: case 0x201d: case 0x201e: return ['a curly quote', '"'];
    case 0x2026: return ['an ellipsis'];
    case 0x2028: return ['a line separator', ' '];
    case 0x2029: return ['a paragraph separator', ' '];
    case 0x202f: return ['a narrow no-break space', ' '];
    case 0x2032: return ['a prime', "'"];
    case 0x2033: return ['a double prime', '"'];
    case 0x2060: return ['a word joiner'];
    case 0x2212: return ['a minus sign', '-'];
    case 0x2260: return ['a not-equal sign', '!='];
    case 0x2264: return ['a less-or-equal sign', '<='];
    case 0x2265: return ['a greater-or-equal sign', '>='];
    case 0x3000: return ['an ideographic space', ' '];
    case 0x3001: return ['an ideographic comma', ','];
    case 0x3002: return ['an ideographic full stop', '.'];
    case 0xfeff: return ['a byte order mark'];
    case 0xfffd: return ['the mark of a wrongly decoded character'];
  }
  if (point >= 0xff01 && point <= 0xff5e) {
    const meant = String.fromCharCode(point - 0xfee0);
    return [`a full-width ${meant}`, meant];
  }
  const character = String.fromCodePoint(point);
  if (point === 0x09 || point === 0x0a || point === 0x0d || point === 0x20) return undefined;
  if (/\p{Cc}/u.test(character)) return ['a control character'];
  if (/\p{Cs}/u.test(character)) return ['a lone surrogate'];
  if (/\p{Zs}/u.test(character)) return ['a typographic space', ' '];
  return /\p{Default_Ignorable_Code_Point}/u.test(character) ? ['an invisible character'] : undefined;
}

export interface OddCharacter {
  /** Such as `a no-break space (U+00A0)`. */
  readonly name: string;
  readonly advice: string;
}

/** The first character that is not what it seems, in the part of a word that a message would show. */
export function oddCharacterIn(word: string): OddCharacter | undefined {
  for (let at = 0; at < Math.min(word.length, 2 * LONGEST_SHOWN); at++) {
    const point = word.codePointAt(at) as number;
    if (point > 0xffff) at++;
    const [name, meant] = lookAlike(point) ?? [];
    if (name === undefined) continue;
    const advice = meant ? `Write ${meant === ' ' ? 'a plain space' : meant} in its place.` : 'Remove it.';
    return { name: `${name} (U+${point.toString(16).toUpperCase().padStart(4, '0')})`, advice };
  }
  return undefined;
}

/** A sentence, with a space before it, that names the odd character of a word. Empty if it has none. */
export function noteOnOddCharacter(word: string, subject = 'It'): string {
  const odd = oddCharacterIn(word);
  return odd ? ` ${subject} holds ${odd.name}. ${odd.advice}` : '';
}

export const ON_BARE_WORD =
  ' A variable starts with ?, a prefixed name has a colon, and a string is in quotes.';

export function shown(word: string): string {
  return excerpt(word, LONGEST_SHOWN);
}

/** `written` runs from the opening quote to the end of its line, or of the text. */
export function unclosedString(written: string, quoteLength: number): string {
  const start = `The string ${shown(written)} has no closing quote`;
  if (quoteLength === 3) return `${start}. Expected ${written.slice(0, 3)}.`;
  const curly = /[\u2018\u2019\u201c\u201d]/.exec(written)?.[0];
  const advice = curly ? noteOnOddCharacter(curly) : ' Write a line break as \\n, or use three quotes.';
  return `${start} on its line.${advice}`;
}

/** Advice, with a space before it, on a mistake that is known by how the text goes on. Empty if none is. */
export function adviceOn(rest: string): string {
  if (/^<[^\s<>]*(?:&&|\|\||[?$])[^\s<>]*>/.test(rest) && !/^<[a-z][\w+.-]*:/i.test(rest))
    return ' To compare, put a space after the <.';
  if (rest.startsWith('<>')) return ' For "not equal", write !=.';
  if (/^@(?:prefix|base)\b/i.test(rest)) return ' Write PREFIX and BASE with no @, and no dot after them.';
  if (/^(?:\/\/|\/\*|--\s)/.test(rest)) return ' A comment starts with #.';
  if (/^&(?:lt|gt|amp|quot|nbsp|#\d+);/.test(rest))
    return ' This is an escape of HTML. Write the character itself.';
  if (/^(?:and\b|&(?!&))/i.test(rest)) return ' For "and", write &&.';
  if (/^or\b/i.test(rest)) return ' For "or", write ||.';
  if (/^\\u[\da-f]{4}/i.test(rest)) return ' An escape may stand only in a string or between < and >.';
  if (/^A\s/.test(rest)) return ' The keyword a is in lower case.';
  if (/^\{\d*,?\d*\}/.test(rest) && rest[1] !== '}') return ' A path repeats only with ?, * and +.';
  if (/^(?:WITH\s*\{|INCLUDE\s*%)/i.test(rest))
    return ' Named subqueries are not standard. Write a sub-select in place.';
  return '';
}

/** Why what starts with a `<` is not an IRI, if it looks like one. */
export function brokenIri(rest: string): string | undefined {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the grammar forbids exactly these in an IRI.
  const [, start, next] = /^(<[a-z][\w+.-]*:[^\x00-\x20<>"{}|^`\\]*)(.?)/is.exec(rest) ?? [];
  if (start === undefined) return undefined;
  const subject = `The IRI ${excerpt(start)}`;
  if (!/^[^\r\n<>]*>/.test(rest.slice(start.length))) return `${subject} has no closing >.`;
  const name = next === ' ' ? 'a space' : `the character ${excerpt(next)}`;
  return `${subject} goes on with ${name}, which an IRI may not hold. Write it as ${encodeURIComponent(next)}.`;
}
