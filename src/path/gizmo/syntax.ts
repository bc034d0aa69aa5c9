/** Parses a script as JavaScript, and words the errors at places in it. */
import { type AnyNode, getLineInfo, type Program, parse } from 'acorn';
import { type ErrorCode, excerpt, QuadratError } from '../../errors.ts';

const MAX_SCRIPT_LENGTH = 1_000_000;

/** What to call the constructs whose type does not say it plainly. */
const CONSTRUCTS: Partial<Record<AnyNode['type'], string>> = {
  ArrowFunctionExpression: 'a function',
  FunctionExpression: 'a function',
  FunctionDeclaration: 'a function',
  ForStatement: 'a "for" loop',
  ForInStatement: 'a "for" loop',
  ForOfStatement: 'a "for" loop',
  WhileStatement: 'a "while" loop',
  DoWhileStatement: 'a "do … while" loop',
  ConditionalExpression: 'the operator ?:',
  SequenceExpression: 'the comma operator',
  ChainExpression: 'the operator ?.',
  NewExpression: 'the operator new',
  ObjectExpression: 'an object literal',
  ObjectPattern: 'destructuring',
  ArrayPattern: 'destructuring',
  SpreadElement: 'the spread operator',
  TemplateLiteral: 'a template with a substitution',
};

function constructOf(node: AnyNode): string {
  if ('operator' in node) return `the operator ${node.operator}`;
  const words = node.type.replace(/\B[A-Z]/g, ' $&').toLowerCase();
  return CONSTRUCTS[node.type] ?? `${/^[aeiou]/.test(words) ? 'an' : 'a'} ${words}`;
}

export class Script {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  parse(): Program {
    if (this.#text.length > MAX_SCRIPT_LENGTH)
      throw new QuadratError('LIMIT', `A Gizmo script may have at most ${MAX_SCRIPT_LENGTH} characters.`);
    try {
      return parse(this.#text, { ecmaVersion: 2022 });
    } catch (error) {
      const { message, pos = 0 } = error as Error & { pos?: number };
      if (error instanceof RangeError || message.startsWith('Not enough stack'))
        throw this.errorAt(pos, 'LIMIT', 'The script is nested too deeply.');
      throw this.errorAt(pos, 'SYNTAX', `${excerpt(message.replace(/ \(\d+:\d+\)$/, ''), 200)}.`);
    }
  }

  errorAt(offset: number, code: ErrorCode, problem: string, cause?: unknown): QuadratError {
    const { line, column: units } = getLineInfo(this.#text, offset);
    // Acorn counts UTF-16 units, where SPARQL's errors count code points.
    const column = [...this.#text.slice(offset - units, offset)].length;
    return new QuadratError(code, `Line ${line}, column ${column + 1}: ${problem}`, {
      line,
      column: column + 1,
      cause,
    });
  }

  unsupported(node: AnyNode, construct = constructOf(node)): QuadratError {
    const problem = `Gizmo is parsed, never run, so it cannot have ${construct}. Use chains, variables and literals.`;
    return this.errorAt(node.start, 'SYNTAX', problem);
  }

  /** Gives the place of `node` to an error of ours from `action`. */
  at<T>(node: AnyNode, action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (error instanceof RangeError)
        throw this.errorAt(node.start, 'LIMIT', 'The chains are nested too deeply.', error);
      throw error instanceof QuadratError
        ? this.errorAt(node.start, error.code, error.message, error)
        : error;
    }
  }
}
