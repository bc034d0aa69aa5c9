import type { BoolValue, LangValue, StringValue, Value } from '../../value/value.ts';

/** `undefined` is SPARQL's type error, which fails the expression for one row and not the query. */
export type Result = Value | undefined;

/** Functions by name. They are called only when every argument has a value. */
export type Library = Readonly<Record<string, (...args: Value[]) => Result>>;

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
