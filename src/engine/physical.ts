/**
 * How a query is run: steps in the order in which rows pass through them. It is plain data, which `explain`
 * prints and from which the operators are built. `keep` is the variables that later steps need.
 */
import type { Access, QuadIndex } from '../ids/layout.ts';
import type { Narrowing } from '../search/request.ts';
import type { Aggregate, Constant, Expression, OrderKey, PlanOf, Variable } from './plan.ts';
import type { ObjectRange } from './source/quad-source.ts';
import type { VariableSet } from './variable-set.ts';

export type Pipeline = readonly Step[];

/** A quad pattern in ids. Both lists go by position: subject, predicate, object, graph. */
export interface QuadShape {
  /** `NO_ID` where there is no constant. A later run may have another subject and object. */
  readonly constants: readonly number[];
  readonly variables: readonly (Variable | undefined)[];
  /** The graphs that count, if those are neither all of them nor one constant. */
  readonly graphs: 'named' | readonly number[] | undefined;
  /** Whether the copies of one triple in several graphs count once. */
  readonly merged: boolean;
}

/** A test of one column of the rows that an index gives. */
export type Check = { readonly column: number } & (
  | { readonly kind: 'constant'; readonly position: number }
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
  /** Rows that agree in so many of their first columns may become one. */
  readonly span: number;
  /** The index gives just one of the rows that agree in so many. */
  readonly probedSpan: number;
}

/** The ids that follow a prefix of an index. */
export interface IdList extends Access {
  readonly pattern: PlanOf<'pattern'>;
  readonly shape: QuadShape;
}

/** `left` also passes on the rows that have no match, `semi` only those that have one, and `anti` only the others. */
export type JoinMode = 'inner' | 'left' | 'semi' | 'anti';

/** A pipeline that runs on its own, and whose rows are held in a hash table. */
export interface Side {
  readonly steps: Pipeline;
  /** If given, it starts from these variables of the outer row, and so runs anew for each. Otherwise it runs once. */
  readonly outer: VariableSet | undefined;
  /** If there are any, it runs for each batch, from the distinct combinations of these. */
  readonly seeds: VariableSet;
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

/** `isLookedUp` says that a value which the store has must get its id there, as it may meet stored ids. */
export interface Target {
  readonly variable: Variable;
  readonly isLookedUp: boolean;
}

/** Two spare variables to number the rows in, if their order must outlast a spill. Otherwise none. */
export type Places = readonly Variable[];

interface Steps {
  // These ignore their input, which must be one row that binds nothing.
  values: { variables: readonly Variable[]; rows: readonly (readonly (Constant | undefined)[])[] };
  listNodes: { variable: Variable; indexes: readonly QuadIndex[] };
  scanObjects: { variable: Variable; ranges: readonly ObjectRange[] };
  /** Runs `steps` on the objects from one end of the range, until they have given `limit` rows. */
  walkObjects: {
    variable: Variable;
    range: ObjectRange;
    descending: boolean;
    limit: number;
    steps: Pipeline;
  };

  /** There are several ways if some rows may bind a variable that others do not. */
  lookup: {
    pattern: PlanOf<'pattern'>;
    shape: QuadShape;
    ways: readonly Way[];
    /** Whether a row that stands for several has their number as its weight. */
    isCounted: boolean;
    keep: VariableSet;
  };
  checkNodes: { variable: Variable; indexes: readonly QuadIndex[]; keep: VariableSet };
  /** Binds the variable to each id that is in all the lists. */
  intersect: { variable: Variable; lists: readonly IdList[]; keep: VariableSet };
  search: {
    plan: PlanOf<'search'>;
    graphs: Narrowing['graphs'];
    /** The variables that every row binds, and by which it narrows its own search. */
    given: VariableSet;
    /** What receives the subject, predicate, object and graph of a hit, and the graph if that is a named one. */
    targets: readonly (Variable | undefined)[];
    score: Target | undefined;
    keep: VariableSet;
  };
  hashJoin: {
    side: Side;
    mode: JoinMode;
    /** If given, two rows match only if both bind one of these. */
    overlapping: VariableSet | undefined;
    places: Places;
    keep: VariableSet;
  };
  /** `copiesTerms` makes the keys of stored terms meet those of computed ones that have not been looked up. */
  equalityKey: {
    from: Variable;
    key: Variable;
    /** Is bound where an equal key is no proof that the condition holds. */
    doubt: Variable;
    /** Whether that is `=`, and not `sameTerm`. */
    isByValue: boolean;
    isHeld: boolean;
    copiesTerms: boolean;
    keep: VariableSet;
  };
  /** Binds `key` to a hash of what `STR` gives, and drops the rows for which that fails. */
  textKey: { from: Variable; key: Variable; keep: VariableSet };
  /** Keeps the rows whose variable has a term that equals only itself, or with `wanted` false some other. */
  plainTerms: { variable: Variable; wanted: boolean; keep: VariableSet };
  /** Makes one row of many that agree in `keep`, as far as that is cheap. */
  combine: { isCounted: boolean; keep: VariableSet };
  /** Brings long stretches of the rows into the order of a variable's ids. */
  cluster: { variable: Variable; keep: VariableSet };
  union: { branches: readonly Pipeline[] };
  /** `inOrder` keeps the results in the order of the rows that they stem from. */
  optional: { steps: Pipeline; rowNumber: Variable; inOrder: boolean; keep: VariableSet };
  lateral: { nested: Nested; inOrder: boolean; keep: VariableSet };
  semiJoin: { nested: Nested; wanted: boolean; keep: VariableSet };
  markMatches: { nested: Nested; variable: Variable };
  /** No expression of a step holds an `exists`. `isBulk` says that many rows are expected. */
  filter: {
    condition: Expression;
    isBulk: boolean;
    /** If there are any, a row that binds none of these passes untested. */
    doubts: readonly Variable[];
    keep: VariableSet;
  };
  compareIds: { variables: readonly [Variable, Variable]; wanted: boolean; keep: VariableSet };
  extend: { target: Target; expression: Expression; isBulk: boolean };
  /** Where a row binds both, they must agree. */
  copy: { from: Variable; to: Variable; keep: VariableSet };
  distinct: { variables: VariableSet; places: Places; keep: VariableSet };
  sort: { keys: readonly OrderKey[]; limit: number; keep: VariableSet };
  slice: { offset: number; limit: number };
  group: {
    keys: readonly Variable[];
    aggregates: readonly (Aggregate & { readonly isLookedUp: boolean })[];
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
    /** What becomes of the rows that differ only in `to`, if that is not kept. */
    repeats: 'matter' | 'counted' | 'mayGo';
    keep: VariableSet;
  };
  /** Takes hops from `start` to `end`, and gives each node that lies on a cycle, with its graph. */
  cycles: { start: Variable; end: Variable; graph: Variable | undefined; variable: Variable };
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

/** The pipelines that a step runs. */
export function pipelinesOf(action: Action): readonly Pipeline[] {
  if ('branches' in action) return action.branches;
  const owner =
    'side' in action
      ? action.side
      : 'nested' in action
        ? action.nested
        : 'hop' in action
          ? action.hop
          : action;
  return 'steps' in owner ? [owner.steps] : [];
}
