/** Values in the form that JSON can hold. */
import { describeInput } from '../errors.ts';
import { invalidValue } from './construct.ts';
import { toValue } from './convert.ts';
import type { DefaultGraph, Quad, Value } from './value.ts';
import { encodeBase64 } from './xsd/binary.ts';

type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

type Named = { readonly [name: string]: Value | DefaultGraph | undefined };

function jsonOf(value: Value): Json {
  const { kind } = value;
  switch (kind) {
    case 'string':
    case 'bool':
      return value.value;
    case 'bytes':
      return { binary: true, value: encodeBase64(value.value) };
    case 'int':
      return Number.isSafeInteger(Number(value.value))
        ? Number(value.value)
        : { kind, value: String(value.value) };
    case 'float': {
      const number = value.value;
      if (Object.is(number, -0)) return { kind, value: '-0' };
      if (!Number.isFinite(number)) return { kind, value: String(number) };
      return Number.isInteger(number) ? { kind, value: number } : number;
    }
    case 'time':
      return { kind, value: value.value.toISOString() };
    case 'triple':
      return { kind, value: membersOf({ ...value.value }) };
    default:
      return { ...value };
  }
}

function membersOf(named: Named): Json {
  const present = Object.entries(named).filter(
    ([, value]) => value !== undefined && value?.kind !== 'default',
  );
  return Object.fromEntries(present.map(([name, value]) => [name, jsonOf(toValue(value as Value))]));
}

/**
 * A value, a row, a quad or an array of them, as `JSON.stringify` can write it without loss. Strings, booleans, safe
 * integers and floats with a fraction are bare, bytes are `{binary: true, value}` in base64, and any other value is
 * `{kind, value}`. A quad of the default graph has no `graph`.
 */
export function toJson(input: Value | Quad | Named | readonly (Value | Quad | Named)[]): Json {
  if (Array.isArray(input)) return input.map((each) => toJson(each));
  if (Object.prototype.toString.call(input) !== '[object Object]')
    throw invalidValue(
      `toJson takes a value, a row, a quad or an array of them, not ${describeInput(input)}.`,
    );
  // A row's variable may be called `kind` too, but holds a value.
  return typeof (input as Value).kind === 'string'
    ? jsonOf(toValue(input as Value))
    : membersOf(input as Named);
}
