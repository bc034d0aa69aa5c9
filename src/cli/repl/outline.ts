/** How far a statement has come. It is judged by its outline, and what is wrong with it is left to the parser. */
import { type Language, tokensOf } from '../query/tokens.ts';

/**
 * `open` is inside brackets or a string, and `unfinished` lacks a part, such as its WHERE. A statement
 * that is `complete` can run, and one that is `ended` can also take no more.
 */
type Progress = 'open' | 'unfinished' | 'complete' | 'ended';

/** The last words that call for more. */
const DANGLING: Readonly<Record<Language, RegExp>> = {
  sparql: /^(?:PREFIX|BASE|DESCRIBE|WHERE|FROM|ORDER|GROUP|BY|HAVING|LIMIT|OFFSET)$/i,
  gizmo: /^(?:[.=,]|g|graph)$/,
};

/** An outline that has the first pattern is whole only with the second. */
const SPARQL_NEEDS: readonly (readonly [RegExp, RegExp])[] = [
  [/^(?:SELECT|ASK)\b/, /\{/],
  [/^CONSTRUCT\b/, /(?:WHERE|\{.*) \{/],
  [/^(?:INSERT|DELETE|WITH)\b/, /(?:DATA|WHERE) \{/],
  [/ VALUES\b(?![\w.-]*:)/, / VALUES .*\{/],
];

/** The lines that can follow a statement that is complete without them. */
const CONTINUATION: Readonly<Record<Language, RegExp>> = {
  sparql: /^\s*(?:$|[#;{]|(?:WHERE|FROM|GROUP|HAVING|ORDER|LIMIT|OFFSET|VALUES|INTO|TO)\b)/i,
  gizmo: /^\s*(?:$|\/\/|;|\.\s*\w+\s*\()/,
};

function isWholeSparql(words: readonly string[]): boolean {
  const operation = words.slice(words.lastIndexOf(';') + 1).join(' ');
  const outline = operation.toUpperCase().replace(/^(?:(?:PREFIX \S+|BASE|VERSION) \S+ ?)+/, '');
  return SPARQL_NEEDS.every(([part, whole]) => !part.test(outline) || whole.test(outline));
}

/** Declarations alone give nothing, so they wait for the line that uses them. */
function isWholeGizmo(words: readonly string[]): boolean {
  if (!/^(?:var|let|const)$/.test(words[0])) return true;
  const rest = words.slice(words.lastIndexOf('=') + 1);
  return rest.some((word, at) => at > 0 && /^[\w$]+$/.test(word) && rest[at - 1] !== '.');
}

/** Reads each line once, so that a statement of many lines takes linear time. */
export class Outline {
  readonly #language: Language;
  /** The words outside brackets. A bracketed part is its opening bracket. */
  readonly #words: string[] = [];
  readonly #brackets: string[] = [];
  /** The opening of a string or comment that goes on in the next line. */
  #unclosed = '';
  /** No further line can mend a bracket that closes the wrong thing. */
  #isBroken = false;

  constructor(language: Language) {
    this.#language = language;
  }

  add(line: string): void {
    const text = this.#unclosed + line;
    this.#unclosed = '';
    for (const token of tokensOf(text, this.#language)) {
      if (token.kind === 'unclosed') this.#unclosed = `${/^(?:`|\/\*|.{3})/.exec(token.text)?.[0]}\n`;
      else if (token.kind === 'other') this.#addWord(token.text);
    }
  }

  get progress(): Progress {
    if (this.#isBroken) return 'ended';
    if (this.#unclosed || this.#brackets.length > 0) return 'open';
    const last = this.#words.at(-1);
    if (last === undefined) return 'ended';
    const isWhole = this.#language === 'sparql' ? isWholeSparql : isWholeGizmo;
    if (DANGLING[this.#language].test(last) || !isWhole(this.#words)) return 'unfinished';
    return last === ';' ? 'ended' : 'complete';
  }

  /** Whether a line belongs to the statement even if that is complete, as `LIMIT 5` or a comment does. */
  goesOnWith(line: string): boolean {
    return CONTINUATION[this.#language].test(line);
  }

  #addWord(word: string): void {
    if (this.#brackets.length === 0) this.#words.push(/^["'`]/.test(word) ? '""' : word);
    if (/^[{([]$/.test(word)) this.#brackets.push(word);
    else if (/^[})\]]$/.test(word))
      this.#isBroken ||= !['{}', '()', '[]'].includes(this.#brackets.pop() + word);
  }
}
