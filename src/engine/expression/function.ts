import type { BoolValue, LangValue, StringValue, Value } from '../../value/value.ts';

/** `undefined` is SPARQL's type error, which fails the expression for one row and not the query. */
export type Result = Value | undefined;

/** It is called only when every argument has a value. */
export interface Implementation {
  (...args: Value[]): Result;
  /** For a function with an IRI: the fewest and the most arguments, unless it takes just one. */
  readonly arity?: readonly [fewest: number, most: number];
  /**
   * For a warning: why these arguments give no result, as a sentence, where their kinds would not say. It is
   * also asked before any row, with `undefined` for each argument that is not a constant.
   */
  readonly problem?: (...args: Result[]) => string | undefined;
}

/** Functions by name. */
export type Library = Readonly<Record<string, Implementation>>;

/** Thrown by a function that needs a heavy part for this row. The row is evaluated again once that is loaded. */
export class NotLoaded extends Error {
  readonly load: () => Promise<void>;

  constructor(load: () => Promise<void>) {
    super('A part of a function has not been loaded.');
    this.load = load;
  }
}

const TRUE: BoolValue = Object.freeze({ kind: 'bool', value: true });
const FALSE: BoolValue = Object.freeze({ kind: 'bool', value: false });

export function truth(value: boolean | undefined): Result {
  return value === undefined ? undefined : value ? TRUE : FALSE;
}

export function plain(value: string): StringValue {
  return { kind: 'string', value };
}

export function integer(value: number | bigint): Value {
  return { kind: 'int', value: BigInt(value) };
}

export type Text = StringValue | LangValue;

export function isText(value: Value): value is Text {
  return value.kind === 'string' || value.kind === 'lang';
}

/** Other text with the language and direction of `model`. */
export function likewise(model: Text, value: string): Text {
  return model.kind === 'string' ? plain(value) : { ...model, value };
}

/** Up to this length, a text costs little more than the objects around it. */
const SHORT_TEXT = 128;

/** `likewise`, for a text that is made of parts of the model. It is copied, since a slice holds all of its parent. */
export function cutFrom(model: Text, value: string): Text {
  return likewise(model, model.value.length - value.length > SHORT_TEXT ? ` ${value}`.slice(1) : value);
}
