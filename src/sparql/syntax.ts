/** SPARQL text to Traqula's syntax tree, with every fault placed by line and column. */
import { sparql12ParserBuilder } from '@traqula/parser-sparql-1-2';
import { AstFactory, completeParseContext, lex, type SparqlQuery } from '@traqula/rules-sparql-1-2';
import { excerpt, messageOf, QuadratError } from '../errors.ts';
import { LazyLookahead } from './lookahead.ts';

/** A node of the tree, which may know where it starts. */
export interface Located {
  readonly loc?: object | undefined;
}

export function offsetOf({ loc }: Located): number {
  return loc && 'start' in loc ? (loc.start as number) : 0;
}

export function syntaxError(text: string, offset: number, problem: string): QuadratError {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  const [line, column] = [lines.length, [...lines[lines.length - 1]].length + 1];
  return new QuadratError('SYNTAX', `Line ${line}, column ${column}: ${problem}`, { line, column });
}

/** Notes how far the parser has come, since the faults that its rules throw carry no position. */
class TrackingFactory extends AstFactory {
  reached = 0;

  override sourceLocation(
    ...parts: Parameters<AstFactory['sourceLocation']>
  ): ReturnType<AstFactory['sourceLocation']> {
    const loc = super.sourceLocation(...parts);
    this.reached = Math.max(this.reached, offsetOf({ loc }));
    return loc;
  }
}

class UnexpectedToken extends Error {
  readonly token: { readonly image: string; readonly startOffset: number };

  constructor({ message, token }: Pick<UnexpectedToken, 'message' | 'token'>) {
    super(message);
    this.token = token;
  }
}

// Traqula's comments run on past a carriage return, and would swallow a whole file with such line breaks.
const tokenVocabulary = lex.sparql12LexerBuilder.tokenVocabulary.map((token) =>
  token.name === 'Comment' ? { ...token, PATTERN: /#[^\r\n]*/ } : token,
);

// Lines are counted from offsets, so the lexer need not spend its start on finding which tokens can span them.
for (const token of tokenVocabulary) token.LINE_BREAKS ??= token.name === 'Ws';

const parser = sparql12ParserBuilder.build({
  tokenVocabulary,
  parserConfig: { lookaheadStrategy: new LazyLookahead() },
  lexerConfig: { positionTracking: 'full' },
  errorHandler: ([first]) => {
    throw new UnexpectedToken(first);
  },
});

const astFactory = new TrackingFactory({ tracksSourceLocation: true });

function explain(text: string, error: unknown): unknown {
  if (error instanceof RangeError) return error;
  if (error instanceof UnexpectedToken) {
    const { image, startOffset } = error.token;
    const expected = /^Expecting (?:token of type )?--> (\S+) <--/.exec(error.message)?.[1];
    const hint = expected && /^\W+$/.test(expected) ? ` Perhaps a ${expected} is missing.` : '';
    if (Number.isNaN(startOffset))
      return syntaxError(text, text.trimEnd().length, `The text ends too early.${hint}`);
    const advice = /^<.*(?:&&|\?).*>$/.test(image) ? ' To compare, put a space after the <.' : hint;
    return syntaxError(text, startOffset, `${excerpt(image, 40)} is not expected here.${advice}`);
  }
  // Without its own validation, Traqula looks for the variable of a surplus value, and finds none.
  if (error instanceof TypeError)
    return syntaxError(text, astFactory.reached, 'A row of VALUES has too many values.');
  const unreadable = /^unexpected character: .* at offset: (\d+)/s.exec(messageOf(error));
  if (!unreadable)
    return syntaxError(text, astFactory.reached, `${excerpt(messageOf(error), 160).replace(/\.$/, '')}.`);
  const offset = Number(unreadable[1]);
  const word = /^\S+|^./s.exec(text.slice(offset, offset + 41))?.[0] ?? '';
  const hint = /^["']/.test(word) ? ' A string may lack its closing quote, or have a bad escape.' : '';
  return syntaxError(text, offset, `${excerpt(word, 40)} is not SPARQL.${hint}`);
}

/** Checks the grammar alone. The rules about scope are the translator's, which can say where they are broken. */
export function parseSyntax(text: string): SparqlQuery {
  astFactory.reached = 0;
  try {
    return parser.queryOrUpdate(text, completeParseContext({ astFactory, skipValidation: true }));
  } catch (error) {
    throw explain(text, error);
  }
}
