/** The stemmer of each language, loaded on first use. */
import { after, type Soon } from '../../soon.ts';
import { lowered, unaccented } from './words.ts';

/** The libraries are bundled, so these are the versions that run. A test holds them equal to the installed ones. */
export const STEMMERS = '@orama/stemmers 3.1.18, porter2 2.0.0';

export type Stemmer = (word: string) => string;

/** Only those that are generated from Snowball. Of the library's others, the Bulgarian one throws and the Ukrainian one keeps state. */
const LOADERS: Readonly<Record<string, () => Promise<{ stemmer: Stemmer }>>> = {
  ar: () => import('@orama/stemmers/arabic'),
  da: () => import('@orama/stemmers/danish'),
  de: () => import('@orama/stemmers/german'),
  el: () => import('@orama/stemmers/greek'),
  en: () => import('./english.ts'),
  es: () => import('@orama/stemmers/spanish'),
  fi: () => import('@orama/stemmers/finnish'),
  fr: () => import('@orama/stemmers/french'),
  ga: () => import('@orama/stemmers/irish'),
  hi: () => import('@orama/stemmers/indian'),
  hu: () => import('@orama/stemmers/hungarian'),
  hy: () => import('@orama/stemmers/armenian'),
  id: () => import('@orama/stemmers/indonesian'),
  it: () => import('@orama/stemmers/italian'),
  lt: () => import('@orama/stemmers/lithuanian'),
  ne: () => import('@orama/stemmers/nepali'),
  nl: () => import('@orama/stemmers/dutch'),
  no: () => import('@orama/stemmers/norwegian'),
  pt: () => import('@orama/stemmers/portuguese'),
  ro: () => import('@orama/stemmers/romanian'),
  ru: () => import('@orama/stemmers/russian'),
  sr: () => import('@orama/stemmers/serbian'),
  sv: () => import('@orama/stemmers/swedish'),
  ta: () => import('@orama/stemmers/tamil'),
  tr: () => import('@orama/stemmers/turkish'),
};

const SHARED: Readonly<Record<string, string>> = { nb: 'no', nn: 'no', hr: 'sr', bs: 'sr' };

/** No real word is longer, and some stemmers take more than linear time. */
const MAX_STEMMED_LENGTH = 64;

const loaded = new Map<number, Stemmer>([[0, (word) => word]]);

/** The two letters that name the stemmer of a language tag, as one number; 0 if it has none. */
export function stemmerNumber(tag: string | undefined): number {
  if (tag === undefined || (tag.length > 2 && tag[2] !== '-')) return 0;
  const name = SHARED[tag.slice(0, 2)] ?? tag.slice(0, 2);
  return name in LOADERS ? (name.charCodeAt(0) << 8) | name.charCodeAt(1) : 0;
}

export function stemmerOf(number: number): Soon<Stemmer> {
  return (
    loaded.get(number) ??
    after(LOADERS[String.fromCharCode(number >> 8, number & 0xff)](), ({ stemmer }) => {
      loaded.set(number, stemmer);
      return stemmer;
    })
  );
}

/** The stem of a word that is folded already. */
export function stemOfPlain(word: string, stem: Stemmer): string {
  const stemmed = word.length > MAX_STEMMED_LENGTH ? word : stem(word);
  return stemmed === word ? word : unaccented(stemmed) || word;
}

/**
 * One or two stems, folded. Two words match if they share one. A stemmer needs the accents to know some endings, and
 * people type without them, so a word is stemmed both ways.
 */
export function stemsOf(word: string, stem: Stemmer): string[] {
  const accented = lowered(word);
  const plain = unaccented(accented);
  const first = stemOfPlain(plain, stem);
  const second =
    plain === accented || plain.length > MAX_STEMMED_LENGTH ? first : unaccented(stem(accented)) || plain;
  return first === second ? [first] : [first, second];
}
