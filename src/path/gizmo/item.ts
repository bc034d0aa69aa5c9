/** What an expression of a script stands for. None of these leads to an object of the runtime. */
import type { Value } from '../../value/value.ts';
import type { Steps } from '../chain.ts';
import type { Wanted } from '../compile.ts';
import type { Condition } from '../condition.ts';
import type { Step } from '../step.ts';

/** A path or a morphism. Its tags are known only when it is compiled. */
export type AnyChain = Steps<Record<string, Value>>;

export interface Final {
  readonly kind: 'final';
  readonly steps: readonly Step[];
  readonly wanted: Wanted;
}

export type Item =
  | { readonly kind: 'literal'; readonly literal: string | number | bigint | boolean | RegExp | null }
  | { readonly kind: 'value'; readonly value: Value }
  /** Never nested. */
  | { readonly kind: 'array'; readonly items: readonly Item[] }
  | { readonly kind: 'filter'; readonly condition: Condition }
  | { readonly kind: 'chain'; readonly chain: AnyChain }
  | Final
  | { readonly kind: 'graph' }
  | { readonly kind: 'nothing' };

export const NOTHING: Item = { kind: 'nothing' };

export function flatten(items: readonly Item[]): Item[] {
  return items.flatMap((item) => (item.kind === 'array' ? item.items : item));
}

/** The characters of text that weigh as much as one more value. */
const CHARACTERS_PER_VALUE = 100;

function lengthOf(content: unknown): number {
  if (typeof content === 'string' || content instanceof Uint8Array) return content.length;
  if (content instanceof RegExp) return content.source.length;
  if (typeof content === 'object' && content !== null)
    return Object.values(content).reduce((total: number, part) => total + lengthOf(part), 0);
  return 0;
}

/** What it costs to use an item once, in steps and values. */
export function weightOf(item: Item): number {
  if (item.kind === 'array') return item.items.reduce((total, each) => total + weightOf(each), 1);
  if (item.kind === 'chain') return 1 + item.chain.stepList.length;
  return item.kind === 'final' ? 1 : 1 + Math.floor(lengthOf(item) / CHARACTERS_PER_VALUE);
}
