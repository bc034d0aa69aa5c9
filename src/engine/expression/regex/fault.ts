/** What is wrong with a pattern or a replacement. It fails an expression, not the query, and needs no stack. */
export class Fault {
  /** A clause, such as "a ( is not closed". */
  readonly problem: string;
  readonly offset: number;

  constructor(problem: string, offset: number) {
    this.problem = problem;
    this.offset = offset;
  }

  /** The problem and its place in the text that has it. */
  describeIn(text: string): string {
    return `${this.problem}, at character ${[...text.slice(0, this.offset)].length + 1}`;
  }
}
