/**
 * Turns an expression into work on whole columns of scalars. Where a result is `unknown`, as it is for every error
 * that could warn, the general evaluator takes that row.
 */
import { DEFAULT_GRAPH_ID, NO_ID } from '../../../ids/reserved.ts';
import { sameTerm } from '../../../value/compare.ts';
import { Scalars, TAG } from '../../../value/scalars.ts';
import type { Value } from '../../../value/value.ts';
import { type Batch, idsOf } from '../../batch.ts';
import type { Execution } from '../../execution.ts';
import type { Call, Expression, Variable } from '../../plan.ts';
import type { Operation } from '../numeric.ts';
import { calculate, rounded, withSign } from './numbers.ts';
import { partOfTime, type TimePart } from './times.ts';
import {
  branch,
  compare,
  connect,
  type IdPairs,
  OUTCOME,
  settleByIds,
  settleStrings,
  testAmong,
  testKind,
  truthsOf,
} from './truths.ts';

/** The results for a batch, which the caller may overwrite. */
export type Kernel = (batch: Batch) => Promise<Scalars>;

interface Frame {
  readonly batch: Batch;
  readonly columns: ReadonlyMap<Variable, Scalars>;
}

/** Its result may be longer than the batch, and must not be changed unless it is that of a call. */
type Part = (frame: Frame) => Scalars;

type Apply = (args: readonly Scalars[], length: number) => Scalars;

/** `holds` gives `undefined` for a tag that does not tell. */
function kindTest(holds: (tag: number) => boolean | undefined): Apply {
  const answers = Uint8Array.from({ length: 64 }, (_, tag) =>
    Number(tag <= TAG.unknown ? 2 : (holds(tag) ?? 2)),
  );
  return ([value], length) => testKind(answers, value, length);
}

const arithmetic =
  (operation: Operation): Apply =>
  ([a, b], length) =>
    calculate(operation, a, b, length);
const comparison =
  (wanted: number): Apply =>
  ([a, b], length) =>
    compare(wanted, a, b, length);
const rounding =
  (apply: (number: number) => number): Apply =>
  ([value], length) =>
    rounded(apply, value, length);
const timePart =
  (part: TimePart): Apply =>
  ([value], length) =>
    partOfTime(part, value, length);
const connective =
  (deciding: number): Apply =>
  (args, length) =>
    args.map((each) => truthsOf(each, length)).reduce((result, more) => connect(deciding, result, more));

const KERNELS = new Map<string, Apply>(
  Object.entries<Apply>({
    '+': arithmetic('+'),
    '-': arithmetic('-'),
    '*': arithmetic('*'),
    '/': arithmetic('/'),
    uminus: ([value], length) => withSign((number) => -number, value, length),
    abs: ([value], length) => withSign(Math.abs, value, length),
    floor: rounding(Math.floor),
    ceil: rounding(Math.ceil),
    round: rounding(Math.round),
    '<': comparison(OUTCOME.less),
    '<=': comparison(OUTCOME.less | OUTCOME.equal),
    '>': comparison(OUTCOME.greater),
    '>=': comparison(OUTCOME.greater | OUTCOME.equal),
    '=': comparison(OUTCOME.equal),
    '!=': comparison(~OUTCOME.equal),
    '!': ([value], length) => truthsOf(value, length, false),
    '||': connective(1),
    '&&': connective(0),
    if: ([test, then, otherwise], length) => branch(truthsOf(test, length), then, otherwise),
    isiri: kindTest((tag) => tag === TAG.iri),
    isblank: kindTest((tag) => tag === TAG.blank),
    istriple: kindTest((tag) => tag === TAG.triple),
    haslang: kindTest((tag) => tag === TAG.lang),
    isliteral: kindTest((tag) => tag >= TAG.string && tag !== TAG.triple),
    isnumeric: kindTest((tag) => (tag === TAG.literal ? undefined : tag >= TAG.float)),
    year: timePart('year'),
    month: timePart('month'),
    day: timePart('day'),
    hours: timePart('hours'),
    minutes: timePart('minutes'),
  }),
);

/** The forms that may have a result though one of their later arguments is unknown. */
const LAZY_FORMS = new Set(['||', '&&', 'if']);

/** Each part holds a column while the kernel runs. */
const MOST_PARTS = 256;

/** A list is read without a pause. */
const MOST_MEMBERS = 16_384;

function scalarOf(value: Value): Scalars {
  const scalar = new Scalars(1);
  scalar.setValue(0, value);
  return scalar;
}

function repeating(tag: number, number: number): Part {
  let column = new Scalars(0);
  return ({ batch: { length } }) => {
    if (column.tags.length >= length) return column;
    column = new Scalars(length);
    column.tags.fill(tag);
    column.numbers.fill(number);
    return column;
  };
}

function isBound(variable: Variable): Part {
  return ({ batch }) => {
    const [result, ids] = [new Scalars(batch.length), idsOf(batch, variable)];
    for (let row = 0; row < ids.length; row++) result.set(row, TAG.boolean, ids[row] === NO_ID ? 0 : 1);
    return result;
  };
}

function byIds(ids: IdPairs, wanted: number, tags?: Uint8Array): Scalars {
  const result = new Scalars(ids.left.length);
  for (let row = 0; row < ids.left.length; row++)
    if (ids.left[row] !== NO_ID && ids.right[row] !== NO_ID) result.tags[row] = TAG.unknown;
  settleByIds(result, ids, wanted, tags);
  return result;
}

class KernelCompiler {
  readonly variables = new Set<Variable>();
  readonly #execution: Execution;
  #parts = 0;

  constructor(execution: Execution) {
    this.#execution = execution;
  }

