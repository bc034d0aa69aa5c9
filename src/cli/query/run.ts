/** Runs one query or update for a command. Each function gives the line that sums up what it did. */

import { withColumns } from '../../format/results/columns.ts';
import { QuadratError, type QueryOptions } from '../../index.ts';
import { type Note, noteIn } from '../history-options.ts';
import { printableLines, writeOutput } from '../output.ts';
import type { AnyReader, AnyStore } from '../stores.ts';
import { countOf, formatCount, formatDuration } from '../units.ts';
import type { Answer } from './answer.ts';
import { boundValues } from './bindings.ts';
import { type OnWarning, showingFaults } from './faults.ts';
import type { OutputOptions, RequestOptions } from './options.ts';
import { declaredAmong, type Prefixes, readPrologue } from './prefixes.ts';
import { printAnswer } from './print.ts';
import type { Source } from './source.ts';
import { type Language, languageOf } from './tokens.ts';

export interface RunOptions extends RequestOptions, OutputOptions, Note {
  readonly lang?: Language | undefined;
  readonly explain?: boolean | undefined;
  readonly analyze?: boolean | undefined;
  readonly signal: AbortSignal;
}

/** Those of the options and those that the text declares. */
function prefixesOf(text: string, { prefix = new Map(), base }: RunOptions): Prefixes {
  return readPrologue(text, { prefixes: prefix, base }).scope.prefixes;
}

function callOptions(text: string, options: RunOptions, onWarning: OnWarning): QueryOptions {
  const { prefix = [], bind, base, unionGraph, timeout, memory, spill, signal } = options;
  return {
    prefixes: Object.fromEntries(prefix),
    bindings: bind && boundValues(bind, prefixesOf(text, options)),
    base,
    unionGraph,
    timeoutMs: timeout,
    memoryBytes: memory,
    spillBytes: spill,
    onWarning,
    signal,
  };
}

async function answerOf(
  store: AnyReader,
  text: string,
  language: Language,
  options: QueryOptions,
): Promise<Answer> {
  if ('answer' in store) return store.answer(text, language, options);
  if (language === 'gizmo') {
    const { prefixes, base, timeoutMs, memoryBytes, spillBytes, signal } = options;
    const rows = store.gizmo(text, { prefixes, base, timeoutMs, memoryBytes, spillBytes, signal });
    return { form: 'select', ...(await withColumns(rows)) };
  }
  const result = await store.query(text, options);
  switch (result.form) {
    case 'ask':
      return result;
    case 'select':
      return { form: 'select', variables: result.variables, batches: result.rows.batches() };
    case 'construct':
      return { form: 'construct', batches: result.quads.batches() };
  }
}

async function timed(source: Source, run: (onWarning: OnWarning) => Promise<string>): Promise<string> {
  const start = performance.now();
  const summary = await showingFaults(source, run);
  return `${summary} in ${formatDuration(performance.now() - start)}.`;
}

/** Prints the answer of a query, or its plan. */
export function runQuery(store: AnyReader, source: Source, options: RunOptions): Promise<string> {
  const { text } = source;
  const { lang: language = languageOf(text), explain, analyze, signal } = options;
  return timed(source, async (onWarning) => {
    if (language === 'gizmo' && options.bind) {
      throw new QuadratError('INVALID_ARGUMENT', 'Gizmo has no variables for --bind to set. Leave it out.');
    }
    const call = callOptions(text, options, onWarning);
    if (explain || analyze) {
      const plan = await store.explain(text, { ...call, analyze, language });
      await writeOutput(`${printableLines(plan)}\n`, signal);
      return analyze ? 'Analysed' : 'Planned';
    }
    const answer = await answerOf(store, text, language, call);
    return printAnswer(answer, { ...options, prefixes: declaredAmong(prefixesOf(text, options), text) });
  });
}

export function runUpdate(store: AnyStore, source: Source, options: RunOptions): Promise<string> {
  return timed(source, async (onWarning) => {
    const call = { ...callOptions(source.text, options, onWarning), ...noteIn(options) };
    const { added, deleted } = await store.update(source.text, call);
    return `Added ${countOf(added, 'quad')} and deleted ${formatCount(deleted)}`;
  });
}
