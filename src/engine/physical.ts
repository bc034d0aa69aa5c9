/**
 * How a query is run: steps in the order in which rows pass through them. It is plain data, which `explain`
 * prints and from which the operators are built. `keep` is the variables that later steps need.
 */
import type { Access, QuadIndex } from '../ids/layout.ts';
import type { Aggregate, Constant, Expression, OrderKey, PlanOf, Variable } from './plan.ts';
import type { ObjectRange } from './source/quad-source.ts';
import type { VariableSet } from './variable-set.ts';

export type Pipeline = readonly Step[];

/** A quad pattern in ids. Both lists go by position: subject, predicate, object, graph. */
export interface QuadShape {
  /** `NO_ID` where there is no constant. */
  readonly constants: readonly number[];
  readonly variables: readonly (Variable | undefined)[];
  /** The graphs that count, if those are neither all of them nor one constant. */
  readonly graphs: 'named' | readonly number[] | undefined;
  /** Whether the copies of one triple in several graphs count once. */
  readonly merged: boolean;
}

/** A test of one column of the rows that an index gives. */
export type Check = { readonly column: number } & (
  | { readonly kind: 'id'; readonly id: number }
  | { readonly kind: 'input'; readonly variable: Variable }
  | { readonly kind: 'column'; readonly other: number }
  | { readonly kind: 'graphs'; readonly graphs: 'named' | readonly number[] }
);

/** How a pattern is looked up for the rows that bind certain of its variables. */
export interface Way extends Access {
  /** By position. */
  readonly bound: readonly boolean[];
  /** What is left to test once the index has supplied its prefix. */
  readonly checks: readonly Check[];
}

/** A pipeline that runs on its own, and whose rows are held in a hash table. */
export interface Side {
  readonly steps: Pipeline;
  /** If given, it starts from these variables of the outer row, and so runs anew for each. Otherwise it runs once. */
  readonly outer: VariableSet | undefined;
  /** The shared variables that both sides always bind. */
  readonly keys: VariableSet;
  /** The shared variables that one side may leave unbound, which then agree with anything. */
  readonly loose: VariableSet;
  /** The variables to take from this side, `loose` among them. */
  readonly taken: VariableSet;
}

/** A pipeline that takes the rows of its step as outer rows. */
export interface Nested {
  readonly steps: Pipeline;
  /** The variable in which it carries each outer row's number along. */
  readonly rowNumber: Variable;
  /** Whether it takes them one at a time, as it has a side that starts from the outer row. */
  readonly rowByRow: boolean;
}

/** `hasExactIds` says that equal values must get equal ids, which takes a look-up in the dictionary. */
export interface Target {
  readonly variable: Variable;
  readonly hasExactIds: boolean;
}

interface Steps {
  // These ignore their input, which must be one row that binds nothing.
  values: { variables: readonly Variable[]; rows: readonly (readonly (Constant | undefined)[])[] };
  listNodes: { variable: Variable; indexes: readonly QuadIndex[] };
  scanObjects: { variable: Variable; range: ObjectRange };
  /** Runs `steps` on the objects from one end of the range, until they have given `limit` rows. */
  walkObjects: {
    variable: Variable;
    range: ObjectRange;
    descending: boolean;
    limit: number;
    steps: Pipeline;
  };
  /** Counts the rows with a prefix, by their next column if there is a key. */
  countIndex: {
    pattern: PlanOf<'pattern'>;
    index: QuadIndex;
    prefix: readonly number[];
    key: Variable | undefined;
    into: readonly Variable[];
  };

  /** There are several ways if some rows may bind a variable that others do not. */
  lookup: {
    pattern: PlanOf<'pattern'>;
    shape: QuadShape;
    ways: readonly Way[];
    mayDropRepeats: boolean;
    keep: VariableSet;
  };
  checkNodes: { variable: Variable; indexes: readonly QuadIndex[]; keep: VariableSet };
  hashJoin: { side: Side; keep: VariableSet };
  minus: { side: Side; on: VariableSet; keep: VariableSet };
  union: { branches: readonly Pipeline[] };
  /** `inOrder` keeps the results in the order of the rows that they stem from. */
  optional: { steps: Pipeline; rowNumber: Variable; inOrder: boolean; keep: VariableSet };
  lateral: { nested: Nested; inOrder: boolean; keep: VariableSet };
  semiJoin: { nested: Nested; wanted: boolean; keep: VariableSet };
  markMatches: { nested: Nested; variable: Variable };
  /** No expression of a step holds an `exists`. */
  filter: { condition: Expression; keep: VariableSet };
  /** With `unlessResources`, a batch in which the first is not always an IRI or a blank node is tested by that. */
  compareIds: {
    variables: readonly [Variable, Variable];
    wanted: boolean;
    unlessResources: Expression | undefined;
    keep: VariableSet;
  };
  extend: { target: Target; expression: Expression };
  /** Where a row binds both, they must agree. */
  copy: { from: Variable; to: Variable; keep: VariableSet };
  distinct: { variables: VariableSet; keep: VariableSet };
  sort: { keys: readonly OrderKey[]; limit: number; keep: VariableSet };
  slice: { offset: number; limit: number };
  group: {
    keys: readonly Variable[];
    aggregates: readonly (Aggregate & { readonly hasExactIds: boolean })[];
    /** A spare variable, for the number of each row's group. */
    groupNumber: Variable;
  };
  /** Every row binds `from`, and `graph` if there is one. `hop` leads from `start` to `end`. */
  closure: {
    from: Variable;
    to: Variable;
    graph: Variable | undefined;
    hop: Nested;
    start: Variable;
    end: Variable;
    min: 0 | 1;
    max: number;
    keep: VariableSet;
  };
  /** It passes on `carried` from its input, and `found` from the last hop. */
  reach: Pick<PlanOf<'reach'>, 'start' | 'from' | 'to' | 'maxDepth' | 'depth'> & {
    hop: Nested;
    carried: VariableSet;
    found: VariableSet;
  };
}

/** What a step does. */
export type Action<Kind extends keyof Steps = keyof Steps> = {
  [K in Kind]: { readonly kind: K } & Readonly<Steps[K]>;
}[Kind];

export interface Step {
  readonly action: Action;
  /** An estimate of the rows that it gives. */
  readonly rows: number;
}
