/** Runs queries and updates. This module and all behind it are loaded on first use. */
import { Diagnostics } from '../engine/diagnostics.ts';
import { Execution, type ExecutionOptions } from '../engine/execution.ts';
import { explainQuery, hasRows, type Row, runOnce, toRows } from '../engine/run.ts';
import { sourceOf } from '../engine/source/stored-source.ts';
import { QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import type { Draft } from '../storage/commit/draft.ts';
import type { State } from '../storage/state.ts';
import type { Quad } from '../value/value.ts';
import { constructQuads } from './construct.ts';
import { describeQuads } from './describe.ts';
import { hintAtUnion } from './empty-default.ts';
import type { QueryOptions } from './options.ts';
import { prepare } from './prepare.ts';
import type { QueryRequest, Request } from './request.ts';
import { applyUpdate } from './update.ts';

export { prepare };

export interface Options extends QueryOptions, Pick<ExecutionOptions, 'rules' | 'through'> {
  /** The text's request, if it has been prepared already. */
  readonly request?: Request | undefined;
}

const CALL_FOR_FORM = {
  select: 'select',
  ask: 'ask',
  construct: 'construct',
  describe: 'construct',
  update: 'update',
} as const;

const QUERY_FORMS = ['select', 'ask', 'construct', 'describe'] as const;

/** The request of a text, which must have one of the forms. */
async function requestOf<Form extends Request['form']>(
  text: string,
  options: Options,
  pacer: Pacer,
  forms: readonly Form[],
): Promise<Request & { form: Form }> {
  const request = options.request ?? (await prepare(text, options, pacer));
  if (!forms.includes(request.form as Form)) {
    if (request.form === 'update' && request.operations.length === 0 && !request.refusal) {
      throw new QuadratError(
        'SYNTAX',
        'The text holds no query. Start one with SELECT, ASK, CONSTRUCT or DESCRIBE.',
        {
          line: 1,
          column: 1,
        },
      );
    }
    const found =
      request.form === 'update' ? 'an update' : `a query of the form ${request.form.toUpperCase()}`;
    throw new QuadratError(
      'TYPE_MISMATCH',
      `The text is ${found}. Run it with ${CALL_FOR_FORM[request.form]}.`,
    );
  }
  if (request.refusal)
    throw new Diagnostics(text).error('UNSUPPORTED', request.refusal.at, request.refusal.problem);
  return request as Request & { form: Form };
}

export function queryRequestOf(
  text: string,
  options: QueryOptions,
  pacer: Pacer,
): Promise<Request & QueryRequest> {
  return requestOf(text, options, pacer, QUERY_FORMS);
}

/** Starts one run of a request, with the warnings that its text alone gives. */
function startRun(
  text: string,
  { warnings, substitutes }: Request,
  { memoryBytes, spillBytes, rules, through, onWarning }: Options,
): ExecutionOptions {
  const diagnostics = new Diagnostics(text, onWarning);
  for (const { at, problem } of warnings) diagnostics.warn(at, () => problem);
  return { memoryBytes, spillBytes, rules, through, substitutes, diagnostics, startedAt: Date.now() };
}

export async function selectRows(
  state: State,
  text: string,
  options: Options,
  pacer: Pacer,
): Promise<AsyncIterable<Row[]>> {
  const request = await requestOf(text, options, pacer, ['select']);
  const execution = new Execution(sourceOf(state), pacer, startRun(text, request, options));
  const batches = runOnce(execution, request.query, (rows) => toRows(rows, request.names));
  return hintAtUnion(state, request, options)?.after(batches) ?? batches;
}

export async function askQuery(state: State, text: string, options: Options, pacer: Pacer): Promise<boolean> {
  const request = await requestOf(text, options, pacer, ['ask']);
  const execution = new Execution(sourceOf(state), pacer, startRun(text, request, options));
  const answer = await hasRows(execution, request.query);
  if (!answer) hintAtUnion(state, request, options)?.give();
  return answer;
}

async function* quadsOnce(
  execution: Execution,
  request: Request & { form: 'construct' | 'describe' },
): AsyncGenerator<Quad[]> {
  try {
    yield* request.form === 'construct'
      ? constructQuads(execution, request)
      : describeQuads(execution, request);
  } finally {
    execution.close();
  }
}

export async function graphQuads(
  state: State,
  text: string,
  options: Options,
  pacer: Pacer,
): Promise<AsyncIterable<Quad[]>> {
  const request = await requestOf(text, options, pacer, ['construct', 'describe']);
  const batches = quadsOnce(new Execution(sourceOf(state), pacer, startRun(text, request, options)), request);
  return hintAtUnion(state, request, options)?.after(batches) ?? batches;
}

export async function explainSparql(
  state: State,
  text: string,
  options: Options & { analyze?: boolean | undefined },
  pacer: Pacer,
): Promise<string> {
  const own = await prepare(text, options, pacer, false);
  const request = await requestOf(text, { request: own }, pacer, QUERY_FORMS);
  const execution = new Execution(sourceOf(state), pacer, startRun(text, request, options));
  return explainQuery(execution, request.query, options.analyze === true);
}

export async function runUpdate(
  draft: Draft,
  text: string,
  options: Options,
  pacer: Pacer,
): Promise<{ added: number; deleted: number }> {
  const request = await requestOf(text, options, pacer, ['update']);
  return applyUpdate(draft, request.operations, pacer, startRun(text, request, options));
}