  /** `undefined` if no row's result would be known. */
  async part(expression: Expression): Promise<Part | undefined> {
    if (++this.#parts > MOST_PARTS || expression.kind === 'exists') return undefined;
    if (expression.kind === 'call') return this.#call(expression);
    if (expression.kind === 'constant') {
      const { tags, numbers } = scalarOf(expression.value);
      return repeating(tags[0], numbers[0]);
    }
    this.variables.add(expression.variable);
    return ({ columns }) => columns.get(expression.variable) as Scalars;
  }

  async #call({ name, args }: Call): Promise<Part | undefined> {
    if (name === 'bound') return args[0].kind === 'variable' ? isBound(args[0].variable) : undefined;
    if (name === 'sameterm') return this.#sameTerm(args);
    if (name === 'in' || name === 'notin') return this.#amongNumbers(args, Number(name === 'in'));
    const apply = KERNELS.get(name);
    if (!apply || args.length > MOST_PARTS) return undefined;
    const parts: Part[] = [];
    for (const argument of args) {
      const part = await this.part(argument);
      if (!part && (parts.length === 0 || !LAZY_FORMS.has(name))) return undefined;
      parts.push(part ?? repeating(TAG.unknown, 0));
    }
    const idsIn = name === '=' || name === '!=' ? await this.#idPairs(args) : undefined;
    return (frame) => {
      const columns = parts.map((part) => part(frame));
      const result = apply(columns, frame.batch.length);
      if (!idsIn) return result;
      const [ids, wanted] = [idsIn(frame.batch), Number(name === '=')];
      settleStrings(result, ids, wanted, columns[0], columns[1]);
      // An IRI that is compared with a string of the same text is a cause for a warning.
      if (!this.#execution.diagnostics.warns || wanted === 0)
        for (const { tags } of columns) settleByIds(result, ids, wanted, tags);
      return result;
    };
  }

  async #amongNumbers([subject, ...list]: readonly Expression[], wanted: number): Promise<Part | undefined> {
    if (list.length === 0 || list.length > MOST_MEMBERS) return undefined;
    const members = new Scalars(list.length);
    for (let at = 0; at < list.length; at++) {
      const member = list[at];
      if (member.kind === 'constant') members.setValue(at, member.value);
      if (members.tags[at] < TAG.float) return undefined;
    }
    const part = await this.part(subject);
    const test = testAmong(members, wanted);
    return part && ((frame) => test(part(frame), frame.batch.length));
  }

  async #sameTerm(args: readonly Expression[]): Promise<Part | undefined> {
    const idsIn = await this.#idPairs(args);
    return idsIn && (({ batch }) => byIds(idsIn(batch), 1));
  }

  /** For `=` or `!=` of two variables: its results, if the kinds of the first leave it to the ids in every row. */
  async shortcut({
    name,
    args,
  }: Call): Promise<((batch: Batch, first: Scalars) => Scalars | undefined) | undefined> {
    const mayBeSettled = name === '!=' || (name === '=' && !this.#execution.diagnostics.warns);
    const idsIn = mayBeSettled && this.variables.size === 2 ? await this.#idPairs(args) : undefined;
    if (!idsIn) return undefined;
    return (batch, { tags }) => {
      if (tags[0] > TAG.blank) return undefined;
      const result = byIds(idsIn(batch), Number(name === '='), tags);
      return result.tags.includes(TAG.unknown) ? undefined : result;
    };
  }

  async #idPairs(args: readonly Expression[]): Promise<((batch: Batch) => IdPairs) | undefined> {
    const { terms } = this.#execution;
    const sides: ((batch: Batch) => Uint32Array)[] = [];
    for (const side of args) {
      if (side.kind === 'variable') sides.push((batch) => idsOf(batch, side.variable));
      if (side.kind !== 'constant') continue;
      const [id] = await terms.idsOf([side.value]);
      // A value that the store lacks differs from all that it has, as does an id that is no value's.
      const stored = id < terms.space.firstCount ? id : DEFAULT_GRAPH_ID;
      sides.push(({ length }) => new Uint32Array(length).fill(stored));
    }
    const [left, right] = sides;
    return (
      right && ((batch) => ({ left: left(batch), right: right(batch), firstOwn: terms.space.firstCount }))
    );
  }
}

/** Whether a scalar that the expression gives also says how the result is spelled. */
function isCanonical(expression: Expression): boolean {
  if (expression.kind === 'call')
    return expression.name !== 'if' || expression.args.slice(1).every(isCanonical);
  const spelled = expression.kind === 'constant' ? scalarOf(expression.value).valueAt(0) : undefined;
  return expression.kind === 'constant' && spelled !== undefined && sameTerm(spelled, expression.value);
}

/** The kernel of an expression or, with `isCondition`, of whether it holds; `undefined` if there can be none. */
export async function compileKernel(
  expression: Expression,
  execution: Execution,
  isCondition: boolean,
): Promise<Kernel | undefined> {
  const compiler = new KernelCompiler(execution);
  const part = expression.kind === 'call' ? await compiler.part(expression) : undefined;
  if (!part || !(isCondition || isCanonical(expression))) return undefined;
  const shortcut = await compiler.shortcut(expression as Call);
  return async (batch) => {
    const columns = new Map<Variable, Scalars>();
    for (const variable of compiler.variables) {
      const column = await execution.terms.scalarsOf(idsOf(batch, variable));
      const settled = columns.size === 0 ? shortcut?.(batch, column) : undefined;
      if (settled) return settled;
      columns.set(variable, column);
    }
    const result = part({ batch, columns });
    return isCondition ? truthsOf(result, batch.length) : result;
  };
}
