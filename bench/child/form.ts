export type Form = 'select' | 'ask' | 'construct';

const FIRST_KEYWORD = /^(?:\s|#.*[\r\n]|(?:PREFIX|BASE)[^<]*<[^>]*>)*(\w*)/i;

/** `DESCRIBE` counts as `CONSTRUCT`, since it too gives triples. */
export function formOf(query: string): Form {
  const keyword = FIRST_KEYWORD.exec(query)?.[1].toUpperCase();
  if (keyword === 'ASK') return 'ask';
  return keyword === 'CONSTRUCT' || keyword === 'DESCRIBE' ? 'construct' : 'select';
}
