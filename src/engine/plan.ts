/**
 * What a query asks for, whichever language it was written in: a tree of relational operations over
 * numbered variables. It is immutable, and says nothing of how it is run.
 *
 * The right side of a `lateral`, the plan of an `exists` and the step of a `reach` are evaluated once for
 * each row around them, the outer row. Within them, every leaf gives only rows that agree with the outer
 * row, and every expression can read it. Sorts, limits and groups apply for each outer row alone.
 */
import { QuadratError } from '../errors.ts';
import type { Search } from '../search/request.ts';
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

/** `at` is an offset in the query's text, for messages. */
export type Expression =
  | { readonly kind: 'constant'; readonly value: Value; readonly at?: number | undefined }
  | { readonly kind: 'variable'; readonly variable: Variable; readonly at?: number | undefined }
  | Call
  /** Whether the plan has a row, with the current row as its outer row. */
  | { readonly kind: 'exists'; readonly plan: Plan };

export interface Call {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly at?: number | undefined;
  /** Of a condition: it must see just the rows of its filter's input, so it is neither moved nor replaced. */
  readonly isPinned?: boolean;
}

export interface Aggregate {
  readonly name: 'count' | 'sum' | 'avg' | 'min' | 'max' | 'sample' | 'group_concat';
  readonly into: Variable;
  /** `undefined` counts rows. */
  readonly of: Variable | undefined;
  /** If given, rows of a group that agree in these variables count once. */
  readonly distinctOn?: readonly Variable[] | undefined;
  readonly separator?: string | undefined;
  readonly at?: number | undefined;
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
  /**
   * Each value once that is a subject or object, names a graph, or has any place in any quad. If `graphs`
   * has a variable, once for each graph.
   */
  nodes: { variable: Variable; role: 'endpoint' | 'graph' | 'any'; graphs: GraphScope };
  /**
   * One row for each quad that a search finds. Its variables are distinct. If `sought` is one, it is read from the
   * outer row. With a limit, so is the variable of `graphs`, and each graph has that many hits.
   */
  search: {
    search: Search;
    sought: Operand;
    subject: Variable;
    predicate?: Variable | undefined;
    object?: Variable | undefined;
    /** Receives the graph of each quad, unless that is the default one. */
    graph?: Variable | undefined;
    score?: Variable | undefined;
    graphs: GraphScope;
  };
  join: { inputs: readonly Plan[] };
  union: { inputs: readonly Plan[] };
  /** A left join. */
  optional: { left: Plan; right: Plan; condition?: Expression | undefined };
  /** Drops each row of `left` that agrees with one of `right`, if both bind one of the variables `on`. */
  minus: { left: Plan; right: Plan; on: readonly Variable[] };
  /** Each row of `left`, with the rows that `right` has for it as the outer row. */
  lateral: { left: Plan; right: Plan };
  filter: { input: Plan; condition: Expression };
  /** An expression that fails leaves the variable as it is. A row that binds it to another value is dropped. */
  extend: { input: Plan; variable: Variable; expression: Expression; neverFails?: boolean };
  /** The variables that it hides must occur nowhere outside it. */
  project: { input: Plan; variables: readonly Variable[] };
  /** The first row for each combination of the variables. */
  distinct: { input: Plan; variables: readonly Variable[] };
  order: { input: Plan; keys: readonly OrderKey[] };
  slice: { input: Plan; offset: number; limit: number };
  /** Without keys it gives one row, even for no input. */
  group: { input: Plan; keys: readonly Variable[]; aggregates: readonly Aggregate[] };
  /**
   * The distinct pairs that `min` to `max` hops connect. `step` is one hop from `start` to `end`, and shares
   * only the variable of `graphs` with the rest of the plan. No hops connect any value with itself in any
   * named graph, so between two variables it must be joined with the `nodes` that count.
   */
  closure: {
    from: Operand;
    to: Operand;
    step: Plan;
    start: Variable;
    end: Variable;
    min: 0 | 1;
    max: number;
    graphs: GraphScope;
  };
  /**
   * A breadth-first search from all the input's `start` nodes at once. Each node is reported once, in
   * `to`, with the bindings of the hop that reached it and the rows of that hop's start.
   */
  reach: {
    input: Plan;
    start: Variable;
    /** One hop to `to`, from an outer row that binds `from`. */
    step: Plan;
    from: Variable;
    to: Variable;
    maxDepth: number;
    depth: Variable;
  };
}

export type PlanOf<Kind extends keyof Nodes> = {
  [K in Kind]: { readonly kind: K } & Readonly<Nodes[K]>;
}[Kind];

export type Plan = PlanOf<keyof Nodes>;

/** The plan of one row that binds nothing. */
export const UNIT: Plan = { kind: 'join', inputs: [] };

export function membersOf(plan: Plan): readonly Plan[] {
  return plan.kind === 'join' ? plan.inputs : [plan];
}

export function joinAll(inputs: readonly Plan[]): Plan {
  const members = inputs.flatMap(membersOf);
  return members.length === 1 ? members[0] : { kind: 'join', inputs: members };
}

export function join(...inputs: Plan[]): Plan {
  return joinAll(inputs);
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

/** The conditions that must all hold for this one to hold. */
export function conjunctsOf(condition: Expression): Expression[] {
  return condition.kind === 'call' && condition.name === '&&'
    ? condition.args.flatMap(conjunctsOf)
    : [condition];
}

/** The condition that they all hold, if there are any. */
export function allOf(conditions: readonly Expression[]): Expression | undefined {
  return conditions.length > 1 ? { kind: 'call', name: '&&', args: conditions } : conditions[0];
}

/** The rows that pass all the conditions. */
export function filtered(input: Plan, conditions: readonly Expression[]): Plan {
  const condition = allOf(conditions);
  return condition ? { kind: 'filter', input, condition } : input;
}

/** Each node of a plan has sets of its variables, so their size must be bounded. */
const MAX_VARIABLES = 20_000;

/** Numbers the variables of one query, and remembers what `explain` should call them. */
export class Variables {
  readonly names: string[] = [];

  fresh(name = `_${this.names.length}`): Variable {
    if (this.names.length < MAX_VARIABLES) return this.names.push(name) - 1;
    throw new QuadratError(
      'LIMIT',
      `The query has more than ${MAX_VARIABLES} variables, counting blank nodes and the steps of paths. Split it up.`,
    );
  }
}

/** A plan, and the variables that its caller wants. */
export interface Query {
  readonly plan: Plan;
  readonly outputs: readonly Variable[];
  readonly variables: Variables;
  /** Whether the caller compares the ids of the outputs with those of stored values. */
  readonly comparesOutputs?: boolean;
  /** If given, the caller feeds in small batches of stored ids for this variable, and minds no repeats in the answer. */
  readonly fed?: Variable;
}
