/** A SPARQL query or update, translated and ready to run. */
import type { GraphScope, Query } from '../engine/plan.ts';
import type { Substitutes } from '../engine/substitutes.ts';
import type { DefaultGraph, Value } from '../value/value.ts';
import type { DataOperation, GraphOperation } from './parse/syntax.ts';

/** A place in a template: a constant, the number of one of the query's outputs, or something made for each row. */
export type Slot =
  | Value
  | DefaultGraph
  | number
  | { readonly kind: 'fresh'; readonly label: string }
  | { readonly kind: 'nested'; readonly parts: readonly Slot[] };

export interface QuadTemplate {
  /** Subject, predicate, object and graph. */
  readonly slots: readonly Slot[];
  /** For each of them that is written as a variable, its offset in the text. */
  readonly places?: readonly (number | undefined)[];
}

export type Template = readonly QuadTemplate[];

export type Operation =
  | { readonly kind: 'modify'; readonly query: Query; readonly deletes: Template; readonly inserts: Template }
  /** `INSERT DATA` and `DELETE DATA` that follow one another. */
  | { readonly kind: 'data'; readonly parts: readonly DataOperation[] }
  | GraphOperation;

export type QueryRequest =
  | { readonly form: 'select'; readonly query: Query; readonly names: readonly string[] }
  | { readonly form: 'ask'; readonly query: Query }
  | { readonly form: 'construct'; readonly query: Query; readonly template: Template }
  | {
      readonly form: 'describe';
      readonly query: Query;
      readonly resources: readonly Value[];
      readonly graphs: GraphScope;
    };

export interface UpdateRequest {
  readonly form: 'update';
  readonly operations: readonly Operation[];
  /** Whether one of them has `USING` or `WITH`. */
  readonly namesItsDataset: boolean;
}

/** Something to say about an offset in the text. */
export interface Remark {
  readonly at: number | undefined;
  readonly problem: string;
}

export type Request = (QueryRequest | UpdateRequest) & {
  /** Why the request, though well-formed, cannot be run. */
  readonly refusal: Remark | undefined;
  readonly warnings: readonly Remark[];
  /** If it was made for another text: what this one has in place of some constants. */
  readonly substitutes?: Substitutes;
};
