/** The calls that end a path. */
import type { Wanted } from '../compile.ts';
import type { Arguments } from './arguments.ts';
import { byEitherName } from './names.ts';

interface FinalRule {
  readonly wanted: Wanted;
  /** The most rows, from the one optional argument. Without this the call takes none. */
  readonly limit?: (args: Arguments) => number;
  readonly isFirstOnly?: boolean;
  /** Whether the rows go to the output wherever the call stands. */
  readonly emits?: boolean;
}

export const FINALS = byEitherName<FinalRule>({
  all: { wanted: 'rows', emits: true },
  getLimit: { wanted: 'rows', emits: true, limit: (args) => args.limit(0) || Infinity },
  toArray: { wanted: 'nodes', limit: (args) => args.limit(0) },
  tagArray: { wanted: 'rows', limit: (args) => args.limit(0) },
  toValue: { wanted: 'nodes', isFirstOnly: true },
  tagValue: { wanted: 'rows', isFirstOnly: true },
  count: { wanted: 'count' },
});

export function rowLimitOf({ limit, isFirstOnly }: FinalRule, args: Arguments): number {
  args.atMost(limit ? 1 : 0);
  return isFirstOnly ? 1 : (limit?.(args) ?? Infinity);
}
