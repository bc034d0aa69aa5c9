/** The names of keys, and their spelling. */
import { describeInput, excerpt, printable, QuadratError } from '../errors.ts';

/** In the order of a cascading lookup. */
export const NAMESPACES = ['proc', 'dir', 'user', 'system', 'default'] as const;

/** One of the five layers of a key tree. */
export type KeyNamespace = (typeof NAMESPACES)[number];

/** A name taken apart. A cascading name has no namespace. */
export interface KeyName {
  readonly namespace: KeyNamespace | undefined;
  /** Without escapes. The root has none. */
  readonly parts: readonly string[];
}

/** A key has a quad for each level above it, so its size grows with the square of its depth. */
export const MAX_PARTS = 256;

/** The parts that are not spelled as themselves. */
const SPELLINGS = new Map([
  ['', '%'],
  ['%', '\\%'],
  ['.', '\\.'],
  ['..', '\\..'],
]);

const SPELLED_PARTS = new Map([...SPELLINGS].map(([part, spelling]) => [spelling, part]));

function badName(text: string, problem: string): QuadratError {
  return new QuadratError('INVALID_ARGUMENT', `The key name "${excerpt(text)}" ${problem}.`);
}

function escapePart(part: string): string {
  return SPELLINGS.get(part) ?? part.replace(/[\\/]/g, '\\$&');
}

/** `\uXXXX` stands only for what listings and messages spell so, which keeps `\uface` in a Windows path an error. */
function unescaped(escaped: string): string | undefined {
  if (escaped === '/' || escaped === '\\') return escaped;
  if (escaped.length < 'uXXXX'.length) return undefined;
  const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
  return character.isWellFormed() && printable(character) !== character ? character : undefined;
}

function unescapePart(spelling: string, text: string): string {
  return (
    SPELLED_PARTS.get(spelling) ??
    spelling.replace(/\\(u[\dA-Fa-f]{4}|.?)/gs, (_, escaped: string) => {
      const character = unescaped(escaped);
      if (character !== undefined) return character;
      throw badName(text, 'has a backslash that escapes nothing. Write \\\\ for a backslash');
    })
  );
}

function splitAtSlashes(path: string): string[] {
  const spellings: string[] = [];
  let start = 0;
  for (const { 0: found, index } of path.matchAll(/\\.|\//gs)) {
    if (found !== '/') continue;
    spellings.push(path.slice(start, index));
    start = index + 1;
  }
  return [...spellings, path.slice(start)];
}

export function formatName({ namespace, parts }: KeyName): string {
  return `${namespace ? `${namespace}:` : ''}/${parts.map(escapePart).join('/')}`;
}

/** Names a key in a message. */
export function describeName(name: KeyName): string {
  return excerpt(formatName(name), 200);
}

/** The name that is some parts further down. */
export function extend({ namespace, parts }: KeyName, more: readonly string[]): KeyName {
  const name = { namespace, parts: [...parts, ...more] };
  if (name.parts.length <= MAX_PARTS) return name;
  throw new QuadratError('LIMIT', `The key name ${describeName(name)} has more than ${MAX_PARTS} parts.`);
}

/**
 * The namespace and the unescaped parts of a name. `.`, `..` and repeated slashes mean what they do in a path.
 *
 * @throws `INVALID_ARGUMENT` for text that is not a key name.
 */
export function parseKeyName(text: string): KeyName {
  if (typeof text !== 'string') {
    throw new QuadratError('INVALID_ARGUMENT', `A key name is a string, not ${describeInput(text)}.`);
  }
  if (!text.isWellFormed()) throw badName(text, 'holds a lone surrogate, which is not text');
  const namespace = NAMESPACES.find((candidate) => text.startsWith(`${candidate}:/`));
  if (!namespace && !text.startsWith('/')) {
    throw badName(text, `must start with / or with one of ${NAMESPACES.join(':/, ')}:/`);
  }
  const parts: string[] = [];
  for (const spelling of splitAtSlashes(text.slice(text.indexOf('/')))) {
    if (spelling === '' || spelling === '.') continue;
    if (spelling !== '..') parts.push(unescapePart(spelling, text));
    else if (parts.pop() === undefined) throw badName(text, 'leads above the root. Write \\.. for two dots');
  }
  return extend({ namespace, parts: [] }, parts);
}

/** A name below `base`, in its one canonical spelling. Each part is one level, whatever its characters. */
export function keyName(base: string, ...parts: string[]): string {
  for (const part of parts) {
    if (typeof part === 'string' && part.isWellFormed()) continue;
    throw new QuadratError('INVALID_ARGUMENT', `A part of a key name is text, not ${describeInput(part)}.`);
  }
  return formatName(extend(parseKeyName(base), parts));
}

/** Parses a name to write to, which must have a namespace. */
export function parseWritableName(text: string): KeyName {
  const name = parseKeyName(text);
  if (name.namespace) return name;
  throw badName(text, `is cascading, and a write needs a namespace, as in user:${describeName(name)}`);
}

/** The keys that a name may stand for, in the order of lookup. */
export function layersOf(name: KeyName): KeyName[] {
  return name.namespace ? [name] : NAMESPACES.map((namespace) => ({ namespace, parts: name.parts }));
}

/** Whether a name is `root` or lies below it. A cascading root covers every namespace. */
export function isWithin(name: KeyName, root: KeyName): boolean {
  if (root.namespace && root.namespace !== name.namespace) return false;
  return root.parts.every((part, at) => part === name.parts[at]);
}

/** Orders names part by part, so that a subtree is one run, and equal paths in the order of lookup. */
export function compareNames(left: KeyName, right: KeyName): number {
  const rank = ({ namespace }: KeyName): number => (namespace ? NAMESPACES.indexOf(namespace) : -1);
  const at = left.parts.findIndex((part, index) => part !== right.parts[index]);
  if (at < 0 || at >= right.parts.length) {
    return left.parts.length - right.parts.length || rank(left) - rank(right);
  }
  return left.parts[at] < right.parts[at] ? -1 : 1;
}
