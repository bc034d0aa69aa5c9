/** Finds the words of a text, and folds their case and accents. A change here must raise the version of the text index. */
import { QuadratError } from '../../errors.ts';

/** A longer run of letters is cut into several words. */
export const MAX_WORD_LENGTH = 1024;

const NOT_ASCII = /[^\0-\x7f]/;
/** All but ASCII and the Latin letters that follow it. */
const NOT_LATIN = /[^\0-\x7f\xc0-\xd6\xd8-\xf6\xf8-\u02af]/;
const RUN = new RegExp(
  `(?![\\u02bb\\u02bc\\u0640])[\\p{L}\\p{N}][\\p{L}\\p{N}\\p{M}\\u00ad\\u200c\\u200d\\u2060]{0,${MAX_WORD_LENGTH - 1}}`,
  'gu',
);

/** The scripts that put no space between words. */
const UNSPACED =
  /(?:[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\u3006\u30fc\uff70\uff9e\uff9f]\p{M}*)+/gu;

/** All but the blocks whose letters every runtime has long agreed on, and emoji, which are never letters. */
const UNSETTLED =
  /[^\0-\u052f\u05d0-\u05ea\u0600-\u06ff\u0900-\u097f\u1e00-\u20cf\u2100-\u2bff\uac00-\ud7a3\ufeff\ufffd\u{1f300}-\u{1faff}\p{VS}]/u;

const INVISIBLE = /\u00ad|\u200c|\u200d|\u2060|\p{VS}/gu;

/** Accents, Hebrew and Arabic vowel points, and the like. The marks of other scripts tell words apart. */
const ACCENTS =
  /[\u0300-\u036f]|[\u0591-\u05c7]|[\u064b-\u065f]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\u02bb\u02bc\u0640]|\u0670/g;

const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  þ: 'th',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  ħ: 'h',
  ı: 'i',
  ς: 'σ',
};
const ODD_LETTERS = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');

let segmenter: Intl.Segmenter | undefined;

function segmentsOf(run: string): Intl.Segments {
  if (!Intl.Segmenter)
    throw new QuadratError(
      'UNSUPPORTED',
      `This runtime lacks Intl.Segmenter, so it cannot find the words of "${run[0]}…".`,
    );
  segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
  return segmenter.segment(run);
}

function addWordsOfRun(run: string, offset: number, bounds: number[]): void {
  let done = 0;
  for (const { 0: stretch, index: start } of run.matchAll(UNSPACED)) {
    if (start > done) addWordsOfRest(run.slice(done, start), offset + done, bounds);
    for (const { segment, index } of segmentsOf(stretch))
      bounds.push(offset + start + index, offset + start + index + segment.length);
    done = start + stretch.length;
  }
  if (done < run.length) addWordsOfRest(run.slice(done), offset + done, bounds);
}

/** What lies between two unspaced stretches may be no more than a joiner. */
function addWordsOfRest(rest: string, offset: number, bounds: number[]): void {
  if (rest.replace(INVISIBLE, '') !== '') bounds.push(offset, offset + rest.length);
}

export function isAsciiWordCharacter(code: number): boolean {
  return ((code | 0x20) - 0x61) >>> 0 < 26 || (code - 0x30) >>> 0 < 10;
}

/** For a text that has no `NOT_LATIN`. */
function latinWordBounds(text: string, mostWords: number): number[] {
  const bounds: number[] = [];
  for (let at = 0; at < text.length && bounds.length < 2 * mostWords; ) {
    const start = at;
    const most = Math.min(start + MAX_WORD_LENGTH, text.length);
    while (at < most && (text.charCodeAt(at) > 0x7f || isAsciiWordCharacter(text.charCodeAt(at)))) at++;
    if (at > start) bounds.push(start, at);
    else at++;
  }
  return bounds;
}

/** The start and the end of each word, in turn. It may stop after `mostWords`. */
export function wordBounds(text: string, mostWords = Infinity): number[] {
  if (!NOT_LATIN.test(text)) return latinWordBounds(text, mostWords);
  const bounds: number[] = [];
  for (const { 0: run, index } of text.matchAll(RUN)) {
    if (bounds.length >= 2 * mostWords) break;
    if (/[^\0-\u0dff]/.test(run)) addWordsOfRun(run, index, bounds);
    else bounds.push(index, index + run.length);
  }
  return bounds;
}

/** Whether a runtime with other tables of Unicode, or other dictionaries, might find other words in it. */
export function dependsOnRuntime(text: string): boolean {
  return NOT_LATIN.test(text) && UNSETTLED.test(text);
}

/** A word in lower case and in one normal form, with its accents. */
export function lowered(word: string): string {
  if (!NOT_ASCII.test(word)) return word.toLowerCase();
  return word.replace(INVISIBLE, '').normalize('NFKC').toLowerCase();
}

/** A lowered word without its accents. */
export function unaccented(word: string): string {
  if (!NOT_ASCII.test(word)) return word;
  return word
    .normalize('NFD')
    .replace(ACCENTS, '')
    .replace(ODD_LETTERS, (letter) => PLAIN_LETTERS[letter])
    .normalize('NFC');
}

export function folded(word: string): string {
  return unaccented(lowered(word));
}
