/** OpenTelemetry's `AnyValue` in OTLP/JSON, which follows the JSON mapping of Protocol Buffers. */
import { excerpt, type QuadratError } from '../../errors.ts';
import { formatBase64, parseBase64 } from './base64.ts';
import { isJsonNumber, parseJsonTree } from './json-parser.ts';
import { type Format, faultAt, isInteger, isNonFinite, MAX_DEPTH, type Members, type Node } from './tree.ts';

/** A map takes four levels of JSON: its `AnyValue`, `kvlistValue`, `values`, and a pair. */
const JSON_DEPTH = 4 * MAX_DEPTH + 1;

function writeNumber(numeral: string): string {
  if (!isInteger(numeral)) return `{"doubleValue":${isNonFinite(numeral) ? `"${numeral}"` : numeral}}`;
  const integer = BigInt(numeral);
  return `{"${BigInt.asIntN(64, integer) === integer ? 'intValue' : 'stringValue'}":"${numeral}"}`;
}

function write(node: Node): string {
  switch (node.kind) {
    case 'null':
      return '{}';
    case 'bool':
    case 'string':
      return `{"${node.kind}Value":${JSON.stringify(node.value)}}`;
    case 'bytes':
      return `{"bytesValue":"${formatBase64(node.value)}"}`;
    case 'number':
      return writeNumber(node.numeral);
    case 'list':
      return `{"arrayValue":{"values":[${node.items.map(write).join(',')}]}}`;
    case 'map': {
      const pairs = [...node.members].map(
        ([key, member]) => `{"key":${JSON.stringify(key)},"value":${write(member)}}`,
      );
      return `{"kvlistValue":{"values":[${pairs.join(',')}]}}`;
    }
  }
}

function malformed({ line }: Node, what: string, expected: string): QuadratError {
  return faultAt('SYNTAX', line, `In OTLP, ${what} must be ${expected}.`);
}

/** The known fields of a message that are set. `null` is the same as leaving one out. OTLP has others passed over. */
function fieldsOf(json: Node, what: string, known: readonly string[]): Members {
  if (json.kind !== 'map') throw malformed(json, what, 'an object');
  return new Map([...json.members].filter(([name, field]) => known.includes(name) && field.kind !== 'null'));
}

function valuesOf(json: Node, what: string): readonly Node[] {
  const values = fieldsOf(json, what, ['values']).get('values');
  if (values && values.kind !== 'list') throw malformed(values, `the values of ${what}`, 'an array');
  return values?.items ?? [];
}

/** A number may be bare or in a string. */
function numeralOf(json: Node): string {
  return json.kind === 'number' ? json.numeral : json.kind === 'string' ? json.value : '';
}

function readInt(json: Node): Node {
  const numeral = numeralOf(json);
  if (isJsonNumber(numeral) && (isInteger(numeral) || Number.isInteger(Number(numeral)))) {
    return { kind: 'number', numeral, line: json.line };
  }
  throw malformed(json, 'an intValue', 'an integer');
}

function readDouble(json: Node): Node {
  const numeral = numeralOf(json);
  if (!isJsonNumber(numeral) && !isNonFinite(numeral)) throw malformed(json, 'a doubleValue', 'a number');
  return { kind: 'number', numeral: isInteger(numeral) ? `${numeral}.0` : numeral, line: json.line };
}

/** The mapping also allows the alphabet for URLs, and no padding. */
function readBytes(json: Node): Node {
  if (json.kind !== 'string') throw malformed(json, 'a bytesValue', 'base64 in a string');
  const text = json.value.replaceAll('-', '+').replaceAll('_', '/');
  const padded = text.includes('=') ? text : text.padEnd(4 * Math.ceil(text.length / 4), '=');
  return { kind: 'bytes', value: parseBase64(padded, json.line), line: json.line };
}

function readMap(json: Node): Node {
  const members = new Map<string, Node>();
  for (const pair of valuesOf(json, 'a kvlistValue')) {
    const fields = fieldsOf(pair, 'a KeyValue', ['key', 'value', 'keyStrindex']);
    const [key = { kind: 'string', value: '' }, value] = [fields.get('key'), fields.get('value')];
    if (key.kind !== 'string') throw malformed(key, 'a key', 'a string');
    const index = fields.get('keyStrindex');
    // Only a profile has the table of strings that such a key is in. Any other receiver is to go on without it.
    if (key.value === '' && index && numeralOf(index) !== '0') continue;
    if (members.has(key.value))
      throw faultAt('SYNTAX', pair.line, `The key "${excerpt(key.value)}" is repeated. Keep one.`);
    members.set(key.value, value ? readAnyValue(value) : { kind: 'null', line: pair.line });
  }
  return { kind: 'map', members, line: json.line };
}

const READERS: Readonly<Record<string, (json: Node) => Node>> = {
  stringValue(json) {
    if (json.kind === 'string') return json;
    throw malformed(json, 'a stringValue', 'a string');
  },
  boolValue(json) {
    if (json.kind === 'bool') return json;
    throw malformed(json, 'a boolValue', 'true or false');
  },
  intValue: readInt,
  doubleValue: readDouble,
  bytesValue: readBytes,
  arrayValue: (json) => ({
    kind: 'list',
    items: valuesOf(json, 'an arrayValue').map(readAnyValue),
    line: json.line,
  }),
  kvlistValue: readMap,
};

/** The names in the `.proto` file, which OTLP forbids. They are no newer fields, so to pass one over would lose a value. */
const PROTO_NAMES = Object.keys(READERS).map((name) => name.replace('Value', '_value'));

function readAnyValue(json: Node): Node {
  const [field, rival] = fieldsOf(json, 'an AnyValue', Object.keys(READERS));
  if (rival) throw malformed(json, 'an AnyValue', `one value, not both ${field[0]} and ${rival[0]}`);
  if (field) return READERS[field[0]](field[1]);
  const [misspelt] = fieldsOf(json, 'an AnyValue', PROTO_NAMES).keys();
  if (misspelt) throw malformed(json, `"${misspelt}"`, `spelt ${misspelt.replace('_value', 'Value')}`);
  return { kind: 'null', line: json.line };
}

function readDocument(text: string): Node {
  const root = readAnyValue(parseJsonTree(text, JSON_DEPTH));
  if (root.kind !== 'null') return root;
  throw malformed(root, 'the document', 'one AnyValue with a kvlistValue, such as the body of a log record');
}

export const OTLP_FORMAT: Format = {
  read: readDocument,
  write,
  bytesSpelling: '{"bytesValue": "<base64>"}',
};
