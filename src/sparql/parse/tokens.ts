/** The tokens as a production takes them: what it expects, how deep it is, and when it should pause. */
import { errorAt, placeIn, type QuadratError } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';
import { adviceOn, brokenIri, noteOnOddCharacter, oddCharacterIn, shown } from './faults.ts';
import { Scanner, type TokenKind } from './scanner.ts';

/**
 * A production that can be long or deep. It yields nothing to offer a pause, and yields another production
 * to have it run one level down; see `nested`.
 */
export type Parsing<Result> = Generator<Parsing<unknown> | undefined, Result, unknown>;

/** How many brackets, groups and calls may be open at once. */
export const MAX_DEPTH = 512;

const CHARACTERS_BETWEEN_PAUSES = 8192;
/** How far a message looks to either side of a fault. */
const SIGHT = 2048;

/** Parses `inner` one level down. It runs from the stack of `Tokens.run`, so depth takes none of the host's. */
export function* nested<Result>(inner: Parsing<Result>): Parsing<Result> {
  return (yield inner) as Result;
}

export class Tokens extends Scanner {
  #nextPause = CHARACTERS_BETWEEN_PAUSES;

  /** Runs a production to its end, with all that it nests, and lets other work run meanwhile. */
  async run<Result>(outermost: Parsing<Result>, pacer: Pacer): Promise<Result> {
    const open: Parsing<unknown>[] = [outermost];
    let result: unknown;
    while (open.length > 0) {
      const step = open[open.length - 1].next(result);
      if (step.done) {
        open.pop();
        result = step.value;
      } else if (step.value) {
        if (open.length > MAX_DEPTH)
          throw this.limit(
            this.start,
            `The text is nested too deeply: at most ${MAX_DEPTH} levels may be open.`,
          );
        open.push(step.value);
      }
      if (this.isDue) {
        this.#nextPause = this.start + CHARACTERS_BETWEEN_PAUSES;
        if (pacer.due) await pacer.pause();
      }
    }
    return result as Result;
  }

  /** Whether a loop should yield. Each one that the text can make long asks on every turn. */
  get isDue(): boolean {
    return this.start >= this.#nextPause;
  }

  /** Brings the next pause nearer, for work that is not in proportion to the text. */
  protected spend(characters: number): void {
    this.#nextPause -= characters;
  }

  is(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  /** Takes the token if it is of this kind. */
  accept(kind: TokenKind): boolean {
    if (this.kind !== kind) return false;
    this.advance();
    return true;
  }

  /** Takes a sign or a keyword, and returns its start. */
  expect(kind: TokenKind, expected?: string): number {
    if (this.kind !== kind) throw this.unexpected(expected ?? (/^[A-Z]/.test(kind) ? kind : `"${kind}"`));
    return this.advance();
  }

  /** Takes the bracket that closes the one at `openedAt`. */
  close(kind: TokenKind, openedAt: number, expected?: string): void {
    if (this.kind !== kind) throw this.unexpected(expected ?? `"${kind}"`, this.noteOnOpen(openedAt));
    this.advance();
  }

  /** Names the bracket that is still open, if the token suggests that its writer took it for closed. */
  noteOnOpen(openedAt: number): string {
    if (!['end', '}', ')', ']', '.', 'WHERE', 'GROUP', 'ORDER', 'LIMIT'].includes(this.kind)) return '';
    const bracket = /^(?:<<\(?|\{\||.)/.exec(this.text.slice(openedAt, openedAt + 3))?.[0];
    const { line, column } = placeIn(this.text, openedAt);
    return ` The ${bracket} at line ${line}, column ${column} is not closed.`;
  }

  limit(at: number, problem: string): QuadratError {
    return errorAt('LIMIT', this.text, at, problem);
  }

  /** The fault of a token that no production takes. `advice` has a space before it, and gives way to better. */
  unexpected(expected: string, advice = ''): QuadratError {
    const { text, kind } = this;
    const expectation = `Expected ${expected}.`;
    // A name takes in full-width signs and joiners, so the fault shows only at the token after it.
    const previous = text.slice(this.previousStart, this.previousEnd);
    const oddBefore = /^["'<]/.test(previous)
      ? ''
      : noteOnOddCharacter(previous, `${shown(previous)} before it`);
    if (kind === 'end')
      return this.fault(this.previousEnd, `The text ends too early. ${expectation}${oddBefore || advice}`);

    const rest = text.slice(this.start, this.start + SIGHT);
    const broken = kind === '<' ? brokenIri(rest) : undefined;
    if (broken) return this.fault(this.start, broken);

    const odd = kind === 'stray' ? oddCharacterIn(this.spelling()) : undefined;
    if (odd)
      return this.fault(this.start, `Found ${odd.name}, which is not SPARQL. ${expectation} ${odd.advice}`);

    const [start, word] = this.#wholeWord();
    const oddWithin = kind === 'string' || kind === 'iriRef' ? '' : noteOnOddCharacter(word);
    const verdict = kind === 'stray' ? 'is not SPARQL' : 'is not expected here';
    const best = oddWithin || oddBefore || this.#adviceOnTokens() || adviceOn(rest) || advice;
    return this.fault(start, `${shown(word)} ${verdict}. ${expectation}${best}`);
  }

  /** The token, with the rest of the word if it is only a part of one, as in `LIMIT10` or `10px`. */
  #wholeWord(): [start: number, word: string] {
    const { text } = this;
    let [start, end] = [this.start, this.end];
    const isInWord = (at: number): boolean => /\w/.test(text.charAt(at));
    if (isInWord(start)) while (start > this.start - SIGHT && isInWord(start - 1)) start--;
    if (start < this.start && /[?$@]/.test(text.charAt(start - 1))) start--;
    if (isInWord(end - 1) || this.kind === 'stray') while (end < this.end + SIGHT && isInWord(end)) end++;
    return [start, text.slice(start, end)];
  }

  /** Advice on a mistake that takes the token before this one to see. */
  #adviceOnTokens(): string {
    const before = this.text.slice(this.previousStart, this.previousEnd);
    if (this.previousEnd !== this.start) return '';
    if (before === '=' && this.kind === '=') return ' For "equal", write one =.';
    if (/^(?:https?):$/.test(before)) return ' Write a full IRI between < and >.';
    return '';
  }
}
