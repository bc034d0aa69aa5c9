/**
 * What a query asks for, whichever language it was written in: a tree of relational operations over
 * numbered variables. The planner decides how it is run.
 */
import type { DefaultGraph, Value } from '../value/value.ts';

export type Variable = number;
export type Operand = Variable | Value;
export type Constant = Value | DefaultGraph;

/** The graphs in which quads are looked for. */
export interface GraphScope {
  readonly among: 'all' | 'named' | readonly Constant[];
  /** Receives the graph of each quad. */
  readonly variable?: Variable | undefined;
  /** Whether a triple that is in several of the graphs counts once. */
  readonly merged?: boolean | undefined;
}

export type Expression =
  | { readonly kind: 'constant'; readonly value: Value }
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Expression[] }
  /** Whether the plan has a row when the current row's bindings are put into it. */
  | { readonly kind: 'exists'; readonly plan: Plan };

export interface Aggregate {
  readonly name: 'count' | 'sum' | 'avg' | 'min' | 'max' | 'sample' | 'group_concat';
  readonly into: Variable;
  /** `undefined` counts rows. */
  readonly of: Variable | undefined;
  /** If given, rows of a group that agree in these variables count once. */
  readonly distinctOn?: readonly Variable[] | undefined;
  readonly separator?: string | undefined;
}

export interface OrderKey {
  readonly variable: Variable;
  readonly descending: boolean;
}

interface Nodes {
  /** Rows given outright. */
  values: { variables: readonly Variable[]; rows: readonly (readonly (Constant | undefined)[])[] };
  /** One row for each matching quad. */
  pattern: { subject: Operand; predicate: Operand; object: Operand; graphs: GraphScope };
  /** Each value once that is a subject or object, names a graph, or has any place in any quad. */
  nodes: { variable: Variable; role: 'endpoint' | 'graph' | 'any'; graphs: GraphScope };
  /** The row on behalf of which an enclosing `exists`, lateral `optional` or `reach` runs this plan. */
  argument: { variables: readonly Variable[] };
  join: { inputs: readonly Plan[] };
  union: { inputs: readonly Plan[] };
  /** A left join. `right` sees the variables of `left` only if it starts from an `argument`. */
  optional: { left: Plan; right: Plan; condition?: Expression | undefined };
  minus: { left: Plan; right: Plan };
  filter: { input: Plan; condition: Expression };
  /** An expression that fails leaves the variable unbound. */
  extend: { input: Plan; variable: Variable; expression: Expression; neverFails?: boolean };
  /** The variables that it hides must occur nowhere outside it. */
  project: { input: Plan; variables: readonly Variable[] };
  /** The first row for each combination of the variables. */
  distinct: { input: Plan; variables: readonly Variable[] };
  order: { input: Plan; keys: readonly OrderKey[] };
  slice: { input: Plan; offset: number; limit: number };
  /** Without keys it gives one row, even for no input. */
  group: { input: Plan; keys: readonly Variable[]; aggregates: readonly Aggregate[] };
  /** The distinct pairs that `min` to `max` hops of `step`, which binds both `from` and `to`, connect. */
  closure: {
    from: Variable;
    to: Variable;
    step: Plan;
    min: 0 | 1;
    max: number;
    graphs: GraphScope;
    /** The constant at one end, if there is one. A search starts there sooner than at every node of the graphs. */
    anchor?: Plan | undefined;
  };
  /**
   * A breadth-first search from all the input's `start` nodes at once. Each node is reported once, in
   * `to`, with the bindings of the hop that reached it and the rows of that hop's start.
   */
  reach: {
    input: Plan;
    start: Variable;
    /** One hop, from an `argument` of `from` to `to`. */
    step: Plan;
    from: Variable;
    to: Variable;
    maxDepth: number;
    depth: Variable;
  };
  /** For each row of `graphs`, `body` with the graph that `variable` names in the place of `placeholder`. */
  perGraph: { graphs: Plan; variable: Variable; placeholder: GraphScope; body: Plan };
}

export type PlanOf<Kind extends keyof Nodes> = { readonly kind: Kind } & Readonly<Nodes[Kind]>;

export type Plan = { [Kind in keyof Nodes]: PlanOf<Kind> }[keyof Nodes];

/** The plan of one row that binds nothing. */
export const UNIT: Plan = { kind: 'join', inputs: [] };

export function join(...inputs: Plan[]): Plan {
  const members = inputs.flatMap((input) => (input.kind === 'join' ? input.inputs : [input]));
  return members.length === 1 ? members[0] : { kind: 'join', inputs: members };
}

/** One row for each constant. */
export function valuesOf(variable: Variable, constants: readonly Constant[]): Plan {
  return { kind: 'values', variables: [variable], rows: constants.map((constant) => [constant]) };
}

export function call(name: string, ...args: Expression[]): Expression {
  return { kind: 'call', name, args };
}

export function constant(value: Value): Expression {
  return { kind: 'constant', value };
}

export function reference(variable: Variable): Expression {
  return { kind: 'variable', variable };
}

/** A copy of a plan in which one of its nodes or graph scopes, wherever it occurs, has given way to another. */
export function replacing<Part extends Plan | GraphScope>(plan: Plan, old: Part, replacement: Part): Plan {
  function copy(part: unknown): unknown {
    if (part === old) return replacement;
    if (Array.isArray(part)) return part.map(copy);
    // Values, rows of values and other scopes are known by their identity, so they are not copied.
    if (typeof part !== 'object' || part === null || 'value' in part || 'rows' in part || 'among' in part)
      return part;
    return Object.fromEntries(Object.entries(part).map(([key, field]) => [key, copy(field)]));
  }
  return copy(plan) as Plan;
}

/** Numbers the variables of one query, and remembers what `explain` should call them. */
export class Variables {
  readonly names: string[] = [];

  fresh(name = `_${this.names.length}`): Variable {
    return this.names.push(name) - 1;
  }
}

/** A plan, and the variables that its caller wants. */
export interface Query {
  readonly plan: Plan;
  readonly outputs: readonly Variable[];
  readonly variables: Variables;
}
