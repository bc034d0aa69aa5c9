/** Documents that others wrote, well or badly. */
import { expect, test } from 'vitest';
import { float, int, lang } from '../../src/index.ts';
import { type DocumentFormat, decode, entity, field } from '../../src/schema/index.ts';
import { ex, failureOf } from '../support.ts';

const Part = entity(null, { zip: field.string(ex('zip')) });

const Form = entity(ex('Form'), {
  text: field.string(ex('text')).optional(),
  lang: field.lang(ex('lang')).optional(),
  int: field.int(ex('int')).optional(),
  big: field.bigint(ex('big')).optional(),
  float: field.float(ex('float')).optional(),
  decimal: field.decimal(ex('decimal')).optional(),
  bool: field.bool(ex('bool')).optional(),
  time: field.time(ex('time')).optional(),
  date: field.date(ex('date')).optional(),
  bytes: field.bytes(ex('bytes')).optional(),
  json: field.json(ex('json')).optional(),
  value: field.value(ex('value')).optional(),
  part: field.embed(ex('part'), Part).optional(),
  owner: field.link(ex('owner'), Part).optional(),
});

const HI = Uint8Array.of(104, 105);

const otlp = (key: string, value: string): string =>
  `{"kvlistValue": {"values": [\n{"key": "${key}", "value": ${value}}]}}`;

test.each<[DocumentFormat, string, object]>([
  ['json', '{"big": 12345678901234567890, "decimal": 1.10}', { big: 12345678901234567890n, decimal: '1.10' }],
  ['json', '{"int": 7.0, "float": -0, "text": null}', { int: 7, float: -0 }],
  ['json', '{"float": 0.10000000000000001, "value": 7.0}', { float: 0.1, value: float(7) }],
  ['json', '{"lang": {"value": "a", "language": "pt-BR"}}', { lang: lang('a', 'pt-br') }],
  ['json', '{"time": "2031-03-04T09:06:07+0900"}', { time: new Date('2031-03-04T00:06:07Z') }],
  ['yaml', 'big: 12345678901234567890\ndecimal: 1.10', { big: 12345678901234567890n, decimal: '1.10' }],
  ['yaml', 'text: no\ndate: 2031-03-04\nint: 0x10', { text: 'no', date: '2031-03-04', int: 16 }],
  ['yaml', '%YAML 1.1\n---\ntext: 2031-03-04\nbool: true', { text: '2031-03-04', bool: true }],
  [
    'yaml',
    'time: !!timestamp 2031-03-04 09:06:07.500000+09:00',
    { time: new Date('2031-03-04T00:06:07.5Z') },
  ],
  ['yaml', 'bytes: !!binary |\r\n  aG\r\n  k=\r\ntext: |\r\n  a\r\n  b\r\n', { bytes: HI, text: 'a\nb\n' }],
  ['yaml', 'text: !!str 010\nvalue: !!float 7\nint: !!int "7"', { text: '010', value: float(7), int: 7 }],
  [
    'yaml',
    'json: [&a {x: 1, y: 1}, {<<: [*a, {x: 3, z: 3}], y: 2}]',
    {
      json: [
        { x: 1, y: 1 },
        { x: 1, y: 2, z: 3 },
      ],
    },
  ],
  ['yaml', `json: [&a x${', *a'.repeat(200)}]`, { json: Array(201).fill('x') }],
  ['otlp', otlp('big', '{"intValue": 9223372036854775807}'), { big: 2n ** 63n - 1n }],
  ['otlp', otlp('value', '{"doubleValue": 7}'), { value: float(7) }],
  ['otlp', otlp('value', '{"intValue": "7", "stringValue": null}'), { value: int(7) }],
  ['otlp', otlp('bytes', '{"bytesValue": "_-8"}'), { bytes: Uint8Array.of(0xff, 0xef) }],
  ['otlp', otlp('json', '{"arrayValue": {}}'), { json: [] }],
  ['otlp', otlp('int', '{"later": {"a": [1]}, "intValue": 7, "int_value": 8}, "later": 1'), { int: 7 }],
  ['otlp', otlp('json', '{"arrayValue": {"later": 1, "values": [{"laterValue": 1}]}}'), { json: [null] }],
  [
    'otlp',
    otlp(
      'json',
      '{"kvlistValue": {"later": 1, "values": [{"keyStrindex": 1}, {"key": "", "keyStrindex": 2}]}}',
    ),
    { json: {} },
  ],
  [
    'otlp',
    '{"later": 1, "kvlistValue": {"values": [{"key": "text", "value": {"stringValueStrindex": 1}}]}}',
    {},
  ],
])('%s is read exactly: %j', (format, text, object) => {
  expect(decode(Form, text, format)).toStrictEqual(object);
});

