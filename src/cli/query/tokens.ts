/** Just enough of SPARQL and Gizmo to tell strings, comments and brackets apart. It refuses nothing. */

export type Language = 'sparql' | 'gizmo';

interface Token {
  /** `unclosed` is a string or a comment of several lines that has not ended. */
  readonly kind: 'space' | 'comment' | 'unclosed' | 'other';
  readonly text: string;
}

interface Lexicon {
  /** Sticky. Its groups are white space, a comment, and the opening of a string or block comment. */
  readonly token: RegExp;
  /** The openings that may close on a later line. */
  readonly spansLines: readonly string[];
}

const LEXICONS: Readonly<Record<Language, Lexicon>> = {
  sparql: {
    token: /(\s+)|(#[^\r\n]*)|("""|'''|["'])|<[^<>"{}|^`\0- ]*>|\\.|[^\s#"'<\\{}()[\];*]+|./sy,
    spansLines: ['"""', "'''"],
  },
  gizmo: {
    token: /(\s+)|(\/\/[^\r\n]*)|(\/\*|["'`])|(?<=[(,=:[] ?)\/(?:\\.|[^/\\\n]){1,999}\/|[\w$]+|./sy,
    spansLines: ['`', '/*'],
  },
};

/** A string that fails to close on its only line ends there, so that the parser can report it. */
function enclosed(text: string, start: number, opening: string, spansLines: boolean): Token {
  const isComment = opening === '/*';
  const closing = isComment ? '*/' : opening;
  for (let at = start + opening.length; at < text.length; at++) {
    if (text.startsWith(closing, at)) {
      return { kind: isComment ? 'comment' : 'other', text: text.slice(start, at + closing.length) };
    }
    if (text[at] === '\n' && !spansLines) return { kind: 'other', text: text.slice(start, at) };
    if (text[at] === '\\' && !isComment) at++;
  }
  return { kind: spansLines ? 'unclosed' : 'other', text: text.slice(start) };
}

/** Tokens that add up to the text. */
export function* tokensOf(text: string, language: Language): Generator<Token> {
  const { token: pattern, spansLines } = LEXICONS[language];
  for (let at = 0; at < text.length; ) {
    pattern.lastIndex = at;
    const [match, space, comment, opening] = pattern.exec(text) as RegExpExecArray;
    const token: Token = opening
      ? enclosed(text, at, opening, spansLines.includes(opening))
      : { kind: space ? 'space' : comment ? 'comment' : 'other', text: match };
    at += token.text.length;
    yield token;
  }
}

/** The texts of the tokens that mean something. */
export function* wordsOf(text: string, language: Language): Generator<string> {
  for (const token of tokensOf(text, language)) if (token.kind === 'other') yield token.text;
}

/** Gizmo, if the text starts as no SPARQL can. */
export function languageOf(text: string): Language {
  return /^\s*(?:\/[/*]|(?:var|let|const)\s|(?:g|graph)\s*(?:\.|$))/.test(text) ? 'gizmo' : 'sparql';
}
