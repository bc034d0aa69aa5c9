import type { Vocabulary } from './data.ts';
import type { Dice } from './dice.ts';
import { render, type Text } from './text.ts';

/** What a part of a query is generated from. */
export interface Context {
  readonly dice: Dice;
  readonly vocabulary: Vocabulary;
  /** How many more levels of groups may follow. */
  readonly depth: number;
  /** Keeps to what the specification fixes and Oxigraph follows. */
  readonly isPortable: boolean;
  /** Gives every triple pattern the subject `?a`, so that answers on large data stay small. */
  readonly isStar: boolean;
  readonly isNested?: boolean;
  readonly isInExists?: boolean;
  readonly isInOptional?: boolean;
  /** The variables that nearby patterns mention. */
  readonly nearby?: readonly string[];
}

/** Few names, so that they recur in and out of scope. */
export const VARIABLES = ['?a', '?b', '?c', '?d', '?e'];

/** Mostly one that may be bound, or else nearly every filter would fail. */
export function variable({ dice, nearby = [] }: Context): string {
  return dice.pick(nearby.length > 0 && dice.chance(85) ? nearby : VARIABLES);
}

export function near(context: Context, text: Text): Context {
  const mentioned = render(text).match(/\?[a-z]\b/g) ?? [];
  return { ...context, nearby: [...(context.nearby ?? []), ...mentioned] };
}