test.each<[DocumentFormat, string, string]>([
  ['json', '{"int": 1,\n"int": 1}', 'The key "int" is repeated'],
  ['json', '{"json": {"a": 1,\n"\\u0061": 2}}', 'The key "a" is repeated'],
  ['json', '{"int": 1,\n}', 'Expected a key in double quotes, but found "}"'],
  ['json', '{"json": [1,\n]}', 'Expected a value'],
  ['json', '{\n"float": NaN}', 'found "NaN"'],
  ['json', '{\n"int": 01}', 'found "01"'],
  ['json', '{\n"text": "a\nb"}', 'not closed on its line'],
  ['json', '{\n"int": 1', 'found the end of the document'],
  ['json', '{}\n{}', 'Expected the end of the document'],
  ['json', '{\n"bytes": {"binary": true, "value": "aGk"}}', 'Form.bytes'],
  ['yaml', 'int: 1\nbytes: !!binary "@@@"', 'not valid base64'],
  ['yaml', 'int: 1\nbytes: !!binary aGk=aGk=', 'not valid base64'],
  ['yaml', 'int: 1\nbytes: !binary aGk=', 'The tag !binary is unknown'],
  ['yaml', 'int: 1\ntext: !!binray aGk=', 'The tag !!binray is unknown'],
  ['yaml', 'int: 1\njson: !!set {a}', 'The tag !!set is unknown'],
  ['yaml', 'int: 1\nbig: !!int 1.5', 'not a valid !!int'],
  ['yaml', 'int: 1\nbig: 010', 'may be octal'],
  ['yaml', 'int: 1\n"int": 1', 'The key "int" is repeated'],
  ['yaml', 'json: {"1": a,\n 1: b}', 'A key must be text'],
  ['yaml', '%YAML 1.1\n--- {text: no}', 'no is text in YAML 1.2, but not in 1.1'],
  ['yaml', 'int: 1\ntext: *a', 'has no anchor'],
  ['yaml', 'int: 1\ntext: a\x18b', 'only as an escape'],
  ['yaml', 'int: 1\n---\nint: 2', 'A second document'],
  ['yaml', 'part:\n\tzip: a', 'Tabs'],
  ['otlp', otlp('int', '{"intValue": "1.5"}'), 'must be an integer'],
  ['otlp', otlp('int', '{"int_value": 1}'), '"int_value" must be spelt intValue'],
  ['otlp', otlp('int', '{"intValue": 1, "doubleValue": 1}'), 'not both intValue and doubleValue'],
  ['otlp', otlp('int', '{}}, {"key": "int"'), 'The key "int" is repeated'],
  ['otlp', '\n{"resourceLogs": []}', 'such as the body of a log record'],
  ['otlp', otlp('bytes', '{"bytesValue": "a"}'), 'not valid base64'],
])('a fault in %s is a SYNTAX error at its line: %j', async (format, text, message) => {
  const error = await failureOf(() => decode(Form, text, format));
  expect(error).toMatchObject({ code: 'SYNTAX', line: 2, message: expect.stringContaining(message) });
});

test.each<[DocumentFormat, string, string]>([
  [
    'json',
    '{"int": 9007199254740993}',
    'Form.int, line 1: Expected a safe integer, but found the number 9007199254740993',
  ],
  ['json', '{"int": 1.0000000000000000001}', 'Expected a safe integer'],
  ['json', '{"int": "7"}', 'Expected a safe integer'],
  ['json', '{"float": 1e400}', 'without rounding'],
  ['json', '{"float": 1e-400}', 'without rounding'],
  ['json', '{"json": [\n9007199254740993]}', 'Form.json, line 2'],
  ['json', '{"bytes": "aGk="}', 'Expected bytes, written as {"binary": true'],
  ['json', '{"bytes": {"binary": false, "value": "aGk="}}', 'Expected bytes'],
  ['json', '{"text": {"binary": true, "value": "aGk="}}', 'Expected a string'],
  ['json', '{"text": ["a", "b"]}', 'found a list'],
  ['json', '{"text": "\\ud800"}', 'lone surrogate'],
  ['json', '{"__proto__": {"text": "a"}}', 'Form.__proto__, line 1: Form has no such field'],
  ['json', '{"value": {"kind": "iri", "value": "urn:a", "x": 1}}', 'The key "x" is not one of kind, value'],
  ['json', '{"owner": "urn:a"}', 'has no Object with the id "urn:a"'],
  ['json', '[[]]', 'Expected a map of fields'],
  ['yaml', '', 'Expected a map of fields'],
  [
    'yaml',
    'part:\n  zip: 1234',
    'Form.part.zip, line 2: Expected a string, but found the number 1234. Put it in quotes.',
  ],
  ['yaml', 'part: {}', 'Form.part.zip: This field is required'],
  ['yaml', 'bytes: aGk=', 'Expected bytes, written as !!binary'],
  ['yaml', 'text: !!binary aGk=', 'Expected a string, but found bytes'],
  ['yaml', 'json: [!!binary aGk=]', 'only what JSON can hold'],
  ['yaml', 'json: .nan', 'only what JSON can hold'],
  ['yaml', 'bool: yes', 'Expected true or false'],
  ['yaml', 'time: 2031-03-04T05:06:07.000001Z', 'to the millisecond'],
  ['yaml', 'time: 2031-03-04T05:06:07', 'with a zone'],
  ['yaml', 'time: 2031-02-30T05:06:07Z', 'Expected a time'],
  ['yaml', 'date: 2031-02-30', 'Form.date'],
  ['otlp', otlp('bytes', '{"stringValue": "aGk="}'), 'Expected bytes, written as {"bytesValue"'],
  ['otlp', otlp('text', '{"bytesValue": "aGk="}'), 'Expected a string, but found bytes'],
])('a value in %s that does not fit its field is refused: %j', async (format, text, message) => {
  expect((await failureOf(() => decode(Form, text, format))).message).toContain(message);
});

const levels = (count: number, level: (below: string) => string): string =>
  ['- &a0 x', ...Array.from({ length: count }, (_, at) => `- &a${at + 1} ${level(`*a${at}`)}`)].join('\n');

test.each([
  ['aliases that double at each level', levels(60, (below) => `[${below}, ${below}]`)],
  ['aliases that nest too deep', levels(300, (below) => `[${below}]`)],
  ['many aliases of a large value', `[&a ${'x'.repeat(100_000)}${', *a'.repeat(50)}]`],
  ['an alias within its anchor', 'json: &a [*a]'],
  ['deep block lists', '- '.repeat(100_000)],
  ['deep explicit keys', '? '.repeat(100_000)],
])('YAML with %s is a LIMIT', async (_, text) => {
  expect((await failureOf(() => decode(Form, text, 'yaml'))).code).toBe('LIMIT');
});
