/** The warnings with which the server ends an answer. */
import type { Fault } from './http.ts';

export interface Warned {
  readonly warnings: readonly Fault[];
}

const COMMENT = '# warning: ';

/** Whether a line of N-Triples or of a plan holds a warning. */
export const isWarning = (line: string): boolean => line.startsWith(COMMENT);

export const warningOf = (line: string): Fault => JSON.parse(line.slice(COMMENT.length));
