/** Reads statements, runs them and shows their answers, until the input ends. */

import { InvalidArgumentError } from 'commander';
import { QuadratError } from '../../index.ts';
import { isInterruption, reportFailure } from '../failure.ts';
import type { Note } from '../history-options.ts';
import { ClosedPipe, printableLines, tell, writeOutput } from '../output.ts';
import type { OutputOptions, RequestOptions } from '../query/options.ts';
import { readPrologue } from '../query/prefixes.ts';
import { type RunOptions, runQuery, runUpdate } from '../query/run.ts';
import type { Source } from '../query/source.ts';
import type { AnyReader, AnyStore } from '../stores.ts';
import { runDotCommand, type Settings } from './dot-commands.ts';
import type { Input } from './input.ts';
import { readStatement } from './read-statement.ts';
import { isEmpty, isUpdate, onOneLine, splitCommand, withoutTerminator } from './statement.ts';

interface ReplOptions extends RequestOptions, OutputOptions, Note {
  /** Why no update can run, if none can. A past version needs one. */
  readonly refusal?: string | undefined;
  /** Ends the repl. */
  readonly signal: AbortSignal;
}

export class Repl {
  readonly #store: AnyReader;
  readonly #input: Input;
  readonly #options: ReplOptions;
  readonly #settings: Settings;
  #failures = 0;

  constructor(store: AnyReader, input: Input, options: ReplOptions) {
    const { format = 'table', prefix = [], base, timeout, unionGraph } = options;
    const prefixes = new Map(prefix);
    this.#store = store;
    this.#input = input;
    this.#options = options;
    this.#settings = { format, prefix: prefixes, base, timeout, unionGraph, isTimed: true, isOver: false };
  }

  /** Gives the number of statements that failed. It closes the input. */
  async run(): Promise<number> {
    const { signal } = this.#options;
    try {
      while (!this.#settings.isOver && !signal.aborted) await this.#turn();
    } finally {
      this.#input.close();
    }
    return this.#failures;
  }

  /** Reads and runs one statement. Ctrl-C ends the turn, and nothing more. */
  async #turn(): Promise<void> {
    const turn = new AbortController();
    const cancel = (): void => turn.abort();
    this.#input.onCancel = cancel;
    this.#options.signal.addEventListener('abort', cancel);
    try {
      const source = await readStatement(this.#input, turn.signal);
      if (source) await this.#attempt(source, turn.signal);
      else this.#settings.isOver = true;
    } catch (error) {
      if (!isInterruption(error)) throw error;
    } finally {
      this.#options.signal.removeEventListener('abort', cancel);
    }
  }

  async #attempt(source: Source, signal: AbortSignal): Promise<void> {
    this.#input.remember?.(onOneLine(source.text));
    try {
      await this.#execute(source, signal);
    } catch (error) {
      if (error instanceof ClosedPipe) throw error;
      this.#failures++;
      if (isInterruption(error)) tell('Cancelled.');
      else if (error instanceof InvalidArgumentError) tell(`quadrat: ${error.message}`);
      else reportFailure(error);
    }
  }

  async #execute(source: Source, signal: AbortSignal): Promise<void> {
    const { command, statement } = splitCommand(source.text);
    if (statement === undefined) {
      const lines = runDotCommand(source.text.replace(/^\s*\.?/, '.'), this.#settings);
      return writeOutput(printableLines(lines.map((line) => `${line}\n`).join('')), signal);
    }
    const text = withoutTerminator(statement);
    if (isEmpty(text)) return;
    const { scope, isAll } = readPrologue(text, {
      prefixes: this.#settings.prefix,
      base: this.#settings.base,
    });
    const plan = { explain: command === 'explain', analyze: command === 'analyze' };
    const options = { ...this.#options, ...this.#settings, ...plan, signal };
    Object.assign(this.#settings, { prefix: scope.prefixes, base: scope.base });
    if (isAll) return;
    const summary = await this.#runStatement({ ...source, text }, options);
    if (this.#settings.isTimed) tell(summary);
  }

  #runStatement(source: Source, options: RunOptions): Promise<string> {
    if (options.explain || options.analyze || !isUpdate(source.text))
      return runQuery(this.#store, source, options);
    if (this.#options.refusal) throw new QuadratError('READ_ONLY', this.#options.refusal);
    return runUpdate(this.#store as AnyStore, source, options);
  }
}
