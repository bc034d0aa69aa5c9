/** The words of SPARQL, in upper case. */

/** The functions whose arguments are a plain list of expressions, with the fewest and the most they take. */
// biome-ignore format: a row for each number of arguments
export const ARGUMENT_COUNTS = {
  NOW: [0, 0], RAND: [0, 0], STRUUID: [0, 0], UUID: [0, 0],
  BNODE: [0, 1],
  COALESCE: [0, Infinity], CONCAT: [0, Infinity],
  ABS: [1, 1], CEIL: [1, 1], DATATYPE: [1, 1], DAY: [1, 1], ENCODE_FOR_URI: [1, 1], FLOOR: [1, 1],
  HASLANG: [1, 1], HASLANGDIR: [1, 1], HOURS: [1, 1], IRI: [1, 1], ISBLANK: [1, 1], ISIRI: [1, 1],
  ISLITERAL: [1, 1], ISNUMERIC: [1, 1], ISTRIPLE: [1, 1], ISURI: [1, 1], LANG: [1, 1], LANGDIR: [1, 1],
  LCASE: [1, 1], MD5: [1, 1], MINUTES: [1, 1], MONTH: [1, 1], OBJECT: [1, 1], PREDICATE: [1, 1],
  ROUND: [1, 1], SECONDS: [1, 1], SHA1: [1, 1], SHA256: [1, 1], SHA384: [1, 1], SHA512: [1, 1], STR: [1, 1],
  STRLEN: [1, 1], SUBJECT: [1, 1], TIMEZONE: [1, 1], TZ: [1, 1], UCASE: [1, 1], URI: [1, 1], YEAR: [1, 1],
  ADJUST: [2, 2], CONTAINS: [2, 2], LANGMATCHES: [2, 2], SAMETERM: [2, 2], STRAFTER: [2, 2],
  STRBEFORE: [2, 2], STRDT: [2, 2], STRENDS: [2, 2], STRLANG: [2, 2], STRSTARTS: [2, 2],
  REGEX: [2, 3], SUBSTR: [2, 3],
  IF: [3, 3], STRLANGDIR: [3, 3], TRIPLE: [3, 3],
  REPLACE: [3, 4],
} as const;

const AGGREGATES = ['AVG', 'COUNT', 'GROUP_CONCAT', 'MAX', 'MIN', 'SAMPLE', 'SUM'] as const;

// biome-ignore format: a list of words
const OTHERS = [
  'ADD', 'ALL', 'AS', 'ASC', 'ASK', 'BASE', 'BIND', 'BOUND', 'BY', 'CLEAR', 'CONSTRUCT', 'COPY', 'CREATE',
  'DATA', 'DEFAULT', 'DELETE', 'DESC', 'DESCRIBE', 'DISTINCT', 'DROP', 'EXISTS', 'FALSE', 'FILTER', 'FROM',
  'GRAPH', 'GROUP', 'HAVING', 'IN', 'INSERT', 'INTO', 'LATERAL', 'LIMIT', 'LOAD', 'MINUS', 'MOVE', 'NAMED',
  'NOT', 'OFFSET', 'OPTIONAL', 'ORDER', 'PREFIX', 'REDUCED', 'SELECT', 'SEPARATOR', 'SERVICE', 'SILENT', 'TO',
  'TRUE', 'UNDEF', 'UNION', 'USING', 'VALUES', 'VERSION', 'WHERE', 'WITH',
] as const;

export type FunctionKeyword = keyof typeof ARGUMENT_COUNTS;
export type AggregateKeyword = (typeof AGGREGATES)[number];
export type Keyword = FunctionKeyword | AggregateKeyword | (typeof OTHERS)[number] | 'a';

const LONGEST_KEYWORD = 14;

// Each maps to itself, so that a token's kind is the one copy of that string, and compares in one step.
const KEYWORDS = new Map<string, Keyword>();
for (const keyword of [...(Object.keys(ARGUMENT_COUNTS) as FunctionKeyword[]), ...AGGREGATES, ...OTHERS])
  KEYWORDS.set(keyword, keyword);

/** The keyword that a word of ASCII spells. Only `a` depends on its case. */
export function keywordOf(word: string): Keyword | undefined {
  if (word === 'a') return 'a';
  return word.length > LONGEST_KEYWORD ? undefined : (KEYWORDS.get(word) ?? KEYWORDS.get(word.toUpperCase()));
}

export function isFunctionKeyword(kind: string): kind is FunctionKeyword {
  return Object.hasOwn(ARGUMENT_COUNTS, kind);
}

export function isAggregateKeyword(kind: string): kind is AggregateKeyword {
  return (AGGREGATES as readonly string[]).includes(kind);
}

function longestKeywordAt(word: string, at: number): Keyword | undefined {
  for (let end = Math.min(at + LONGEST_KEYWORD, word.length); end > at; end--) {
    const keyword = keywordOf(word.slice(at, end));
    if (keyword) return keyword;
  }
  return undefined;
}

const LONGEST_RUN_OF_KEYWORDS = 64;

/**
 * The first keyword of a word that is all keywords and numbers, such as `LIMIT10`: the grammar needs no space
 * between tokens. Any other word stays whole, so that `author` is not taken for `a` and a fault.
 */
export function firstKeywordOf(word: string): Keyword | undefined {
  if (word.length > LONGEST_RUN_OF_KEYWORDS) return undefined;
  for (let at = 0; at < word.length; ) {
    const length = (/^\d+(?:e\d+|e$)?/i.exec(word.slice(at))?.[0] ?? longestKeywordAt(word, at))?.length;
    if (length === undefined) return undefined;
    at += length;
  }
  return longestKeywordAt(word, 0);
}
