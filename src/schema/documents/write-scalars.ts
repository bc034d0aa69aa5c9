/** The node that stands for each kind of checked value. */
import type { LangValue, Value } from '../../index.ts';
import type { Json } from '../model/json.ts';
import { mapNode, type Node, type ScalarKind, stringNode } from './tree.ts';

const intNode = (value: number | bigint): Node => ({ kind: 'number', numeral: String(value) });

const bigintNode = (value: bigint): Node => ({ kind: 'number', numeral: String(value), isBig: true });

/** Always with a point, which YAML 1.1 needs in a float, and without which `-0` is 0 to many readers. */
function floatNode(value: number): Node {
  const numeral = Object.is(value, -0) ? '-0' : String(value);
  return { kind: 'number', numeral: numeral.replace(/^-?\d+(?=e|$)/, '$&.0') };
}

const isPlainInteger = (value: number): boolean => Number.isSafeInteger(value) && !Object.is(value, -0);

const timeNode = (value: Date): Node => stringNode(value.toISOString());

function langMembers({ value, language, direction }: LangValue): Record<string, Node> {
  const members = { value: stringNode(value), language: stringNode(language) };
  return direction ? { ...members, direction: stringNode(direction) } : members;
}

function jsonNode(json: Json): Node {
  if (json === null) return { kind: 'null' };
  if (typeof json === 'string') return stringNode(json);
  if (typeof json === 'boolean') return { kind: 'bool', value: json };
  if (typeof json === 'number') return isPlainInteger(json) ? intNode(json) : floatNode(json);
  if (Array.isArray(json)) return { kind: 'list', items: json.map(jsonNode) };
  return {
    kind: 'map',
    members: new Map(Object.entries(json).map(([key, member]) => [key, jsonNode(member)])),
  };
}

/** Bare where every format shows its kind, and otherwise a map like the `Value` itself. */
function valueNode(value: Value): Node {
  const withKind = (members: Record<string, Node>): Node =>
    mapNode({ kind: stringNode(value.kind), ...members });
  switch (value.kind) {
    case 'string':
    case 'bool':
    case 'bytes':
      return value;
    case 'int':
      return isPlainInteger(Number(value.value))
        ? intNode(value.value)
        : withKind({ value: bigintNode(value.value) });
    case 'float': {
      const hasFraction = Number.isFinite(value.value) && !Number.isInteger(value.value);
      return hasFraction ? floatNode(value.value) : withKind({ value: floatNode(value.value) });
    }
    case 'iri':
    case 'blank':
      return withKind({ value: stringNode(value.value) });
    case 'lang':
      return withKind(langMembers(value));
    case 'typed':
      return withKind({ value: stringNode(value.value), datatype: stringNode(value.datatype) });
    case 'time':
      return withKind({ value: timeNode(value.value) });
    case 'triple': {
      const { subject, predicate, object } = value.value;
      return withKind({
        value: mapNode({
          subject: valueNode(subject),
          predicate: valueNode(predicate),
          object: valueNode(object),
        }),
      });
    }
  }
}

export const SCALAR_WRITERS: Readonly<Record<ScalarKind, (value: never) => Node>> = {
  string: stringNode,
  lang: (value: LangValue) => mapNode(langMembers(value)),
  int: intNode,
  bigint: bigintNode,
  float: floatNode,
  decimal: stringNode,
  bool: (value: boolean) => ({ kind: 'bool', value }),
  time: timeNode,
  date: stringNode,
  bytes: (value: Uint8Array) => ({ kind: 'bytes', value }),
  blob: (value: Uint8Array) => ({ kind: 'bytes', value }),
  vector: (value: Float32Array) => ({ kind: 'list', items: Array.from(value, floatNode) }),
  text: stringNode,
  iri: stringNode,
  enum: stringNode,
  json: jsonNode,
  value: valueNode,
};
