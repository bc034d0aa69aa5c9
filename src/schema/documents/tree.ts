/** A document apart from its syntax: what every format reads into and writes from. */
import { QuadratError } from '../../errors.ts';
import type { FieldKind } from '../model/field.ts';

/** The kinds of field that hold no object, and no map. */
export type ScalarKind = Exclude<FieldKind, 'link' | 'embed' | 'langMap'>;

/** A number as decimal text, so that nothing is rounded before its field is known. */
interface NumberNode {
  readonly kind: 'number';
  /** Also `NaN`, `Infinity` or `-Infinity`. That of a float has a point or an exponent. */
  readonly numeral: string;
  /** Set where the field may hold more digits than a double. */
  readonly isBig?: boolean;
}

/** The line is known in a document that was read. */
export type Node = { readonly line?: number } & (
  | { readonly kind: 'null' }
  | { readonly kind: 'bool'; readonly value: boolean }
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'bytes'; readonly value: Uint8Array }
  | NumberNode
  | { readonly kind: 'list'; readonly items: readonly Node[] }
  | { readonly kind: 'map'; readonly members: Members }
);

export type Members = ReadonlyMap<string, Node>;

export interface Format {
  read(text: string): Node;
  write(root: Node): string;
  /** How bytes are spelled, for a message. */
  readonly bytesSpelling: string;
  /** For a syntax without bytes of its own: those that a map stands for, if it has their shape. */
  readonly bytesInMap?: (members: Members) => Uint8Array | undefined;
}

/** How deep maps and lists may nest. */
export const MAX_DEPTH = 256;

export const stringNode = (value: string): Node => ({ kind: 'string', value });

export const mapNode = (members: Readonly<Record<string, Node>>): Node => ({
  kind: 'map',
  members: new Map(Object.entries(members)),
});

export const isInteger = (numeral: string): boolean => /^[+-]?\d+$/.test(numeral);

export const isNonFinite = (numeral: string): boolean => /^(?:NaN|-?Infinity)$/.test(numeral);

/** An error at a line of the document. */
export function faultAt(
  code: 'SYNTAX' | 'LIMIT',
  line: number | undefined,
  problem: string,
  column?: number,
): QuadratError {
  return new QuadratError(code, `${line === undefined ? '' : `Line ${line}: `}${problem}`, { line, column });
}

export function tooDeep(line?: number): QuadratError {
  const advice = 'Give distant links as {id}, or load fewer with the option depth.';
  return faultAt('LIMIT', line, `Maps and lists may nest at most ${MAX_DEPTH} deep in a document. ${advice}`);
}

function childrenOf(node: Node): readonly Node[] {
  return node.kind === 'list' ? node.items : node.kind === 'map' ? [...node.members.values()] : [];
}

/** Throws if the tree nests too deep. */
export function checkDepth(node: Node, depth = 1): void {
  if (depth > MAX_DEPTH && (node.kind === 'list' || node.kind === 'map')) throw tooDeep(node.line);
  for (const child of childrenOf(node)) checkDepth(child, depth + 1);
}
