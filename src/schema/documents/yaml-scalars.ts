/** The spelling of YAML's scalars. The `yaml` package would round numbers and accept bad base64. */
import { excerpt, type QuadratError } from '../../errors.ts';
import { formatBase64, parseBase64 } from './base64.ts';
import { faultAt, isInteger, type Node } from './tree.ts';

export const CORE_TAG = 'tag:yaml.org,2002:';

/** A scalar as it stands in a document. */
interface ScalarSource {
  readonly text: string;
  readonly tag: string | undefined;
  /** Whether it has no quotes and is no block. */
  readonly isPlain: boolean;
  readonly line: number;
}

const NON_FINITE = new Map([
  ['NaN', '.nan'],
  ['Infinity', '.inf'],
  ['-Infinity', '-.inf'],
]);

/** Booleans and numbers in YAML 1.1, but text in 1.2. */
const ONLY_IN_1_1 = /^(?:y|n|yes|no|on|off|[+-]?0[bx][\da-f_]+|[+-]?\.?\d[\d.]*[_:][\d_:.]*(?:e[+-]\d+)?)$/i;

/** Text that every version of YAML reads as itself without quotes, unless `isSafePlain` objects. */
const PLAIN_TEXT = /^[\p{L}_/][\p{L}\p{N} _./:@+=-]*$/u;

/** What a plain scalar means in the core schema of YAML 1.2, unless it is text. */
function resolvePlain(text: string, line: number): Node | undefined {
  if (/^(?:|~|null|Null|NULL)$/.test(text)) return { kind: 'null', line };
  if (/^(?:true|True|TRUE|false|False|FALSE)$/.test(text))
    return { kind: 'bool', value: /^t/i.test(text), line };
  if (/^[+-]?0\d+$/.test(text)) {
    const problem = `${excerpt(text)} may be octal, decimal or text. Put it in quotes, or remove its leading zeros.`;
    throw faultAt('SYNTAX', line, problem);
  }
  const number = (numeral: string): Node => ({ kind: 'number', numeral, line });
  if (/^[+-]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][+-]?\d+)?$/.test(text)) return number(text);
  if (/^(?:0o[0-7]+|0x[\da-fA-F]+)$/.test(text)) return number(String(BigInt(text)));
  if (/^[+-]?\.(?:inf|Inf|INF)$/.test(text)) return number(text[0] === '-' ? '-Infinity' : 'Infinity');
  return /^\.(?:nan|NaN|NAN)$/.test(text) ? number('NaN') : undefined;
}

const spellTag = (tag: string): string => excerpt(tag.replace(CORE_TAG, '!!'));

export function misplacedTag(tag: string, line: number): QuadratError {
  const advice = 'Bytes are !!binary, with two marks, before base64; other values need no tag.';
  return faultAt('SYNTAX', line, `The tag ${spellTag(tag)} is unknown, or does not fit here. ${advice}`);
}

function readTagged(tag: string, { text, line }: ScalarSource): Node {
  const name = tag.startsWith(CORE_TAG) ? tag.slice(CORE_TAG.length) : undefined;
  // A timestamp stays text until its field is known, since a Date would lose its zone and digits.
  if (tag === '!' || name === 'str' || name === 'timestamp') return { kind: 'string', value: text, line };
  if (name === 'binary')
    return { kind: 'bytes', value: parseBase64(text.replace(/[ \t\n]/g, ''), line), line };
  if (!name || !['null', 'bool', 'int', 'float'].includes(name)) throw misplacedTag(tag, line);
  const node = resolvePlain(text, line);
  if (node?.kind === name) return node;
  if (node?.kind === 'number' && name === (isInteger(node.numeral) ? 'int' : 'float')) return node;
  if (node?.kind === 'number' && name === 'float') return { ...node, numeral: `${node.numeral}.0` };
  throw faultAt('SYNTAX', line, `"${excerpt(text)}" is not a valid ${spellTag(tag)}.`);
}

/** Reads by the rules of YAML 1.2. If the document claims to be 1.1, what that would read otherwise is refused. */
export function readScalar(source: ScalarSource, isVersion11: boolean): Node {
  const { text, tag, isPlain, line } = source;
  if (tag !== undefined) return readTagged(tag, source);
  const resolved = isPlain ? resolvePlain(text, line) : undefined;
  if (isPlain && !resolved && isVersion11 && ONLY_IN_1_1.test(text)) {
    const advice = 'Put it in quotes, or write true, false or a decimal number.';
    throw faultAt('SYNTAX', line, `${excerpt(text)} is text in YAML 1.2, but not in 1.1. ${advice}`);
  }
  return resolved ?? { kind: 'string', value: text, line };
}

function isSafePlain(text: string): boolean {
  return PLAIN_TEXT.test(text) && !/: |[: ]$|^(?:null|true|false|y|n|yes|no|on|off)$/i.test(text);
}

/** JSON's escapes are YAML's too. It also needs them for what it cannot print, and for the line ends of 1.1. */
function quote(text: string): string {
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** One line that YAML 1.1 and 1.2 read alike. */
export function spellScalar(node: Exclude<Node, { kind: 'list' | 'map' }>): string {
  switch (node.kind) {
    case 'null':
      return 'null';
    case 'bool':
      return String(node.value);
    case 'string':
      return isSafePlain(node.value) ? node.value : quote(node.value);
    case 'bytes':
      return `!!binary ${formatBase64(node.value) || '""'}`;
    case 'number':
      return NON_FINITE.get(node.numeral) ?? node.numeral;
  }
}
