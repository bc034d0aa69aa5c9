/** Runs queries. This module and all behind it are loaded on first use. */
import { Execution } from '../engine/execution.ts';
import { explainQuery, type Row, type RunOptions, runQuery, toRows } from '../engine/run.ts';
import { QuadratError } from '../errors.ts';
import { Pacer } from '../pacer.ts';
import type { State } from '../storage/state.ts';
import type { Quad } from '../value/value.ts';
import { constructQuads, describeQuads } from './graph-forms.ts';
import type { QueryOptions } from './options.ts';
import { parseSparql } from './parse.ts';
import type { Request } from './request.ts';

export { applyUpdate } from './update.ts';

const CALL_FOR_FORM = {
  select: 'select',
  ask: 'ask',
  construct: 'construct',
  describe: 'construct',
  update: 'update',
} as const;

/** The request of a text, which must have one of the forms. */
export function prepare<Form extends Request['form']>(
  text: string,
  options: QueryOptions,
  ...forms: Form[]
): Request & { form: Form } {
  const request = parseSparql(text, options);
  if (!forms.includes(request.form as Form)) {
    if (request.form === 'update' && request.operations.length === 0 && !request.refusal) {
      throw new QuadratError(
        'SYNTAX',
        'The text holds no query. Start one with SELECT, ASK, CONSTRUCT or DESCRIBE.',
        { line: 1, column: 1 },
      );
    }
    const found =
      request.form === 'update' ? 'an update' : `a query of the form ${request.form.toUpperCase()}`;
    throw new QuadratError(
      'TYPE_MISMATCH',
      `The text is ${found}. Run it with ${CALL_FOR_FORM[request.form]}.`,
    );
  }
  if (request.refusal) throw new QuadratError('UNSUPPORTED', request.refusal);
  return request as Request & { form: Form };
}

export async function* selectRows(
  state: State,
  text: string,
  options: QueryOptions & RunOptions = {},
  pacer = new Pacer(options),
): AsyncGenerator<Row[]> {
  const { query, names } = prepare(text, options, 'select');
  for await (const rows of runQuery(query, state, pacer, options)) yield toRows(rows, names);
}

export async function askQuery(
  state: State,
  text: string,
  options: QueryOptions,
  pacer: Pacer,
): Promise<boolean> {
  const { done } = await runQuery(prepare(text, options, 'ask').query, state, pacer, options).next();
  return !done;
}

export function graphQuads(
  state: State,
  text: string,
  options: QueryOptions,
  pacer: Pacer,
): AsyncIterable<Quad[]> {
  const request = prepare(text, options, 'construct', 'describe');
  const execution = new Execution(state, pacer, options.memoryBytes);
  return request.form === 'construct'
    ? constructQuads(execution, request)
    : describeQuads(execution, request);
}

export function explainSparql(
  state: State,
  text: string,
  options: QueryOptions & { analyze?: boolean | undefined },
  pacer: Pacer,
): Promise<string> {
  return explainQuery(
    prepare(text, options, 'select', 'ask', 'construct', 'describe').query,
    state,
    pacer,
    options,
  );
}
