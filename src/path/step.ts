/** A traversal as plain data: a list of steps, each of which works on a bag of rows at a current node. */
import type { Constant } from '../engine/plan.ts';
import type { Inquiry } from '../search/options.ts';
import type { Value } from '../value/value.ts';

/** Some values: listed, found by another traversal, or with `undefined`, any at all. */
export type Choice =
  { readonly values: readonly Constant[] } | { readonly steps: readonly Step[] } | undefined;

export type Test =
  | { readonly operator: '<' | '<=' | '>' | '>=' | '=' | '!='; readonly bound: Value }
  /** A regular expression in the syntax of RE2. `readsNames` lets it see IRIs and blank node labels. */
  | { readonly operator: 'regex'; readonly pattern: string; readonly readsNames: boolean };

export type Direction = 'out' | 'in';

/** A search, and the tags that receive the score and the object of each hit. */
export interface Found extends Inquiry {
  readonly among: Choice;
  readonly scoreTags: readonly string[];
  readonly objectTags: readonly string[];
}

export type Step =
  /** With `found`, it starts at the subjects of a search's hits. */
  | { readonly kind: 'from'; readonly values: readonly Value[] | undefined; readonly found?: Found }
  /** One row for each quad at the node. `tags` receive the predicate. */
  | {
      readonly kind: 'move';
      readonly direction: Direction | 'both';
      readonly via: Choice;
      readonly tags: readonly string[];
    }
  /** As `move`, but the row stays where it is, and `tag` receives the far end. */
  | { readonly kind: 'save'; readonly direction: Direction; readonly via: Choice; readonly tag: string }
  | {
      readonly kind: 'has';
      readonly direction: Direction;
      readonly via: Choice;
      readonly values: Choice;
      readonly tests: readonly Test[];
    }
  | { readonly kind: 'is'; readonly values: readonly Value[] }
  | { readonly kind: 'filter'; readonly tests: readonly Test[] }
  | { readonly kind: 'tag'; readonly name: string }
  | { readonly kind: 'back'; readonly name: string }
  | { readonly kind: 'predicates'; readonly direction: Direction }
  | { readonly kind: 'graphs' }
  | { readonly kind: 'inGraph'; readonly graphs: Choice; readonly tags: readonly string[] }
  | { readonly kind: 'follow' | 'hasPath'; readonly steps: readonly Step[] }
  | { readonly kind: 'optional'; readonly steps: readonly Step[]; readonly inheritsGraphs: boolean }
  | {
      readonly kind: 'repeat';
      readonly steps: readonly Step[];
      readonly maxDepth: number;
      readonly depthTags: readonly string[];
    }
  | { readonly kind: 'intersect' | 'union' | 'except'; readonly steps: readonly Step[] }
  | { readonly kind: 'unique' }
  | { readonly kind: 'order'; readonly by: string | undefined; readonly descending: boolean }
  | { readonly kind: 'slice'; readonly offset: number; readonly limit: number };

const HOLDER_MARK = Symbol.for('quadrat.stepHolder');

/** What a path and a reusable chain have in common. */
export abstract class StepHolder {
  /** @internal */
  readonly stepList: readonly Step[];

  /** @internal */
  constructor(stepList: readonly Step[]) {
    this.stepList = stepList;
  }

  /** @internal */
  get [HOLDER_MARK](): true {
    return true;
  }

  /**
   * After a hot reload, a store and the chains given to it come from different copies of this class.
   * @internal
   */
  static [Symbol.hasInstance](value: unknown): boolean {
    return typeof value === 'object' && value !== null && HOLDER_MARK in value;
  }
}

export type StepOf<Kind extends Step['kind']> = Step & { readonly kind: Kind };
