/** The switches of the generator. With one off, it suits an engine that lacks the feature or chooses otherwise. */
export const FEATURES = [
  'lateral',
  /** Durations, times and gYears, and arithmetic on times. */
  'timeTypes',
  /** `\b` and `(?i)`. */
  'regexExtensions',
  /** Colons in local names, `.5`, comments and odd white space. */
  'awkwardText',
  /** Literals that are ill-formed or not canonical, and doubles that are not finite. */
  'awkwardLiterals',
  'longYears',
  'volatile',
  /** Sub-selects, `MINUS`, `VALUES` and `BIND` where an outer row is passed down. */
  'correlation',
  /** `bindings` and `unionGraph`. */
  'options',
  /** What else the specification leaves open, or what other engines are known to get wrong. */
  'unportable',
] as const;

export type Feature = (typeof FEATURES)[number];
export type Features = ReadonlySet<Feature>;

export const ALL_FEATURES: Features = new Set(FEATURES);

/** What Oxigraph answers as Quadrat does. */
export const PORTABLE_FEATURES: Features = new Set<Feature>(['lateral', 'timeTypes', 'awkwardText']);
