/** The ways to spell one request. A style is plain data, so that it stays the same while a request shrinks. */
import type { Dice } from './dice.ts';
import type { Features } from './features.ts';

export interface Style {
  /** What stands between tokens, in turn. */
  readonly gaps: readonly string[];
  /** No gap next to a bracket, a comma or a semicolon. */
  readonly isTight: boolean;
  readonly keywords: 'upper' | 'lower' | 'mixed';
  readonly sigil: '?' | '$';
  readonly quote: '"' | "'" | '"""';
  /** `<http://…>` and `"1"^^<…>`, in place of prefixed names and bare numbers. */
  readonly writesTermsInFull: boolean;
  /** `;`, `,` and `a`. */
  readonly abbreviates: boolean;
  /** Brackets that precedence makes needless, and the dots and keywords that may be left out. */
  readonly writesOptionalParts: boolean;
}

export const PLAIN_STYLE: Style = {
  gaps: [' '],
  isTight: false,
  keywords: 'upper',
  sigil: '?',
  quote: '"',
  writesTermsInFull: false,
  abbreviates: false,
  writesOptionalParts: false,
};

const AWKWARD_GAPS = [' ', ' ', ' ', '  ', '\t', '\n', '\r\n', ' # a } "comment\n', '\n    '];

export function randomStyle(dice: Dice, features: Features): Style {
  // Oxigraph refuses a space after some names of functions, and a comment within `[]`.
  // It also takes `a - b + c` for `a - (b + c)`.
  const isPortable = !features.has('unportable');
  const isAwkward = features.has('awkwardText') && !isPortable && dice.chance(30);
  return {
    gaps: isAwkward ? dice.several(1, 7, () => dice.pick(AWKWARD_GAPS)) : [' '],
    isTight: isPortable || dice.chance(40),
    keywords: dice.pick(['upper', 'upper', 'lower', 'mixed'] as const),
    sigil: dice.chance(90) ? '?' : '$',
    quote: dice.pick(['"', '"', "'", '"""'] as const),
    writesTermsInFull: dice.chance(12),
    abbreviates: dice.chance(60),
    writesOptionalParts: isPortable || dice.chance(40),
  };
}
