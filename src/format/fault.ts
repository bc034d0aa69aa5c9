import { excerpt, printable, QuadratError } from '../errors.ts';

/** Something wrong in a document, found by code that does not know where in the document it is. */
export class Fault extends Error {
  readonly code: 'SYNTAX' | 'LIMIT';

  constructor(message: string, code: 'SYNTAX' | 'LIMIT' = 'SYNTAX', cause?: unknown) {
    super(message, { cause });
    this.code = code;
  }
}

/** Turns the value layer's refusal of a term into a `Fault`. Other errors are returned as they are. */
export function asFault(error: unknown): unknown {
  if (!(error instanceof QuadratError)) return error;
  if (error.code === 'INVALID_VALUE') return new Fault(error.message);
  return error.code === 'LIMIT' ? new Fault(error.message, 'LIMIT') : error;
}

/** Turns a `Fault` into an error that names the file and line. Other errors are returned as they are. */
export function locate(error: unknown, name: string | undefined, line: number): unknown {
  if (!(error instanceof Fault)) return error;
  const place = name === undefined ? `Line ${line}` : `${printable(name)}:${line}`;
  return new QuadratError(error.code, `${place}: ${error.message}`, { line, cause: error.cause });
}

/** `problem` completes "is a relative IRI, …". */
export function relativeIri(reference: string, problem: string): Fault {
  if (reference.startsWith('_:'))
    return new Fault(`<${excerpt(reference)}> is no IRI. Write a blank node without the angle brackets.`);
  return new Fault(
    `<${excerpt(reference)}> is a relative IRI, ${problem}. Give a base with --base or the base option.`,
  );
}

/** The same fault, met at the very end of the input. Other errors are returned as they are. */
export function truncated(error: unknown): unknown {
  if (!(error instanceof Fault) || error.code !== 'SYNTAX') return error;
  return new Fault(`${error.message} The file ends here, so it may be truncated.`, error.code, error.cause);
}

/** A line that belongs to another format. */
export class WrongFormat extends Fault {}
